using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using DxNode.EndToEnd.Tests.Radio.Rig;

namespace DxNode.EndToEnd.Tests.Radio;

[TestClass]
public sealed partial class ListenTests : IDisposable
{
    private readonly ScratchDirectory data = new();

    public void Dispose() => data.Dispose();

    [TestMethod]
    public async Task TlfShowsASpotThatCamePackedOverDirewolfsAudio()
    {
        using var air = await AirChannel.StartAsync(version22: false);
        using var listener = await ListenAsync($"tcp://127.0.0.1:{air.User.KissPort}");
        using var node = await new NodeProcess($"""
            [[port]]
            name = "2m"
            kiss = "tcp://127.0.0.1:{air.Tnc.KissPort}"
            broadcast = true
            broadcast_format = "packed"
            """).StartAsync();
        var screen = await Tlf.WatchAsync(
            TelnetOf(listener).Port, listener, "K1ABC", n => node.ConsoleAsync($"dx 14025.5 K1ABC {n}"));
        Assert.MatchesRegex(@"14025\.5 +\S? *K1ABC", screen);
        Assert.Contains("GB7DUT>DX:GB7DUT DX spots in dxnode packed format 1", air.User.Log);
        Assert.DoesNotContain("DX de", air.User.Log);
        Assert.AreEqual(0, await listener.StopAsync());
        Assert.MatchesRegex(@"(?s)\nDX de G0SYS: +14025\.5 +K1ABC .*GB7DUT: \d+ packed spots?, 100% of frames", listener.Output);
    }

    [TestMethod]
    public async Task ItServesFiltersAndHistoryAndNeverSendsAByteToTheTnc()
    {
        using var modem = new TcpListener(IPAddress.Loopback, 0);
        modem.Start();
        using var listener = await ListenAsync($"tcp://{modem.LocalEndpoint}");
        using var tnc = await modem.AcceptSocketAsync();
        using var user = await TelnetUser.LogInAsync(TelnetOf(listener), "G9AAA");
        await user.RunAsync("accept/spots on 20m");
        await tnc.SendAsync(UiFrame(" 7025.0  VK9AAA").Concat(UiFrame("14026.0  VK9BBB")).ToArray());
        Assert.DoesNotContain("VK9AAA", await user.ReadUntilAsync("VK9BBB"));
        Assert.Contains("VK9AAA", await user.RunAsync("show/dx on 40m"));
        Assert.Contains("GB7DUT: 2 spots in text", await user.RunAsync("show/heard"));
        await user.RunAsync("dx 14027.0 VK9CCC");

        // A call to the listener's own name must not even be refused.
        await tnc.SendAsync(Convert.FromHexString("C000" + "9C6086829898E0" + "8E846E88AAA861" + "3FC0"));
        await user.RunAsync("show/heard");
        Assert.AreEqual(0, await listener.StopAsync());
        Assert.AreEqual(0, await tnc.ReceiveAsync(new byte[1]));
    }

    private static byte[] UiFrame(string spot) =>
    [
        .. Convert.FromHexString("C000" + "88B040404040E0" + "8E846E88AAA861" + "03F0"),
        .. Encoding.ASCII.GetBytes($"DX de W6XYZ:     {spot}       up {DateTime.UtcNow:HHmm}Z\r"), 0xC0,
    ];

    private static IPEndPoint TelnetOf(ChildProcess listener) => IPEndPoint.Parse(Listening().Match(listener.Output).Value);

    [GeneratedRegex(@"(?<=Telnet listens on )\S+")]
    private static partial Regex Listening();

    private async Task<ChildProcess> ListenAsync(string tnc)
    {
        var listener = new ChildProcess(new ProcessStartInfo(
            NodeProcess.Binary("linux-x64"), ["listen", "--tnc", tnc, "--telnet", "127.0.0.1:0", "--data", data.Path]));
        try
        {
            await listener.WaitForOutputAsync(" is up");
            return listener;
        }
        catch
        {
            listener.Dispose();
            throw;
        }
    }
}
