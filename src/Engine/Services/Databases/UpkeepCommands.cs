using DxNode.Engine.Commands;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Databases;

/// <summary>What the sysop does with databases.</summary>
internal sealed class UpkeepCommands(
    NodeSettings settings, EventLoop loop, IWorker background, DatabaseStore store, CommandTable commands)
{
    private const int LongestChain = 10;

    public IEnumerable<Command> Declare() =>
    [
        new("""
            dbcreate <name> [chain <name> ...]
            dbcreate <name> cmd <command> [chain <name> ...]
            dbcreate <name> remote <node>
            """, "Defines a database.", CreateAsync)
        {
            Privilege = 9,
            Help = """
                A chain names the databases that are searched after this one. Its last may
                be remote, or a node's call for this database on that node.
                With cmd, a command answers: dbcreate buckmaster cmd show/qrz. It runs at
                level 0, for no user, with the key as its only argument.
                Other nodes can query every database that is not remote.
                """,
        },
        new("dbimport <name> <file>", "Adds or updates entries from an AK1A file.", ImportAsync)
        {
            Privilege = 9,
            Help = """
                Each record is a key on a line, its text, and a line &&. The database is
                created if need be. A faulty file changes nothing. A relative path starts in
                the data directory.
                """,
        },
        new("dbexport <name> <file>", "Writes a database to a new file that dbimport reads.", ExportAsync) { Privilege = 9 },
        new("dbremove <name>", "Deletes a database and its entries, without asking.", RemoveAsync) { Privilege = 9 },
        new("stat/db <name> ...", "Shows how a database is defined.", DescribeAsync)
        {
            Privilege = 5,
            Help = "Level 9 also sees when it was created and last updated.",
        },
    ];

    private static Definition Stored(Definition known) =>
        known.Node is not null ? throw new RefusalException($"This database is hosted at {known.Node}")
        : known.Command is not null ? throw new RefusalException($"This database is answered by {known.Command}")
        : known;

    private async Task CreateAsync(Request request)
    {
        var words = UserText.Words(request.RequiredText().ToLowerInvariant());
        var bare = new Definition(Definition.ParseName(words[0]), loop.UtcNow);
        var added = words[1..] switch
        {
            [] => bare,
            ["chain", _, ..] => bare with { Chain = await ChainAsync(words[2..]) },
            ["cmd", var command] => bare with { Command = Answerer(command) },
            ["cmd", var command, "chain", _, ..] =>
                bare with { Command = Answerer(command), Chain = await ChainAsync(words[4..]) },
            ["remote", var node] => bare with { Node = Request.Call(node) },
            ["remote", _, "chain", ..] => throw request.Misuse("A remote database has no chain, but it can end one."),
            _ => throw request.Misuse(),
        };
        await store.AddAsync(added.Node == settings.Call ? throw new RefusalException($"{added.Node} is this node") : added);
        request.Reply($"Database {added.Name} created {(added.Node is null ? "locally" : "for remote node " + added.Node)}");
    }

    private async Task<string[]> ChainAsync(string[] words)
    {
        string[] chain = words.Length <= LongestChain
            ? [.. words.Select(Definition.ParseName).Distinct()]
            : throw new RefusalException($"The limit is {LongestChain} databases in a chain");
        return (await store.AllAsync()).Find(known => known.Node is not null && chain.SkipLast(1).Contains(known.Name))
            is { } early
            ? throw new RefusalException($"{early.Name} is remote, so it can only be the last of a chain")
            : chain;
    }

    // A name that the table lacks may be an alias or a local command, which can come and go.
    private string Answerer(string typed) => commands.Resolve(typed)?.Command switch
    {
        { Privilege: > 0 } command =>
            throw new RefusalException($"{command.Name} needs level {command.Privilege}, and a database runs at level 0"),
        { IsGroup: true } or { Name: "dbshow" } => throw new RefusalException($"{typed} cannot answer for a database"),
        _ => typed,
    };

    private async Task ImportAsync(Request request)
    {
        var (name, path) = NameAndPath(request);
        var known = await store.FindAsync(name) is { } found ? Stored(found) : null;
        var (entries, count) = await background.RunAsync(() =>
        {
            var read = Ak1aFile.Entries(TextFile.Read(path, Ak1aFile.MostMiB));
            return (read, read.Count());
        });
        if (count == 0)
        {
            throw new RefusalException($"{path} has no records: each is a key on a line, its text, and a line &&");
        }

        if (known is null)
        {
            await store.AddAsync(new Definition(name, loop.UtcNow));
        }

        await store.PutAsync(name, entries, loop.UtcNow);
        request.Reply($"{Plural.Of(count, "record")} imported from {path} to {name}");
    }

    private async Task ExportAsync(Request request)
    {
        var (name, path) = NameAndPath(request);
        Stored(await RequireAsync(name));
        try
        {
            using var file = await background.RunAsync(() => new StreamWriter(new FileStream(path, FileMode.CreateNew)));
            var count = await store.WalkAsync(name, entry => Ak1aFile.Write(file, entry));
            request.Reply($"{Plural.Of(count, "record")} exported from {name} to {path}");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusalException($"{path} cannot be written: {fault.Message}");
        }
    }

    private async Task RemoveAsync(Request request)
    {
        var known = await RequireAsync(request.Words is [var name] ? name : throw request.Misuse());
        await store.RemoveAsync(known.Name);
        request.Reply($"Database {known.Name} removed");
    }

    private async Task DescribeAsync(Request request)
    {
        var seesAll = request.Sender.Privilege >= 9;
        foreach (var name in UserText.Words(request.RequiredText()).Distinct())
        {
            var known = await RequireAsync(name);
            request.Reply(Columns.Fields(
                ("Name", known.Name),
                ("Remote node", known.Node),
                ("Command", known.Command),
                ("Chain", known.Chain.Count > 0 ? string.Join(", ", known.Chain) : null),
                ("Entries", known is { Node: null, Command: null } ? await store.CountAsync(known.Name) : null),
                ("Created", seesAll ? ClusterTime.DateAndTime(known.Created) : null),
                ("Updated", seesAll ? ClusterTime.DateAndTime(known.Updated) : null)));
        }
    }

    // By its whole name, since an abbreviation could remove the wrong one.
    private async Task<Definition> RequireAsync(string name) => await store.FindAsync(name)
        ?? throw new RefusalException($"Sorry, database {UserText.Excerpt(name)} doesn't exist here");

    private (string Name, string Path) NameAndPath(Request request) =>
        UserText.FirstWord(request.Text) is (var name, { Length: > 0 } path)
            ? (Definition.ParseName(name), settings.DataFile(path))
            : throw request.Misuse();
}
