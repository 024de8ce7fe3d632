namespace DxNode.Engine.Commands;

/// <summary>
/// The one declaration of a command. Dispatch, abbreviation, <c>help</c>, <c>apropos</c> and the command reference
/// all come from it.
/// </summary>
public sealed class Command
{
    /// <param name="usage">The name and its arguments, a line for each form.</param>
    /// <param name="summary">One sentence, short enough for a list.</param>
    public Command(string usage, string summary, Func<Request, Task> run)
    {
        Forms = usage.Split('\n');
        Name = Forms[0].Split(' ')[0];
        Summary = summary;
        RunAsync = run;
    }

    public Command(string usage, string summary, Action<Request> run)
        : this(usage, summary, request =>
        {
            run(request);
            return Task.CompletedTask;
        })
    {
    }

    public string Name { get; }

    public IReadOnlyList<string> Forms { get; }

    public string Summary { get; }

    /// <summary>The lowest level that may run it. A form that needs more calls <see cref="Request.Demand"/>.</summary>
    public int Privilege { get; init; }

    /// <summary>An example of each form that needs a higher level. Help lists them, and a test tries them.</summary>
    public IReadOnlyList<RestrictedForm> RestrictedForms { get; init; } = [];

    /// <summary>The arguments may hold a password, so the log gets only the command's name.</summary>
    public bool HoldsSecret { get; init; }

    /// <summary>A program gives it every few minutes, so only each call's first use is logged, to spare the flash.</summary>
    public bool IsPolled { get; init; }

    /// <summary>What <c>help</c> adds to the summary, in lines of at most 78 columns.</summary>
    public string Help { get; init; } = "";

    /// <summary>Other names. They may be abbreviated like any name.</summary>
    public IReadOnlyList<Alias> Aliases { get; init; } = [];

    /// <summary>Abbreviations that mean this command whatever other commands exist.</summary>
    public IReadOnlyList<string> ShortForms { get; init; } = [];

    /// <summary>The command takes the rest of the line, even where <c>\n</c> would start another command.</summary>
    public bool TakesWholeLine { get; init; }

    /// <summary>The command only leads to those below it, so <c>show/nonsense</c> is not <c>show nonsense</c>.</summary>
    public bool IsGroup { get; init; }

    /// <summary>Rewrites an argument that was typed after a stroke, where it means something else there.</summary>
    public Func<string, string> StrokeArgument { get; init; } = part => part;

    /// <summary>It runs even for someone who is past their share of the node's time.</summary>
    internal bool IsFree { get; init; }

    internal Func<Request, Task> RunAsync { get; }

    /// <summary>What is wrong with a line such as <c>show dx</c>, or null if the arguments may follow this name.</summary>
    internal string? MissingStroke(string arguments) =>
        IsGroup && arguments.Length > 0 ? $"a stroke must follow {Name}, and not a space" : null;
}

/// <summary>Another name for a command, which may put arguments in front of those typed.</summary>
public sealed record Alias(string Name, string Arguments = "")
{
    public static implicit operator Alias(string name) => new(name);
}

/// <summary>Arguments with which a command needs this level.</summary>
public sealed record RestrictedForm(int Privilege, string Arguments);

/// <summary>A page of help that is not about one command.</summary>
public sealed record HelpTopic(IReadOnlyList<string> Names, string Summary, string Text)
{
    /// <summary>What a terse session gets, unless it asks for all.</summary>
    internal string? Brief { get; init; }
}
