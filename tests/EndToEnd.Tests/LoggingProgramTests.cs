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
        var screen = await Tlf.WatchAsync(
            node.Listeners[0].Port, node.Process, "K1ABC", n => node.ConsoleAsync($"dx 14025.5 K1ABC {n}"));
        Assert.MatchesRegex(@"14025\.5 +\S? *K1ABC", screen);
    }
}
