using System.Net;
using System.Net.Sockets;

namespace DxNode.EndToEnd.Tests.Radio;

/// <summary>Native binaries joined by AXUDP and BPQ Ethernet on loopback.</summary>
[TestClass]
public sealed class NetworkPortTests
{
    [TestMethod]
    public async Task ACircuitCrossesARelayTheRoutesSurviveARestartAndTsharkDecodesEveryFrame()
    {
        int near = FreeUdpPort(), middleNear = FreeUdpPort(), middleFar = FreeUdpPort(), far = FreeUdpPort();
        using var node = await new NodeProcess(NetRom("DUTDX") + AxUdp("net", near, "GB7MID", middleNear)).StartAsync();
        await node.ConsoleAsync("capture on");
        using var relay = await new NodeProcess(
            NetRom("MID") + AxUdp("near", middleNear, "GB7DUT", near)
                + AxUdp("far", middleFar, "GB7FAR", far), "GB7MID").StartAsync();
        using var other = await new NodeProcess(NetRom("FAR") + AxUdp("net", far, "GB7MID", middleFar), "GB7FAR").StartAsync();
        await node.ConsoleAsync("send_nodes");
        await relay.WaitForReplyAsync("show/netrom", "DUTDX:GB7DUT");
        await relay.WaitForReplyAsync("show/netrom", "FAR:GB7FAR");
        await relay.ConsoleAsync("send_nodes");
        await node.WaitForReplyAsync("show/netrom", "FAR:GB7FAR");
        await CallAsync(node, "far", "NET/ROM DUTDX:GB7DUT");
        var decode = await node.DecodeCaptureAsync();
        foreach (var part in new[] { "routing table frame", "CONNREQ", "CONNACK", "INFOACK", "DISCREQ", "DISCACK" })
        {
            Assert.Contains(part, decode);
        }

        Assert.AreEqual(0, await node.Process.StopAsync());
        await node.StartAsync();
        Assert.MatchesRegex("FAR:GB7FAR +GB7MID +net +144", await node.ConsoleAsync("show/netrom far"));
    }

    [TestMethod]
    public async Task ANodeThatOnlyListensShowsItsUsersWhatAnotherBroadcasts()
    {
        int near = FreeUdpPort(), far = FreeUdpPort();
        using var node = await new NodeProcess(With("broadcast", AxUdp("net", near, "GB7FAR", far))).StartAsync();
        using var other = await new NodeProcess(With("overhear", AxUdp("net", far, "GB7DUT", near)), "GB7FAR").StartAsync();
        await node.WaitForReplyAsync("show/ports", ", up");
        await other.WaitForReplyAsync("show/ports", ", up");
        using var user = await other.LogInAsync("G9TEL");
        await user.RunAsync("set/compact");
        await node.ConsoleAsync("accept/spots port-net on 20m");
        await node.ConsoleAsync("dx 7025 VK9AAA");
        await node.ConsoleAsync("dx 14025 VK9BBB up 2");
        Assert.MatchesRegex(@"^DX de G0SYS: 14025\.0 VK9BBB up 2 [0-9]{4}Z", await user.ReadUntilAsync("\r\n"));

        static string With(string key, string port) => port.Replace("[[port]]", $"[[port]]\n{key} = true");
    }

