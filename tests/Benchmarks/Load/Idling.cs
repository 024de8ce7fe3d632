using System.Diagnostics;
using DxNode.EndToEnd.Tests;

namespace DxNode.Benchmarks.Load;

/// <summary>What a node costs while nothing happens, with a TNC on a pseudo-terminal.</summary>
internal static class Idling
{
    private const int Starts = 11;
    private static readonly TimeSpan Watched = TimeSpan.FromSeconds(60);

    public static async Task RunAsync()
    {
        using var devices = new ScratchDirectory();
        using var tnc = new PseudoTerminal(devices.File("tnc"));
        using var node = new NodeProcess($"[[port]]\nname = \"2m\"\nkiss = \"{devices.File("tnc")}\"") { IsQuiet = true };
        await node.StartAsync();
        Console.WriteLine($"Ready after {await StartTimeAsync(node):0} ms");
        var process = new ProcessFigures(node.Process.Id);

        // Until the runtime has retired its idle threads, whose counts go with them.
        await Task.Delay(TimeSpan.FromSeconds(30));
        var (wakeUps, written) = (process.WakeUps, process.WrittenBytes);
        await Task.Delay(Watched);
        Console.WriteLine(
            $"Idle for {Watched.TotalSeconds} s: {process.PrivateMiB:0.0} MiB private, {process.WakeUps - wakeUps} wake-ups, "
            + $"{process.WrittenBytes - written} bytes written");
    }

    /// <summary>The median time in ms from starting the program to its line with "ready". It leaves the node running.</summary>
    public static async Task<double> StartTimeAsync(NodeProcess node)
    {
        await node.Process.StopAsync();
        string[] arguments = ["run", "--data", node.DataDirectory];
        var times = new List<double>();
        while (times.Count < Starts)
        {
            var start = Stopwatch.GetTimestamp();
            using var process = Process.Start(
                new ProcessStartInfo(NodeProcess.Binary("linux-x64"), arguments) { RedirectStandardOutput = true })!;
            while (process.StandardOutput.ReadLine()?.Contains(" is ready") == false)
            {
            }

            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            Assert.IsFalse(process.HasExited);
            process.Kill();
            await process.WaitForExitAsync();
        }

        await node.StartAsync();
        return times.Order().ElementAt(Starts / 2);
    }
}
