using System.Text;
using DxNode.Appliance.Radio;
using DxNode.Appliance.Tty;
using DxNode.Appliance.Web.Health;
using DxNode.Engine.Safekeeping;
using Microsoft.Data.Sqlite;

namespace DxNode.Fuzz.Targets;

/// <summary>What the node has written for itself, and finds damaged. The first byte chooses the file.</summary>
internal sealed class StoredFileTarget : Target
{
    private const string Tables = """
        PRAGMA page_size = 512;
        CREATE TABLE a (x, y);
        CREATE TABLE b (x PRIMARY KEY) WITHOUT ROWID;
        INSERT INTO a VALUES (1, 'one'), (70000, 1.5), (NULL, x'C0'), (5000000000, printf('%.700c', 'x')), (0, zeroblob(400));
        INSERT INTO b VALUES ('G4AAA'), (printf('%.200c', 'y')), (zeroblob(600));
        DELETE FROM b WHERE typeof(x) = 'blob';
        """;

    private const long Now = 1_800_000_000;

    private readonly ScratchDirectory directory = new();
    private readonly Reused<RadioSite> site = new(() => new RadioSite());
    private readonly byte[] database;
    private readonly byte[] log;

    public StoredFileTarget()
    {
        var path = directory.File("seed");
        using var sql = new SqliteConnection($"Data Source={path};Pooling=False");
        sql.Open();
        using var command = sql.CreateCommand();
        command.CommandText = Tables + "PRAGMA journal_mode = WAL; INSERT INTO a VALUES (2, 'two'); DELETE FROM b;";
        command.ExecuteNonQuery();
        (database, log) = (File.ReadAllBytes(path), File.ReadAllBytes(path + "-wal"));
    }

    public override IEnumerable<byte[]> Seeds
    {
        get
        {
            var graphs = new GraphStore();
            graphs.Add(Now, new Sample(300, 20, 3, 10, 50));
            return
            [
                [0, .. database],
                [1, .. log],
                [2, .. graphs.ToBytes().AsSpan().TrimEnd((byte)0)[..(300 * 24)]],
                [3, .. "# port neighbour\n2m N0USR N0USR 192 6 USR\n2m N0USR N0FAR-2 140 3 #FAR\n2m N0TWO N0FAR-2 99 1\n"u8],
                [4, .. Encoding.UTF8.GetBytes("show/dx\nannounce grüße\n\nwho\n")],
            ];
        }
    }

    public override void Run(byte[] input)
    {
        if (input is not [var first, .. var bytes])
        {
            return;
        }

        var path = directory.File("file");
        File.WriteAllBytes(path, first % 5 == 1 ? database : bytes);
        File.WriteAllBytes(path + "-wal", first % 5 == 1 ? bytes : []);
        switch (first % 5)
        {
            case 0 or 1:
                ReadPages(path);
                break;
            case 2:
                ReadGraphs(bytes);
                break;
            case 3:
                site.Use(site => ReadRoutes(site, path));
                break;
            default:
                site.Use(site => ReadHistory(site, path));
                break;
        }
    }

    public override void Dispose()
    {
        site.Dispose();
        directory.Dispose();
        base.Dispose();
    }

    private static void ReadPages(string path)
    {
        using var file = new PageFile(path);
        _ = (file.Format, file.FreePages());
        for (var number = 1; number <= Math.Min(file.Count, 32); number++)
        {
            var page = TreePage.Read(file, number);
            _ = (page?.Children.ToList(), page?.Rows.ToList());
        }
    }

    // The file has one length, which is more than an input may have.
    private static void ReadGraphs(byte[] bytes)
    {
        var set = new GraphSet();
        _ = set.TryRestore(bytes);
        _ = set.TryRestore([.. set.Node.ToBytes(), .. bytes]);
        Array.Resize(ref bytes, GraphStore.Size);
        _ = set.TryRestore(bytes);
        foreach (var sample in GraphSpan.All.SelectMany(span => set.Node.Read(span, Now)).OfType<Sample>())
        {
            Assert.IsTrue(new[] { sample.Seconds, sample.Sent, sample.Heard }.All(float.IsFinite), "JSON has no such number.");
        }
    }

    private static void ReadRoutes(RadioSite site, string path)
    {
        var (stack, loop) = (site.Node.Radio.Stack, site.Node.Parts.Loop);
        site.Node.Run(new RouteFile(path, stack, loop, loop).Load);
        Assert.IsFalse(site.Node.Sysop("show/netrom all").Replace("\n", "").Any(char.IsControl));
        CheckLog(site.Node.Log);
    }

    private static void ReadHistory(RadioSite site, string path)
    {
        var (history, loop) = (new CommandHistory(path), site.Node.Parts.Loop);
        site.Node.Run(() => loop.Spawn(() => history.LoadAsync(loop)));
        Assert.IsLessThanOrEqualTo(500, history.Lines.Count);
    }
}
