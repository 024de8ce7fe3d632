using System.Text;
using DxNode.Appliance.Radio;
using DxNode.Ax25.Frames;
using DxNode.Engine.Connections;

namespace DxNode.Appliance.Tests.Radio;

[TestClass]
public sealed class NetRomTests : IDisposable
{
    private const string Bpq = "N0BPQ-1";
    private const string OwnAlias = "[netrom]\nalias = \"DUTDX\"\n";

    private static readonly byte[] KeepAlive = Convert.FromHexString("9c6084a0a24062968a8aa09892e0010000000005");

    private readonly RadioBench bench = new();

    [TestMethod]
    public void AKnownNeighbourIsNotGreetedAndItsWelcomeTextIsNoCommand()
    {
        var sysop = bench.AddNode(OwnAlias).LogIn();
        HearNodes();
        bench.Run(60);
        bench.Hear(Bpq, FrameKind.SABM);
        HearWelcome();
        bench.Run(60);
        Assert.EndsWith("UA res F\nGB7DUT>N0BPQ-1 RR res F nr=1", bench.Traffic);
        Assert.DoesNotContain(Bpq, sysop.Type("who"));
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void AStrangerThatOpensAsLinBpqDoesIsGreetedOnlyIfNoPacketFollows(bool packetFollows)
    {
        bench.AddNode(OwnAlias);
        CallAsLinBpq();
        HearWelcome();
        if (packetFollows)
        {
            bench.Hear(Bpq, FrameKind.I, frame => frame with { SendNumber = 1, Pid = Pid.NetRom, Info = KeepAlive });
        }

        bench.Run(15);
        Assert.AreEqual(!packetFollows, bench.Traffic.Contains("Hello N0BPQ-1", StringComparison.Ordinal));
    }

    [TestMethod]
    public void AStrangerThatWasGreetedStopsBeingAUserWithItsFirstPacket()
    {
        var sysop = bench.AddNode(OwnAlias).LogIn();
        bench.Hear(Bpq, FrameKind.SABM);
        Assert.Contains(Bpq, sysop.Type("who", 3));
        bench.Hear(Bpq, FrameKind.I, frame => frame with { ReceiveNumber = 2, Pid = Pid.NetRom, Info = KeepAlive });
        Assert.DoesNotContain(Bpq, sysop.Type("who"));
        Assert.MatchesRegex("N0BPQ-1 +2m +192 +0 +0 connected", sysop.Type("stat/netrom"));
    }

    [TestMethod]
    public void ALinBpqThatCalledAndSaidNothingStopsBeingAUserWithItsBroadcast()
    {
        var sysop = bench.AddNode(OwnAlias).LogIn();
        CallAsLinBpq();
        bench.Run(15);
        Assert.Contains(Bpq, sysop.Type("who"));
        HearNodes();
        Assert.DoesNotContain(Bpq, sysop.Type("who"));
    }

    [TestMethod]
    public void ANeighbourThatCallsTheAliasIsAUser()
    {
        bench.AddNode(OwnAlias);
        HearNodes();
        bench.Hear(Bpq, FrameKind.SABM, frame => frame with { Destination = Address.Parse("DUTDX") });
        bench.Run(5);
        Assert.MatchesRegex("DUTDX>N0BPQ-1 I .*Hello N0BPQ-1", bench.Traffic);
    }

    [TestMethod]
    public void ACircuitToAnAliasBecomesAConnectionAndShowsAtBothEnds()
    {
        var node = bench.AddNode(OwnAlias);
        var far = bench.AddNode("[netrom]\nalias = \"FAR\"", "GB7FAR").LogIn();
        var dialler = node.Radio.Dialler;
        var connection = bench.Run(() => dialler.ConnectAsync(dialler.CallNetRom("far"), default), 30).Result;
        Assert.AreEqual(new Peer(Medium.Radio, "NET/ROM FAR:GB7FAR") { Call = "GB7FAR" }, connection.Peer);
        Assert.MatchesRegex("GB7DUT +GB7DUT +in +connected +4 +0 +0", far.Type("stat/netrom"));
        Assert.MatchesRegex("GB7DUT USER .* NET/ROM", far.Type("who"));
        connection.Close("done");
        bench.Run(30);
        Assert.Contains("There are no circuits", far.Type("stat/netrom"));
    }

    [TestMethod]
    public void TheFirstBroadcastIsRepeatedInPlainKissIfTheTncNeverReportsIt()
    {
        var node = bench.AddNode("ackmode = true\n" + OwnAlias);
        bench.Run(25);
        Assert.Contains("does not answer ACKMODE", node.Log);
        Assert.AreEqual("GB7DUT>NODES UI cmd NODES from DUTDX\nGB7DUT>NODES UI cmd NODES from DUTDX", bench.Traffic);
    }

    [TestMethod]
    public void LockedNeighboursAndRoutesComeFromTheConfiguration()
    {
        var user = bench.AddNode(OwnAlias + """
            [[netrom.neighbour]]
            port = "2m"
            call = "GB7BPQ"
            alias = "#HID"
            path = ["GB7DIG"]
            [[netrom.route]]
            call = "GB7FAR"
            alias = "FAR"
            via = "GB7BPQ"
            quality = 120
            """).LogIn("G9AAA", Medium.Telnet);
        Assert.StartsWith("FAR:GB7FAR\n", user.Type("nodes"));
        Assert.MatchesRegex("FAR:GB7FAR +GB7BPQ +2m +120 +6 locked", user.Type("show/netrom gb7far", 86_400));
        Assert.Contains("Not Allowed", user.Type("show/netrom all"));
        Assert.Contains("no route to nowhere", user.Type("show/netrom nowhere"));
    }

    [TestMethod]
    public void RoutesAreSavedWhenTheyChangeAndNotWhenTheyAreRefreshed()
    {
        var path = bench.AddNode(OwnAlias).File(RouteFile.Name);
        HearNodes();
        bench.Run(20);
        Assert.Contains("2m N0BPQ-1 N0BPQ-1 192 6 BPQA", File.ReadAllText(path));
        File.Delete(path);
        for (var i = 0; i < 10; i++)
        {
            HearNodes();
            bench.Run(1800);
        }

        Assert.IsFalse(File.Exists(path));
    }

    [TestMethod]
    public void WhatIsSoundInADamagedRouteFileIsRestored()
    {
        const string Saved = "gone N0BPQ-1 N0AAA 100 6 AAA\n\0\0\n2m N0BPQ-1 N0BBB 150 4 BBB\n2m N0BPQ-1 N0CCC 1";
        var sysop = bench.AddNode(OwnAlias, prepare: data => File.WriteAllText(Path.Combine(data, RouteFile.Name), Saved))
            .LogIn();
        Assert.MatchesRegex("Obs\nBBB:N0BBB +N0BPQ-1 +2m +150 +4\nG0SYS de", sysop.Type("show/netrom all"));
    }

    public void Dispose() => bench.Dispose();

    private void HearNodes() => bench.Hear(Bpq, FrameKind.UI, frame =>
        frame with { Destination = Address.Parse("NODES"), Pid = Pid.NetRom, Info = (byte[])[0xFF, .. "BPQA  "u8] });

    private void CallAsLinBpq()
    {
        bench.Hear(Bpq, FrameKind.XID, frame => frame with { Info = Convert.FromHexString("82800005030322A486") });
        bench.Hear(Bpq, FrameKind.SABM);
    }

    private void HearWelcome() =>
        bench.Hear(Bpq, FrameKind.I, frame => frame with { Info = Encoding.ASCII.GetBytes("Welcome to the test node\r") });
}
