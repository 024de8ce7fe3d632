using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Appliance.Tty;

/// <summary>What an editor knows of the node: its commands, and the calls that are on it.</summary>
internal sealed class Completer(CommandTable commands, Roster roster, INetworkView network)
{
    private const int MostChoices = 200;

    /// <summary>The editor's connection, once it has one.</summary>
    public Connection? Connection { get; set; }

    public bool IsAtCommandPrompt => Session is { Mode: null };

    public bool AwaitsSecret => Connection?.Dialogue?.AwaitsSecret == true;

    private UserSession? Session => Connection?.Dialogue as UserSession;

    /// <summary>A history holds neither the text of mail nor a password, not even inside another command such as spoof.</summary>
    public bool MayRemember(string line) => IsAtCommandPrompt && line.Replace(@"\n", " ").Split(' ', '"', ',')
        .All(word => word.Length == 0 || commands.Resolve(word)?.Command.HoldsSecret != true);

    /// <summary>The words that may take the place of the last one, and where that starts.</summary>
    public (int Start, IReadOnlyList<string> Choices) Complete(string typed)
    {
        var start = typed.LastIndexOf(' ') + 1;
        var word = typed[start..];
        var isName = UserText.Words(typed[..start]) switch
        {
            [] => true,
            [var first] => commands.Resolve(first)?.Command.Name == "help",
            _ => false,
        };
        var choices = Session is not { Mode: null } session ? [] : isName ? Names(word, session.Privilege) : Calls(word);
        return (start, [.. choices.Distinct().Order(StringComparer.Ordinal).Take(MostChoices)]);
    }

    // Each part may be cut short, as when the command is run. A name is completed up to its next stroke.
    private IEnumerable<string> Names(string word, int privilege)
    {
        var parts = word.Split('/');
        return commands.All.Where(command => command.Privilege <= privilege && !command.IsGroup)
            .Select(command => command.Name.Split('/'))
            .Where(name => name.Length >= parts.Length && name.Zip(parts, Starts).All(fits => fits))
            .Select(name => string.Join('/', name[..parts.Length]) + (name.Length > parts.Length ? "/" : ""));
    }

    private IEnumerable<string> Calls(string word) =>
        roster.Users.Select(user => user.Call).Concat(network.Attendees.Select(node => node.Call))
            .Where(call => Starts(call, word));

    private static bool Starts(string whole, string part) => whole.StartsWith(part, StringComparison.OrdinalIgnoreCase);
}
