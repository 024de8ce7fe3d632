using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using DxNode.Appliance;
using DxNode.Appliance.Tests.Shares;
using DxNode.Benchmarks.Load;
using DxNode.EndToEnd.Tests;
using DxNode.Engine.Commands;

namespace DxNode.Benchmarks.Robustness;

/// <summary>
/// Twenty callers send what <see cref="GreedyCaller"/> makes up for ten minutes, sixteen by telnet and four to the web. Each has
/// an address of its own and a new call every half minute, and a quarter of the sessions never read. A bystander is timed.
/// </summary>
internal sealed class GreedyCallers(CappedNode node, IPEndPoint web, List<Command> commands)
{
    private const int LongestWaitMs = 100;
    private const int MostGrowthMiB = 32;

    private static readonly TimeSpan Duration = Options.Minutes(10);
    private static readonly TimeSpan Visit = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private int sent;
    private int calls;

    public static async Task RunAsync()
    {
        using var node = await CappedNode.StartAsync("[web]\nlisten = \"127.0.0.1:0\"", cpuSeconds: (int)Duration.TotalSeconds);
        using var partner = await node.LinkAsync();
        using var daemon = Daemon.Unattached();
        var source = new SpotSource();
        await CappedNode.SendAsync(partner, string.Concat(Enumerable.Range(0, 20_000).Select(n => source.NextSentence($"{n}"))));
        File.WriteAllText(
            Path.Combine(Directory.CreateDirectory(Path.Combine(node.Node.DataDirectory, "msg/import")).FullName, "large"),
            $"SB ALL\nShort lines\n{string.Concat(Enumerable.Repeat("x\n", 131_000))}/EX\n"
            + $"SB ALL\nLong lines\n{string.Concat(Enumerable.Repeat(new string('x', 3999) + "\n", 64))}/EX\n");
        await node.Node.ConsoleAsync("msg queue");
        await node.Node.Process.WaitForOutputAsync("Message 2 from");

        // Until the node has given back what the filling has left, which would hide as much growth.
        await Task.Delay(TimeSpan.FromSeconds(20));
        var page = node.Node.Process.Output.Split("The web page is at http://")[1].Split('/')[0];
        var (trial, figures) = (new GreedyCallers(node, IPEndPoint.Parse(page), [.. daemon.Node.Commands.All]),
            new ProcessFigures(node.Node.Process.Id));
        var (before, residentBefore) = (figures.PrivateMiB, figures.ResidentMiB);
        var callers = Task.WhenAll(Enumerable.Range(0, 20).Select(number => Task.Run(() => trial.CallAsync(number))));
        var peak = figures.PeakPrivateMiBAsync(callers);
        var longest = await trial.WatchAsync(partner, source, figures);
        await callers;

        var growth = await peak - before;
        Console.WriteLine(
            $"{trial.sent} lines and requests. The node grew from {before:0.0} MiB by at most {growth:0.0} MiB, "
            + $"or with its pages of code by {figures.PeakMiB - residentBefore:0.0} MiB");
        foreach (var (share, count) in node.Node.Process.Output.Split('\n').Where(line => line.Contains(" is past "))
            .CountBy(line => line.Split("share of ")[1].Split(" (")[0].Trim()))
        {
            Console.WriteLine($"Lines in the log about {share}: {count}");
        }

        await node.FinishAsync();
        Assert.IsLessThanOrEqualTo(MostGrowthMiB, growth, "The node has grown too much.");
        Assert.IsLessThanOrEqualTo(LongestWaitMs, longest, "The bystander has waited too long.");
    }

