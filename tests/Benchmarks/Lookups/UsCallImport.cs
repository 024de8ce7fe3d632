using System.Diagnostics;
using System.IO.Compression;
using DxNode.Benchmarks.Load;
using DxNode.Benchmarks.Network;
using DxNode.EndToEnd.Tests;

namespace DxNode.Benchmarks.Lookups;

/// <summary>
/// Has the native binary import a made-up FCC file of a million licences in force and 600,000 lapsed, while one user posts
/// spots and another times them. The second import starts with the first one's list in memory, as a weekly one does.
/// </summary>
internal static class UsCallImport
{
    private const int InForce = 1_000_000;
    private const int Records = 1_600_000;
    private const double MostMiB = 64;
    private static readonly string[] Prefixes = ["K", "N", "W", "KA", "KB", "KC", "KD", "WA", "WB", "AA"];
    private static readonly string[] States = ["CA", "TX", "FL", "OH", "WA", "NY", "NH"];

    public static async Task RunAsync()
    {
        using var node = new NodeProcess("[limits]\nspots_per_minute = 1000000");
        WriteZip(Path.Combine(node.DataDirectory, "l_amat.zip"));
        await node.StartAsync();
        using var poster = await node.LogInAsync("G4AAA");
        using var reader = await node.LogInAsync("G4BBB");
        var (posted, replies) = (0, "");
        async Task MeasureAsync(string label, Task work)
        {
            var (delays, whole) = (new List<double>(), Stopwatch.StartNew());
            while (!work.IsCompleted)
            {
                var (call, clock) = (RouteTableMemory.Call("K", posted++), Stopwatch.StartNew());
                var answer = poster.RunAsync($"dx 14025 {call}");
                await reader.ReadUntilAsync(call);
                delays.Add(clock.Elapsed.TotalMilliseconds);
                await Task.WhenAll(answer, Task.Delay(5));
            }

            await work;
            delays.Sort();
            Console.WriteLine($"{label,-14}{whole.Elapsed.TotalSeconds,8:0.0}{delays.Count,7}{delays[delays.Count / 2],11:0.0}"
                + $"{delays[delays.Count * 99 / 100],8:0.0}{delays[^1],10:0.0}"
                + $"{PeakMiB(node),10:0.0}{node.Process.PrivateMiB,11:0.0}");
        }

        Console.WriteLine("               Seconds  Spots  Median ms  99% ms  Worst ms  Peak MiB  After MiB");
        await MeasureAsync("No import", Task.Delay(3000));
        foreach (var label in new[] { "First import", "Second import" })
        {
            await MeasureAsync(label, Task.Run(async () => replies = await node.ConsoleAsync("load/usdb")));
        }

        Console.Write(replies);
        Assert.Contains($"{InForce} US calls imported", replies);
        Assert.IsLessThan(MostMiB, PeakMiB(node));
        await node.StartAsync();
        Console.WriteLine($"After a restart: {node.Process.PrivateMiB:0.0} MiB");
    }

    // The kernel's own high-water mark, which misses no peak between samples.
    private static double PeakMiB(NodeProcess node) => int.Parse(File.ReadLines($"/proc/{node.Process.Id}/status")
        .First(line => line.StartsWith("VmHWM:", StringComparison.Ordinal))[6..^2]) / 1024.0;

    private static void WriteZip(string path)
    {
        using var zip = ZipFile.Open(path, ZipArchiveMode.Create);
        void Write(string name, Func<int, int, string, string> line)
        {
            using var writer = new StreamWriter(zip.CreateEntry(name, CompressionLevel.Fastest).Open()) { NewLine = "\r\n" };
            for (var place = 0L; place < Records; place++)
            {
                var n = (int)(place * 999_983 % Records);
                writer.WriteLine(line(n, (3 * n) + 1, RouteTableMemory.Call(Prefixes[n % 10], n / 10)));
            }
        }

        Write("HD.dat", (n, record, call) =>
            $"HD|{record}|0009{n:000000}||{call}|{(n < InForce ? 'A' : 'E')}|HA|01/02/2020|01/02/2030|||||||||||N||||||||||"
            + "N||JO||DOE||||||||||01/02/2020|01/02/2020|||||||||||||||");
        Write("EN.dat", (n, record, call) =>
            $"EN|{record}|||{call}|L|L0{n:0000000}|DOE, JO|JO||DOE|||||{n % 9000} MAIN ST|TOWN {n % 30_000}|{States[n % 7]}"
            + $"|{n % 99_999:00000}|||000|00{n:00000000}|I||||||");
    }
}
