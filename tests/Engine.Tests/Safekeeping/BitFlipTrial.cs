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

    private readonly World world = new();
    private readonly TestNode node;
    private readonly Dictionary<string, byte[]> files;
    private readonly HashSet<string> confirmed;
    private readonly Random random;

    public BitFlipTrial(int seed)
    {
        (random, node) = (new Random(seed), world.AddNode());
        Use(1, 30);
        node.Restart();
        world.Advance(TimeSpan.FromMinutes(20));
        Use(31, 40);
        node.Sysop.Run(@"unset/lockout G1BAD\nunset/badip 198.51.100.2\nkill 3");
        node.Sysop.Run("set/password G0SYS example-only");
        files = Directory.GetFiles(node.Files.Path, "*", SearchOption.AllDirectories)
            .Where(path => !path.EndsWith("-shm", StringComparison.Ordinal))
            .ToDictionary(path => Path.GetRelativePath(node.Files.Path, path), File.ReadAllBytes);
        confirmed = Kept();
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
        node.Restart(() =>
        {
            Array.ForEach(Directory.GetFiles(node.Files.Path, "*", SearchOption.AllDirectories), File.Delete);
            foreach (var (name, bytes) in files.Where(file => hasCopies || !file.Key.Contains(".saves") && !file.Key.Contains("daily")))
            {
                File.WriteAllBytes(node.Files.File(name), name == flipped ? [.. bytes[..at], (byte)(bytes[at] ^ (1 << bit)), .. bytes[(at + 1)..]] : bytes);
            }

            node.Log.Clear();
        });

        var kept = Kept();
        var isFound = Salvage.Reports(node.Files.Path).Any();
        var story = $"{place}: {string.Join(" / ", node.Log)}; lost {string.Join(" / ", confirmed.Except(kept).Take(5))}";
        Assert.IsNull(node.Cluster.StorageTrouble, story);
        Assert.IsTrue(isFound || kept.SetEquals(confirmed), $"Silent, {story}");
        foreach (var call in confirmed.Except(kept).Select(row => row.Split('|')).Where(row => row[0] == "accounts").Select(row => row[1]))
        {
            Assert.IsTrue(node.Cluster.Access.Accounts.IsLockedOut(call), $"{call} is open, {story}");
        }

        Assert.IsFalse(confirmed.Except(kept).Any(row => row.StartsWith("blocked_", StringComparison.Ordinal)), $"Unblocked, {story}");
        var answers = node.LogIn("G4NEW").Run("sh/dx 100\r\nsh/ann\r\nsh/wwv\r\ndir\r\nset/name New");
        Assert.Contains("Your name is now", answers, story);
        Assert.DoesNotContain("failed inside", answers, story);
        return !isFound ? FlipOutcome.Harmless : kept.SetEquals(confirmed) ? FlipOutcome.Mended : FlipOutcome.Reported;
    }

    public void Dispose() => world.Dispose();

    private void Use(int first, int last)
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

        node.Sysop.Run($@"set/spider GB{first % 10}FED\nwwv sf=150,a=8,k=2,Quiet\nset/sys_qra JO01AA\nset/privilege 5 G{first}AA");
    }

    private HashSet<string> Kept()
    {
        using var sql = Sql.OpenToRead(node.Files.File(Database.FileName));
        return
        [
            .. from table in Table.All(sql)
               where table is { IsKept: true, Name: not Table.Counters }
               from row in table.Rows(sql)
               select $"{table.Name}|{string.Join('|', row)}",
        ];
    }
}