    /// <returns>The longest wait.</returns>
    private async Task<double> WatchAsync(TelnetUser partner, SpotSource source, ProcessFigures figures)
    {
        using var bystander = await node.LogInAsync();
        await bystander.RunAsync(@"accept/spots info probe\nunset/announce\nunset/wx");
        (string Name, Func<Task> Run, List<(double Wall, double Loop)> Waits)[] probes =
        [
            ("show/dx", async () => Assert.DoesNotContain("share", await bystander.RunAsync("show/dx 1")), []),
            ("a spot",
                () => Task.WhenAll(partner.SendAsync(source.NextSentence("probe")), bystander.ReadUntilAsync(" probe ")), []),
        ];
        while (clock.Elapsed < Duration)
        {
            foreach (var (_, run, waits) in probes)
            {
                await Task.Delay(Pause);
                var (start, loopStart) = (clock.Elapsed, figures.LoopMilliseconds);
                await run();
                waits.Add(((clock.Elapsed - start).TotalMilliseconds, figures.LoopMilliseconds - loopStart));
            }

            // The partner must take what it is sent, and keep its link alive.
            await CappedNode.SendAsync(partner, "PC51^GB7DUT^GB7FED^0^\n");
        }

        foreach (var (name, _, waits) in probes)
        {
            var sorted = waits.Select(wait => wait.Wall).Order().ToList();
            Console.WriteLine(
                $"{sorted.Count} waits for {name}: median {sorted[sorted.Count / 2]:0.0} ms, "
                + $"99% {sorted[sorted.Count * 99 / 100]:0} ms, longest {sorted[^1]:0} ms; "
                + $"the loop's processor time in one, at most {waits.Max(wait => wait.Loop):0} ms");
        }

        return probes.Max(probe => probe.Waits.Max(wait => wait.Wall));
    }

    private async Task CallAsync(int number)
    {
        var (greedy, from) = (new GreedyCaller(number, commands), IPAddress.Parse($"127.0.0.{number + 2}"));
        while (clock.Elapsed < Duration)
        {
            using var visit = new CancellationTokenSource(Visit);
            try
            {
                await (number < 16 ? TypeAsync(greedy, from, visit.Token) : BrowseAsync(greedy, from, visit.Token));
            }
            catch (Exception fault) when (fault is OperationCanceledException or SocketException)
            {
                await Task.Delay(Pause);
            }
        }
    }

    private async Task TypeAsync(GreedyCaller greedy, IPAddress from, CancellationToken end)
    {
        using var socket = await ConnectAsync(from, node.Node.Listeners[0]);
        var call = Interlocked.Increment(ref calls);
        _ = call % 4 == 0 ? null : DrainAsync(socket, end);
        for (var lines = SpotSource.Call(100_000 + call); ; lines = greedy.NextLines())
        {
            await SendAsync(socket, lines + "\n", end);
        }
    }

    // The last few stay open, and every other one is never read.
    private async Task BrowseAsync(GreedyCaller greedy, IPAddress from, CancellationToken end)
    {
        var open = new Queue<Socket>();
        try
        {
            for (var count = 0; ; count++)
            {
                var socket = await ConnectAsync(from, web);
                open.Enqueue(socket);
                (open.Count > 15 ? open.Dequeue() : null)?.Dispose();
                _ = count % 2 == 0 ? null : DrainAsync(socket, end);
                await SendAsync(socket, $"{greedy.NextRequest()} HTTP/1.1\r\nHost: node\r\nContent-Length: 0\r\n\r\n", end);
            }
        }
        finally
        {
            open.ToList().ForEach(socket => socket.Dispose());
        }
    }

    private async Task SendAsync(Socket socket, string text, CancellationToken end)
    {
        await socket.SendAsync(Encoding.UTF8.GetBytes(text), end);
        Interlocked.Increment(ref sent);
        await Task.Delay(Pause, end);
    }

    private static async Task<Socket> ConnectAsync(IPAddress from, IPEndPoint to)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.ReceiveBufferSize = 16 * 1024;
        socket.Bind(new IPEndPoint(from, 0));
        await socket.ConnectAsync(to);
        return socket;
    }

    // It ends by a fault when the socket is closed, which nobody needs to hear of.
    private static async Task DrainAsync(Socket socket, CancellationToken end)
    {
        var buffer = new byte[16 * 1024];
        while (await socket.ReceiveAsync(buffer, end) > 0)
        {
        }
    }
}
