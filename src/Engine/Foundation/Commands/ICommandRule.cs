namespace DxNode.Engine.Commands;

/// <summary>What a module has to say about commands that are not its own. It adds this to the table with its commands.</summary>
internal interface ICommandRule
{
    /// <summary>Called before a name is looked up, to bring the table up to date.</summary>
    void Refresh()
    {
    }

    /// <summary>The command that someone means who names one above their level, if there is such a one.</summary>
    Command? Substitute(Command named) => null;

    /// <summary>Refuses a command that the sender's level allows, but not the way that they have come in.</summary>
    void Screen(Command command, Request request)
    {
    }

    /// <summary>A further line for the first page of help.</summary>
    string? HelpNote(IOperator reader) => null;
}
