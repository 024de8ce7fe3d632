using System.Diagnostics;

namespace DxNode.EndToEnd.Tests;

/// <summary>Real programs, which tests/run installs, pointed at the node on loopback.</summary>
[TestClass]
public sealed class LoggingProgramTests
{
    [TestMethod]
    public async Task NpmDxclusterRaisesTheSpot()
    {
        using var node = await new NodeProcess().StartAsync();
        var script = $$"""
            const cluster = new (require('dxcluster'))();
            cluster.on('spot', spot => console.log(spot.spotter, spot.spotted, spot.frequency, spot.message.trim()));
            cluster.on('message', text => console.log(text));
            cluster.connect({ host: '127.0.0.1', port: {{node.Listeners[0].Port}}, call: 'G4NPM', loginPrompt: 'login:' });
            """;
        using var client = new ChildProcess(new ProcessStartInfo("node", ["-e", script])
        {
            WorkingDirectory = Path.Combine(Repository.Root, "artifacts", "tools"),
        });

        // It sees a spot only at the start of a read, so the greeting must have been read first.
        await client.WaitForOutputAsync("dxnode >");
        await node.ConsoleAsync("dx 14025.5 K1ABC up two");
        await client.WaitForOutputAsync("G0SYS K1ABC 14025.5 up two");
    }

    [TestMethod]
    public async Task TlfShowsTheSpot()
    {
        using var node = await new NodeProcess().StartAsync();
        using var home = new ScratchDirectory();
        home.Write("logcfg.dat", $"""
            RULES=qso
            CALL=G4TLF
            LOGFILE=qso.log
            TELNETHOST=127.0.0.1
            TELNETPORT={node.Listeners[0].Port}
            CLUSTERLOGIN=G4TLF
            CLUSTER
            BANDMAP

            """);
        string[] tmux = ["-S", home.File("tmux"), "-f", "/dev/null"];
        async Task<string> TmuxAsync(params string[] arguments)
        {
            using var process = new ChildProcess(new ProcessStartInfo("tmux", [.. tmux, .. arguments]));
            await process.WaitForExitAsync();
            return process.Output;
        }

        await TmuxAsync("new-session", "-d", "-x", "80", "-y", "25", "-c", home.Path, "tlf", "-f", home.File("logcfg.dat"));
        try
        {
            // tlf waits for a key on its first start, and does not map spots that come before its main screen.
            var (screen, waited) = ("", Stopwatch.StartNew());
            for (var n = 0; !screen.Contains("K1ABC") && waited.Elapsed < ChildProcess.Patience; n++)
            {
                await Task.Delay(500);
                screen = await TmuxAsync("capture-pane", "-p");
                await (screen.Contains("Press any key") ? TmuxAsync("send-keys", "Space") : Task.CompletedTask);
                await (node.Process.Output.Contains("G4TLF connected")
                    ? node.ConsoleAsync($"dx 14025.5 K1ABC {n}")
                    : Task.CompletedTask);
            }

            Assert.MatchesRegex(@"14025\.5 +\S? *K1ABC", screen);
        }
        finally
        {
            await TmuxAsync("kill-server");
        }
    }
}
