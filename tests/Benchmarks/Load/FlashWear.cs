using DxNode.EndToEnd.Tests;
using Microsoft.Data.Sqlite;

namespace DxNode.Benchmarks.Load;

/// <summary>Bytes written for each spot at ten a second, over one whole segment of the index, with the last checkpoint.</summary>
internal static class FlashWear
{
    private const int Spots = 8192;
    private static readonly TimeSpan LastBatch = TimeSpan.FromSeconds(11);

    public static async Task RunAsync()
    {
        // The history is at its size limit, so that old spots are trimmed all the while.
        using var node = new NodeProcess("[history]\nmib = 16\n" + SpotStream.Configuration) { IsQuiet = true };
        await StoredHistory.FillAsync(node, 220_000);
        await node.Process.StopAsync();
        await node.StartAsync();
        using var stream = new SpotStream(node.Listeners[0]);
        using var database = StoredHistory.Open(node);
        using var checkpoint = new SqliteCommand("PRAGMA wal_checkpoint(FULL)", database);

        // The filling overshoots the limit. A node that has grown up to it has no such arrears to trim.
        await stream.RunAsync(perSecond: 1000, 2 * Spots);
        await Task.Delay(LastBatch);
        checkpoint.ExecuteNonQuery();

        var process = new ProcessFigures(node.Process.Id);
        var before = process.WrittenBytes;
        var delays = await stream.RunAsync(perSecond: 10, Spots);
        await Task.Delay(LastBatch);

        // What is still in the write-ahead log will be copied once more, so that is done now and counted.
        var self = new ProcessFigures(Environment.ProcessId);
        before += self.WrittenBytes;
        checkpoint.ExecuteNonQuery();
        var written = process.WrittenBytes + self.WrittenBytes - before;
        Assert.IsGreaterThan(0, written, "This file system does not count writes; set TMPDIR to one on a disk.");
        Console.WriteLine($"{written / Spots} bytes a spot; {delays}");
    }
}
