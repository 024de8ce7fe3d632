using DxNode.Engine.Safekeeping;
using DxNode.Engine.Storage;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Safekeeping;

internal enum FlipOutcome
{
    /// <summary>The bit was in unused space, or in the history.</summary>
    Harmless,

    /// <summary>Reported, and all that was confirmed is as it was.</summary>
    Mended,

    /// <summary>Reported, and something that was confirmed is lost or older.</summary>
    Reported,
}

/// <summary>Starts a node again and again on what a kill has left, each time with one bit wrong.</summary>
internal sealed class BitFlipTrial : IDisposable
{
    private const string LogName = Database.FileName + "-wal";

    private readonly ScratchDirectory directory = new();
    private readonly Dictionary<string, byte[]> files;
    private readonly HashSet<string> confirmed;
    private readonly DateTime killedAt;
    private readonly Random random;

    public BitFlipTrial(int seed)
    {
        using var world = new World();
        var node = Start(world);
        Use(node, 1, 30);
        node.Restart();
        world.Advance(TimeSpan.FromMinutes(20));
        Use(node, 31, 40);
        node.Sysop.Run(@"unset/lockout G1BAD\nunset/badip 198.51.100.2\nkill 3");
        node.Sysop.Run("set/password G0SYS example-only");
        files = Files().Where(path => !path.EndsWith("-shm", StringComparison.Ordinal))
            .ToDictionary(path => Path.GetRelativePath(directory.Path, path), File.ReadAllBytes);
        (random, killedAt, confirmed) = (new Random(seed), world.Loop.UtcNow, Kept());
        Assert.AreEqual(80, confirmed.Count(row => row.StartsWith("accounts|", StringComparison.Ordinal)));
    }

    /// <summary>Fails if the node does not start, works wrongly, changes something in silence or leaves a door open.</summary>
    /// <param name="hasCopies">Whether the journal of saves and the daily copy are there.</param>
    public FlipOutcome FlipAtRandom(bool inLog, bool hasCopies)
    {
        // Most of a small database is zeros that nothing reads.
        var (bytes, at) = (files[inLog ? LogName : Database.FileName], 0);
        while (!bytes.AsSpan((at = random.Next(bytes.Length)) & ~7, 8).ContainsAnyExcept((byte)0))
        {
        }

        return Flip(inLog, at, random.Next(8), hasCopies);
    }

    public FlipOutcome Flip(bool inLog, int at, int bit, bool hasCopies)
    {
        var flipped = inLog ? LogName : Database.FileName;
        var place = $"bit {bit} of byte {at} of {flipped}, {(hasCopies ? "with" : "without")} copies";
        Array.ForEach(Files(), File.Delete);
        foreach (var (name, bytes) in files.Where(file => hasCopies || file.Key is Database.FileName or LogName))
        {
            File.WriteAllBytes(
                directory.File(name),
                name == flipped ? [.. bytes[..at], (byte)(bytes[at] ^ (1 << bit)), .. bytes[(at + 1)..]] : bytes);
        }

        using var world = new World(killedAt);
        var node = Start(world);
        var (kept, isFound) = (Kept(), Salvage.Reports(directory.Path).Any());
        var lost = confirmed.Except(kept).ToLookup(row => row.Split('|')[0], row => row.Split('|')[1]);
        var story = $"{place}: {string.Join(" / ", node.Log)}; lost {string.Join(" / ", confirmed.Except(kept).Take(5))}";
        Assert.IsNull(node.Cluster.StorageTrouble, story);
        Assert.IsTrue(isFound || kept.SetEquals(confirmed), $"Silent, {story}");
        Assert.IsTrue(lost["accounts"].All(node.Cluster.Access.Accounts.IsLockedOut), $"An account is open, {story}");
        Assert.IsEmpty(lost["blocked_networks"], story);
        var answers = node.LogIn("G4NEW").Run("sh/dx 100\r\nsh/ann\r\nsh/wwv\r\ndir\r\nset/name New");
        Assert.Contains("Your name is now", answers, story);
        Assert.DoesNotContain("failed inside", answers, story);
        return !isFound ? FlipOutcome.Harmless : kept.SetEquals(confirmed) ? FlipOutcome.Mended : FlipOutcome.Reported;
    }

    public void Dispose() => directory.Dispose();

    private static void Use(TestNode node, int first, int last)
    {
        for (var n = first; n <= last; n++)
        {
            var user = node.LogIn($"G{n}AA");
            user.Run($@"set/name Name {n}\nset/qra IO91WM\nacc/spots on hf and by_zone {n}\njoin club\nannounce hello {n}");
            var text = string.Concat(Enumerable.Range(0, n % 10 == 0 ? 300 : 3).Select(line => $"Zeile {line} für {n}\r\n"));
            Assert.Contains("saved", user.Run($"sp G4BBB\r\nLetter {n}\r\n{text}/ex"));
            node.Sysop.Run($@"set/lockout G{n}BAD\nset/badip 198.51.100.{n}\nset/baddx FR{n}G");
            node.Sysop.Run($"set/password G{n}AA example-{n}");
            node.Spot(14025, $"K{n}ABC", comment: "QSL via W1AW");
            user.Run("bye");
        }

        node.Sysop.Run($@"set/spider GB{first % 10}FED\nwwv sf=150,a=8,k=2,Quiet");
        node.Sysop.Run($@"set/sys_qra JO01AA\nset/privilege 5 G{first}AA");
    }

    private TestNode Start(World world) => world.AddNode(configure: settings => settings with { DataDirectory = directory.Path });

    private string[] Files() => Directory.GetFiles(directory.Path, "*", SearchOption.AllDirectories);

    private HashSet<string> Kept()
    {
        using var sql = Sql.OpenToRead(directory.File(Database.FileName));
        return
        [
            .. from table in Table.All(sql)
               where table is { IsKept: true, Name: not Table.Counters }
               from row in table.Rows(sql)
               select $"{table.Name}|{string.Join('|', row)}",
        ];
    }
}
