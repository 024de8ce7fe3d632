using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using DxNode.EndToEnd.Tests;

namespace DxNode.Benchmarks.Load;

/// <summary>What it costs to give spots to many telnet users, beside a program that does nothing but write them.</summary>
internal static class FanOut
{
    private const int Seconds = 20;

    private static readonly string[][] Filters =
    [
        [],
        ["accept/spots on 40m,20m,15m"],
        ["reject/spots 1 info ft8", "accept/spots 2 on hf/cw and (by_zone 14,15 or call_zone 14,15)", "accept/spots 3 on vhf"],
    ];

    public static async Task RunAsync()
    {
        using var folder = new ScratchDirectory();
        var source = Path.Combine(Repository.Root, "tests", "Benchmarks", "Load", "relay.c");
        using var compiler = new ChildProcess(new ProcessStartInfo("cc", ["-O2", source, "-o", folder.File("relay")]));
        Assert.AreEqual(0, await compiler.WaitForExitAsync(), compiler.Output);

        // The same number of lines a second, so that the larger crowd is no nearer to filling a core.
        foreach (var (users, perSecond) in new[] { (1000, 60), (4990, 12) })
        {
            using (var node = await new NodeProcess(SpotStream.Configuration) { IsQuiet = true }.StartAsync())
            {
                await MeasureAsync("dxnode", node.Listeners[0], node.Process.Id, users, perSecond);
            }

            using var relay = new ChildProcess(new ProcessStartInfo(folder.File("relay")));
            await relay.WaitForOutputAsync("\n");
            await MeasureAsync("relay", IPEndPoint.Parse(relay.Output.Trim()), relay.Id, users, perSecond);
        }
    }

    /// <summary>Logs users in and sends them spots.</summary>
    /// <returns>The CPU time that the spots took.</returns>
    public static async Task<double> MeasureAsync(string name, IPEndPoint server, int processId, int count, int perSecond)
    {
        var users = Enumerable.Range(0, count)
            .Select(number => Filters[number % Filters.Length].Prepend(SpotSource.Call(number)).ToList())
            .Select(lines => SpotStream.Open(server, string.Join("\r\n", lines), ">", lines.Count)).ToList();

        // Its user comes last, and so is served last.
        using var stream = new SpotStream(server);
        var process = new ProcessFigures(processId);
        var (before, lines) = (process.CpuSeconds, 0L);
        var sending = stream.RunAsync(perSecond, perSecond * Seconds);
        for (var isOver = false; !isOver;)
        {
            isOver = await Task.WhenAny(sending, Task.Delay(500)) == sending;
            lines += users.Sum(Drain);
        }

        var seconds = process.CpuSeconds - before;
        Console.WriteLine(
            $"{name,-6} {count} users, {perSecond} spots/s: {seconds * 1e6 / lines:0.0} µs a line, "
            + $"{process.PrivateMiB:0.0} MiB private, {await sending}");
        users.ForEach(user => user.Dispose());
        return seconds;
    }

    // Readers that waited on their sockets would bill each wake-up to the server.
    private static long Drain(Socket user)
    {
        Span<byte> buffer = stackalloc byte[16 * 1024];
        return user.Available > 0 ? buffer[..user.Receive(buffer)].Count((byte)'\n') : 0;
    }
}
