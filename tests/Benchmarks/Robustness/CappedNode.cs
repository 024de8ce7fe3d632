using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using DxNode.Benchmarks.Load;
using DxNode.EndToEnd.Tests;

namespace DxNode.Benchmarks.Robustness;

/// <summary>The native binary with its default limits, which the kernel holds to so much memory and CPU time.</summary>
internal sealed class CappedNode : IDisposable
{
    public const int CapMiB = 256;

    // The password trials alone make nearly 500 hashes, which are slow on purpose.
    public const int CapSeconds = 120;

    private int users;
    private int spots;

    private CappedNode(NodeProcess node) => Node = node;

    public NodeProcess Node { get; }

    /// <param name="more">Further tables for the configuration.</param>
    public static async Task<CappedNode> StartAsync(string more = "", int cpuSeconds = CapSeconds) => new(await new NodeProcess(
        $"[network]\nspotter_spots_per_minute = 0\n[[link]]\ncall = \"GB7FED\"\nfrom = \"127.0.0.1\"\n{more}",
        command: ["prlimit", $"--data={CapMiB << 20}", $"--cpu={cpuSeconds}", NodeProcess.Binary("linux-x64")])
    {
        IsQuiet = true,
    }.StartAsync());

    /// <summary>Runs one trial, which asserts its outcome, and prints how long it took.</summary>
    public static async Task TryAsync(string what, Func<Task> trial)
    {
        var watch = Stopwatch.StartNew();
        await trial().WaitAsync(TimeSpan.FromSeconds(90));
        Console.WriteLine($"{what,-92}{watch.ElapsedMilliseconds,6} ms");
    }

    public async Task<TelnetUser> LogInAsync()
    {
        var user = await ConnectAsync();
        await user.RunAsync(SpotSource.Call(Interlocked.Increment(ref users)));
        return user;
    }

    public async Task<TelnetUser> ConnectAsync(string from = "127.0.0.1")
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };

        // Left alone, the kernel would take megabytes off the node's hands for a user who does not read.
        socket.ReceiveBufferSize = 64 * 1024;
        socket.Bind(new IPEndPoint(IPAddress.Parse(from), 0));
        await socket.ConnectAsync(Node.Listeners[0]);
        return new TelnetUser(socket);
    }

    public async Task<TelnetUser> LinkAsync()
    {
        var partner = await ConnectAsync();
        await partner.SendAsync("GB7FED\nPC19^1^GB7FED^0^5447^H10^\nPC20^\n");
        await partner.ReadUntilAsync("PC22^");
        return partner;
    }

    /// <summary>Sends sentences, and waits until the node has dealt with them.</summary>
    public static async Task SendAsync(TelnetUser partner, string sentences)
    {
        await partner.SendAsync(sentences + "PC51^GB7DUT^GB7FED^1^\n");
        await partner.ReadUntilAsync("PC51^GB7FED^GB7DUT^0^");
    }

    public string Spots(int count, string comment = "up")
    {
        var now = DateTime.UtcNow;
        return string.Concat(Enumerable.Range(Interlocked.Add(ref spots, count) - count, count).Select(number =>
            $"PC11^14025.0^{SpotSource.Call(number)}^{now:dd-MMM-yyyy}^{now:HHmm}Z^{comment}^G3FED^GB7FED^H30^~\n"));
    }

    /// <summary>Checks that the node still answers and has logged no fault, and prints its peak.</summary>
    public async Task FinishAsync()
    {
        Assert.IsTrue(Directory.Exists($"/proc/{Node.Process.Id}"), "The node has ended, perhaps at one of the caps.");
        using var user = await LogInAsync();
        Assert.DoesNotContain("Exception", Node.Process.Output);
        var figures = new ProcessFigures(Node.Process.Id);
        Console.WriteLine($"Peak memory {figures.PeakMiB:0} MiB of {CapMiB}; CPU {figures.CpuSeconds:0.0}  s\n");
    }

    public void Dispose() => Node.Dispose();
}
