using System.Diagnostics;
using DxNode.EndToEnd.Tests;

namespace DxNode.Benchmarks.Load;

/// <summary>How long show/dx takes in a large history, and what that does to live spots.</summary>
internal static class HistorySearch
{
    private const int Repeats = 5;

    // Those that find nothing must look at every segment, so they are the slowest of their kind.
    private static readonly string[] Searches =
    [
        "K0AAA", "DL7ZZB", "K1ZZZZ", "VK", "P5", "by G4AB", "by W1ZZZZ",
        "dxcc JA", "dxcc P5", "by P5 dxcc", "on 20m", "on 4m", "on shf",
        "*/P", "*ZZZ*", "zone 2 itu 90", "day 300", "K on 4m", "info nothing", "info {[a-z]+-[0-9]{3}}",
        "iota", "qsl", "filter", "*A* by *ZZZ* info db", "call *ZZZ*,*YYY*,*QQQ*,*ZZQ*,*QZZ*", "call ?Z?Z?Z*,*Y?YY,*Q?QQ",
    ];

    public static async Task RunAsync()
    {
        await MeasureAsync(500_000);
        await MeasureAsync(5_000_000);
    }

    private static async Task MeasureAsync(int count)
    {
        using var node = new NodeProcess(StoredHistory.Configuration + SpotStream.Configuration) { IsQuiet = true };
        await StoredHistory.FillAsync(node, count);
        Console.WriteLine($"Ready after {await Idling.StartTimeAsync(node):0} ms");
        using var user = await node.LogInAsync("G4ABC");
        await user.RunAsync(@"unset/dx\nacc/spots on 4m or info nothing");
        using var stream = new SpotStream(node.Listeners[0]);
        using var searched = new CancellationTokenSource();
        var live = stream.RunAsync(perSecond: 10, most: 100_000, searched.Token);
        foreach (var search in Searches)
        {
            var (times, rows) = (new List<double>(), 0);
            while (times.Count < Repeats)
            {
                var start = Stopwatch.GetTimestamp();
                rows = (await user.RunAsync($"show/dx {search}")).AsSpan().Count("Z ") - 1;
                times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            }

            times.Sort();
            Console.WriteLine(
                $"show/dx {search,-24} {rows,2} rows {times[Repeats / 2],7:0.0} ms median {times[^1],7:0.0} ms at most");
        }

        await searched.CancelAsync();
        Console.WriteLine(
            $"Live spots meanwhile: {await live}. Peak memory {new ProcessFigures(node.Process.Id).PeakMiB:0.0} MiB");
    }
}
