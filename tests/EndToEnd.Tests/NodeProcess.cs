using System.Diagnostics;
using System.Net;
using System.Text.RegularExpressions;

namespace DxNode.EndToEnd.Tests;

/// <summary>The native binary, running as a sysop would start it, with a telnet listener on a free port.</summary>
internal sealed partial class NodeProcess : IDisposable
{
    private readonly ScratchDirectory directory = new();
    private readonly string[] command;
    private ChildProcess? process;

    /// <param name="configuration">Further tables for the configuration file.</param>
    /// <param name="command">What starts the binary, if not the native one for this machine.</param>
    public NodeProcess(string configuration = "", string call = "GB7DUT", string[]? command = null)
    {
        this.command = command ?? [Binary("linux-x64")];
        directory.Write("dxnode.toml", $"""
            [node]
            call = "{call}"
            sysop = "G0SYS"
            locator = "IO91WM"

            [[telnet]]
            listen = "127.0.0.1:0"

            {configuration}
            """);
    }

    public string DataDirectory => directory.Path;

    /// <summary>Its log is not printed at the end, where it would bury a benchmark's figures.</summary>
    public bool IsQuiet { get; init; }

    public ChildProcess Process => process ?? throw new InvalidOperationException("The node has not been started.");

    /// <summary>The telnet listeners, in the order of the configuration.</summary>
    public IReadOnlyList<IPEndPoint> Listeners =>
        [.. Listening().Matches(Process.Output).Select(match => IPEndPoint.Parse(match.Groups[1].Value))];

    /// <summary>With the processor of a Pi 3, since qemu's own has instructions that a Pi lacks.</summary>
    public static string[] Arm64Emulator => ["qemu-aarch64-static", "-cpu", "cortex-a53", "-L", "/usr/aarch64-linux-gnu"];

    /// <summary>Another build to run in place of this clone's, so that a benchmark can compare two.</summary>
    public static string? OtherBinary { get; set; }

    public static string Binary(string runtime)
    {
        var path = OtherBinary ?? Path.Combine(Repository.Root, "artifacts", runtime, "dxnode");
        Assert.IsTrue(File.Exists(path), $"Run deploy/publish {runtime} first, as tests/run does.");
        return path;
    }

    /// <summary>Runs the binary to its end.</summary>
    public static async Task<(int ExitCode, string Output)> RunAsync(params string[] arguments)
    {
        using var process = new ChildProcess(new ProcessStartInfo(Binary("linux-x64"), arguments));
        return (await process.WaitForExitAsync(), process.Output);
    }

    /// <summary>Starts the node, or starts it again on the same data, and waits until it is ready.</summary>
    public async Task<NodeProcess> StartAsync()
    {
        process?.Dispose();
        process = new ChildProcess(new ProcessStartInfo(command[0], [.. command[1..], "run", "--data", DataDirectory]));
        await process.WaitForOutputAsync(" is ready");
        return this;
    }

    public Task<TelnetUser> LogInAsync(string call) => TelnetUser.LogInAsync(Listeners[0], call);

    /// <summary>Runs a command as the sysop and returns the reply. The command must succeed.</summary>
    public async Task<string> ConsoleAsync(string line)
    {
        var (exitCode, output) = await RunAsync("console", "--data", DataDirectory, "-c", line);
        Assert.AreEqual(0, exitCode, output);
        return output;
    }

    public void Dispose()
    {
        // MSTest shows a test's console output when it fails.
        Console.Write(IsQuiet ? "" : process?.Output);
        process?.Dispose();
        directory.Dispose();
    }

    [GeneratedRegex(@"Telnet listens on (\S+)")]
    private static partial Regex Listening();
}
