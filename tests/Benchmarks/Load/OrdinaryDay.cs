using System.Diagnostics;
using System.Net.Sockets;
using System.Text;
using DxNode.EndToEnd.Tests;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Benchmarks.Load;

/// <summary>
/// What the network's ordinary trickle costs in flash and memory, with five users, in real time. A recording has a line for each
/// sentence from GB7FED: the second, a tab and the sentence. Without one, a made-up spot comes every five seconds.
/// </summary>
internal static class OrdinaryDay
{
    // The logins and the first daily copy are over by then. Each of them comes once, and must not be multiplied up to a day.
    private static readonly TimeSpan Settling = TimeSpan.FromMinutes(16);

    public static async Task RunAsync()
    {
        using var node = await new NodeProcess(SpotStream.Configuration) { IsQuiet = true }.StartAsync();
        var (process, clock, span) = (new ProcessFigures(node.Process.Id), Stopwatch.StartNew(), Options.Minutes(40));
        var users = Enumerable.Range(0, 5).Select(n => SpotStream.Open(node.Listeners[0], SpotSource.Call(n), ">")).ToList();
        using var partner = SpotStream.Open(
            node.Listeners[0], $"GB7FED\r\nPC92^GB7FED^{Stamp()}^K^5GB7FED:5457:1^0^0^H99^\r\nPC20^", "PC22^");
        var (before, peak, lines, sentences) = ((long?)null, 0.0, 0, 0);
        foreach (var (at, sentence) in Traffic().TakeWhile(entry => entry.At < Settling + span))
        {
            await Task.Delay(at > clock.Elapsed ? at - clock.Elapsed : TimeSpan.Zero);
            if (before is null && at >= Settling)
            {
                Checkpoint(node);
                (before, lines) = (process.WrittenBytes, 0);
            }

            partner.Send(Encoding.Latin1.GetBytes(Freshen(sentence.Split('^'), ++sentences) + "\r\n"));
            Drain(partner);
            lines += users.Sum(Drain);
            peak = Math.Max(peak, process.PrivateMiB);
        }

        Assert.IsGreaterThan(Settling + (span * 0.98), clock.Elapsed, "The recording is too short.");
        var written = process.WrittenBytes - before!.Value + Checkpoint(node);
        var (days, copy) = (span.TotalDays, new FileInfo(Path.Combine(node.DataDirectory, "backup", "daily.db")));
        Assert.IsGreaterThan(0, written, "This file system does not count writes; set TMPDIR to one on a disk.");
        Console.WriteLine(
            $"A day of this: {lines / users.Count / days:0} spots, and {written / days / (1 << 20):0.0} MiB written, "
            + $"beside a daily copy of {(copy.Exists ? copy.Length : 0) >> 10} KiB. Private memory: at most {peak:0.0} MiB");
        users.ForEach(user => user.Dispose());
    }

    private static IEnumerable<(TimeSpan At, string Sentence)> Traffic()
    {
        if (Options.Recording is not { } path)
        {
            var source = new SpotSource();
            return Enumerable.Range(0, 100_000).Select(n => (TimeSpan.FromSeconds(5 * n), source.NextSentence("").TrimEnd()));
        }

        var rows = File.ReadLines(path).Select(line => line.Split('\t', 2)).ToList();
        return rows.Select(row => (TimeSpan.FromSeconds(int.Parse(row[0]) - int.Parse(rows[0][0])), row[1]));
    }

    private static int Stamp() => (int)DateTime.UtcNow.TimeOfDay.TotalSeconds;

    private static string Freshen(string[] fields, int serial)
    {
        if (fields[0] is "PC11" or "PC61")
        {
            (fields[3], fields[4]) = (ClusterTime.Date(DateTime.UtcNow), ClusterTime.Time(DateTime.UtcNow));
        }
        else if (fields[0] is "PC92")
        {
            fields[2] = $"{Stamp()}.{serial % 100:00}";
        }

        return string.Join('^', fields);
    }

    /// <returns>How many lines have come.</returns>
    private static int Drain(Socket socket)
    {
        var buffer = new byte[socket.Available];
        return buffer.Length > 0 ? buffer.AsSpan(0, socket.Receive(buffer)).Count((byte)'\n') : 0;
    }

    /// <summary>Copies the write-ahead log into the file, as the node would later.</summary>
    /// <returns>The bytes that this has written.</returns>
    private static long Checkpoint(NodeProcess node)
    {
        var self = new ProcessFigures(Environment.ProcessId);
        var before = self.WrittenBytes;
        using var database = StoredHistory.Open(node);
        using var checkpoint = new SqliteCommand("PRAGMA wal_checkpoint(PASSIVE)", database);
        checkpoint.ExecuteNonQuery();
        return self.WrittenBytes - before;
    }
}
