using DxNode.Engine.Tests.Harness;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Tests.Safekeeping;

[TestClass]
public sealed class WearTests : StoreTest
{
    // The whole node runs on the test's thread, so the kernel's count for that thread is the node's.
    private static long BytesWritten => long.Parse(File.ReadLines("/proc/thread-self/io").ElementAt(1).Split(' ')[1]);

    [TestMethod]
    public void FieldCase7AnIdleHourWritesNothingAndABusyOneWritesInBatches()
    {
        var listener = User;
        World.Advance(TimeSpan.FromHours(1));
        var start = BytesWritten;
        World.Advance(TimeSpan.FromHours(1));
        Assert.AreEqual(start, BytesWritten);

        // Another connection sees each commit, which is what costs a sync.
        using var watcher = new SqliteConnection($"Data Source={Path};Pooling=false");
        watcher.Open();
        using var version = new SqliteCommand("PRAGMA data_version", watcher);
        var versions = new HashSet<object?>();
        for (var n = 0; n < 10_000; n++)
        {
            Node.Spot(14025, $"K{n}ABC", comment: "up 2 tnx QSO");
            World.Advance(0.36);
            versions.Add(version.ExecuteScalar());
        }

        Console.WriteLine($"{versions.Count} commits, {BytesWritten - start} bytes");
        Assert.HasCount(10_000, Client.CallsIn(listener.Text()).Split(' '));
        Assert.IsInRange(30, 32, versions.Count);
        Assert.IsLessThan(200 * 10_000, BytesWritten - start);
    }

    [TestMethod]
    public void FieldCase7TheLogHasACap()
    {
        Node.Restart(() => Query("""
            WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 25000)
            INSERT INTO system_log (time, text) SELECT 0, 'old' FROM n
            """));
        User.Run("set/name Alan");
        Assert.IsInRange(20_000, 20_250, int.Parse(Query("SELECT count(*) FROM system_log")[0]));
    }
}
