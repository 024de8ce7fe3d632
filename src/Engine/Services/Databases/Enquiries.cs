using DxNode.Engine.Commands;
using DxNode.Engine.Text;

namespace DxNode.Engine.Databases;

/// <summary>The way to the databases of other nodes.</summary>
internal interface IRemoteDatabases
{
    /// <summary>Sends a question. The task ends with the answer, whose lines have gone to <paramref name="tell"/>.</summary>
    /// <returns>False if the node has not answered in time.</returns>
    /// <exception cref="RefusalException">Thrown at once if the question cannot be sent.</exception>
    Task<bool> Ask(string node, string name, string key, string user, Action<string> tell);
}

/// <summary>Looks keys up in whatever this node can answer itself, for its users and for other nodes.</summary>
internal sealed class Enquiries(NodeSettings settings, DatabaseStore store, Dispatcher dispatcher)
{
    private const int MostKeys = 10;

    /// <summary>Whether a command is being run as the answer of a database.</summary>
    public static bool IsEnquirer(IOperator sender) => sender is Enquirer;

    /// <summary>Searches a database and its chain, and names the members that are on other nodes.</summary>
    /// <param name="name">The name, or its beginning.</param>
    /// <param name="text">Keys, or one key with spaces in it.</param>
    /// <exception cref="RefusalException">There is no such database, or the keys are past a limit.</exception>
    public async Task<Findings> SearchAsync(string name, string text)
    {
        var all = await store.AllAsync();
        var head = all.Find(known => name.Length > 0 && known.Name.StartsWith(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new RefusalException($"Sorry, database {UserText.Excerpt(name)} doesn't exist here");

        // The manual ends a chain with a node's call, for the database of the same name on that node.
        List<Definition> members = [head, .. head.Chain.Where(link => link != head.Name).Select(link =>
            all.Find(known => known.Name == link) ?? (Callsign.TryParse(link, out var node) ? head with { Node = node } : null))
            .OfType<Definition>()];

        var keys = UserText.Words(text.ToUpperInvariant());
        keys = keys.Length > 1 && string.Join(' ', keys) is var whole && await store.TextOfAsync(head.Name, whole) is not null
            ? [whole]
            : [.. keys.Distinct()];
        if (keys.Length > MostKeys || keys.Any(key => key.Length > Ak1aFile.LongestKey))
        {
            throw new RefusalException($"The limit is {MostKeys} keys of {Ak1aFile.LongestKey} characters");
        }

        var findings = new Findings(keys, [.. members.Where(member => member.Node is not null)], head.Name);
        foreach (var key in head.Node is null ? keys : [])
        {
            var before = findings.Lines.Count;
            foreach (var member in members.Where(member => member.Node is null))
            {
                if (await AnswerAsync(member, key) is { Count: > 0 } answer)
                {
                    findings.Lines.AddRange([$"{member.Name} {key}", .. answer]);
                }
            }

            if (findings.Lines.Count == before)
            {
                findings.Missing.Add(key);
            }
        }

        return findings;
    }

    private async Task<IReadOnlyList<string>> AnswerAsync(Definition member, string key)
    {
        if (member.Command is null)
        {
            return (await store.TextOfAsync(member.Name, key))?.Split('\n') ?? [];
        }

        // One plain word after the command's name, so it is no option, no path upwards and no second command.
        var isPlain = char.IsAsciiLetterOrDigit(key[0]) && !key.Contains("..", StringComparison.Ordinal)
            && key.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '/' or '-' or '.' or '_');
        return isPlain ? (await dispatcher.RunAsync(new Enquirer(settings.Call), $"{member.Command} {key}")).Lines : [];
    }

    // It has no session either, so it can change nobody's settings and send nothing in anybody's name.
    private sealed record Enquirer(string Call) : IOperator
    {
        public int Privilege => 0;
    }
}

/// <param name="Remote">The members of the chain that other nodes hold, which have not been asked.</param>
internal sealed record Findings(IReadOnlyList<string> Keys, IReadOnlyList<Definition> Remote, string Name)
{
    public List<string> Lines { get; } = [];

    /// <summary>The keys that no local member has.</summary>
    public List<string> Missing { get; } = [];

    public IEnumerable<Phrase> Apologies =>
        Missing.Select(Phrase (key) => $"Sorry, but key: {key} was not found in {Name.ToUpperInvariant()}");
}