    [TestMethod]
    [DataRow("netrom://FAR")]
    [DataRow("script:far")]
    [DataRow("ax25://net/GB7FAR")]
    public async Task ClusterNodesThatAreNeighboursLinkAndPassSpots(string target)
    {
        int near = FreeUdpPort(), far = FreeUdpPort();
        var answering = NetRom("FAR") + AxUdp("net", far, "GB7DUT", near) + """
            [[link]]
            call = "GB7DUT"
            from = ["radio"]
            """;

        // The route is locked so that it is there for the first call.
        var calling = NetRom("DUTDX") + AxUdp("net", near, "GB7FAR", far) + $"""
            [[netrom.neighbour]]
            port = "net"
            call = "GB7FAR"
            alias = "FAR"
            [[link]]
            call = "GB7FAR"
            connect = "{target}"
            """;
        using var other = await new NodeProcess(answering, "GB7FAR").StartAsync();
        await other.Process.WaitForOutputAsync(" is up");
        using var node = new NodeProcess(calling);
        var scripts = Directory.CreateDirectory(Path.Combine(node.DataDirectory, "connect")).FullName;
        File.WriteAllText(Path.Combine(scripts, "far"), "connect ax25 netrom_call nr0 gb7dut far\nclient gb7far ax25\n");
        await node.StartAsync();
        using var reader = await other.LogInAsync("G9BBB");
        using var spotter = await node.LogInAsync("G9AAA");
        await node.WaitForReplyAsync("show/configuration", "G9BBB");
        await spotter.RunAsync("dx 14025 ZL9ZZZ over the air");
        await reader.ReadUntilAsync("over the air");
        await reader.RunAsync("dx 7025 VK9ZZZ and back");
        await spotter.ReadUntilAsync("and back");
        var circuits = target.StartsWith("ax25", StringComparison.Ordinal) ? "no circuits" : " in  connected";
        Assert.Contains(circuits, await other.ConsoleAsync("stat/netrom"));
    }

    [TestMethod]
    public async Task AnAxUdpPortAnswersItsPeerAndNobodyElse()
    {
        using var peer = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        using var stranger = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        var port = new IPEndPoint(IPAddress.Loopback, FreeUdpPort());
        using var node = await new NodeProcess(AxUdp("net", port.Port, "N0BPQ-1", PortOf(peer)), "N0DXC").StartAsync();
        await node.Process.WaitForOutputAsync(" is up");
        var sabm = Convert.FromHexString("9C6088B08640E0" + "9C6084A0A24063" + "3F" + "3C4D");
        await stranger.SendAsync(sabm, port);
        await peer.SendAsync((byte[])[.. sabm[..^1], 0], port);
        await node.WaitForReplyAsync("show/ports", "heard 0 frames, 0 bytes; malformed 0, discarded 2");
        await peer.SendAsync(sabm, port);
        var answer = await peer.ReceiveAsync().WaitAsync(ChildProcess.Patience);
        Assert.StartsWith("9C6084A0A24062" + "9C6088B08640E1" + "73", Convert.ToHexString(answer.Buffer));
        Assert.AreEqual(0, stranger.Available);
    }

    [TestMethod]
    public async Task TwoNodesMeetOnBpqEthernetAndTheAliasTakesAPlainConnect()
    {
        const string Port = "[[port]]\nname = \"lan\"\nethernet = \"lo\"\n";
        using var node = await new NodeProcess(Port).StartAsync();
        await node.Process.WaitForOutputAsync("(Ethernet lo) is ");
        if (node.Process.Output.Contains("CAP_NET_RAW", StringComparison.Ordinal))
        {
            Assert.Inconclusive("Raw sockets need the network namespace that tests/run makes.");
        }

        using var other = await new NodeProcess(NetRom("FAR") + Port, "GB7FAR").StartAsync();
        await other.Process.WaitForOutputAsync(" is up");
        await CallAsync(node, "lan far", "lan");
    }

    private static async Task CallAsync(NodeProcess node, string target, string seenAs)
    {
        using var console = node.OpenConsole();
        await console.Input.WriteLineAsync($"call {target}\nwho\nhelp show/dx\nbye");
        await console.WaitForOutputAsync("the station hung up");
        Assert.Contains("Hello GB7DUT, this is GB7FAR", console.Output);
        Assert.MatchesRegex($"GB7DUT USER .* {seenAs}\n", console.Output);
    }

    private static string NetRom(string alias) => $"[netrom]\nalias = \"{alias}\"\n";

    private static string AxUdp(string name, int port, string peer, int peerPort) => $"""
        [[port]]
        name = "{name}"
        axudp = "127.0.0.1:{port}"
        [[port.peer]]
        call = "{peer}"
        address = "localhost:{peerPort}"

        """;

    private static int PortOf(UdpClient client) => ((IPEndPoint)client.Client.LocalEndPoint!).Port;

    private static int FreeUdpPort()
    {
        using var probe = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        return PortOf(probe);
    }
}
