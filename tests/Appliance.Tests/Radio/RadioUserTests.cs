using System.Text;
using DxNode.Appliance.Tests.Radio.Simulation;
using DxNode.Ax25.Frames;
using DxNode.Engine.Connections;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Tests.Radio;

/// <summary>Stations on plain AX.25 links.</summary>
[TestClass]
public sealed class RadioUserTests : IDisposable
{
    private readonly RadioBench bench = new();

    [TestMethod]
    public void AFaultWhileSendingIsLoggedAndTheRadioTimersGoOn()
    {
        var (node, faults) = (bench.AddNode(), 1);
        node.Radio.Stack.FramePassed += (_, sent, _) =>
            _ = sent && faults-- > 0 ? throw new InvalidOperationException("planted") : 0;
        bench.Hear("G9AAA-1", FrameKind.SABM);
        bench.Run(60);
        Assert.Contains("The radio side (2m) failed inside the node, and carries on: System.InvalidOperationException", node.Log);
        Assert.Contains("GB7DUT>G9AAA-1 RR cmd P", bench.Traffic);
    }

    [TestMethod]
    public void AFaultInOneLinkIsLoggedAndEndsItsSessionAlone()
    {
        var node = bench.AddNode();
        var sysop = node.LogIn();
        bench.Hear("G9AAA-1", FrameKind.SABM);
        bench.Hear("G9BBB-1", FrameKind.SABM);
        node.Radio.Stack.Ports[0].Port.Links[0].Attach(Pid.NetRom, new LineStream(null!, _ => throw new TimeoutException()));
        bench.Hear("G9AAA-1", FrameKind.I, frame => frame with { Pid = Pid.NetRom, Info = "boom\r"u8.ToArray() });
        bench.Run(15);
        Assert.MatchesRegex("link with G9AAA-1 on 2m failed inside the node, and is ended: System.Timeout.*\n   at ", node.Log);
        Assert.Contains("GB7DUT>G9AAA-1 DISC", bench.Traffic);
        Assert.DoesNotContain("G9AAA-1", sysop.Type("who"));
        Assert.Contains("G9BBB-1", sysop.Type("who"));
    }

    [TestMethod]
    public void AStationThatReconnectsAtOnceAlwaysGetsInAndIsListedOnceAndWhenSilentIsPolledAndCleared()
    {
        var sysop = bench.AddNode().LogIn();
        for (var i = 0; i < 20; i++)
        {
            Connect();
            bench.Hear("G9AAA-1", FrameKind.DISC);
        }

        Connect();
        bench.Run(60);
        Connect();
        bench.Run(185);
        Assert.EndsWith("GB7DUT>G9AAA-1 RR cmd P nr=0", bench.Traffic);
        bench.Run(120);
        Assert.DoesNotContain("G9AAA-1", sysop.Type("who"));
        Assert.Contains("no AX.25 links", sysop.Type("show/ax25"));
        Connect();

        void Connect()
        {
            bench.Sent.Clear();
            bench.Hear("G9AAA-1", FrameKind.SABM);
            bench.Run(2);
            Assert.MatchesRegex("UA res F\n.*Hello G9AAA-1", bench.Traffic);
            Acknowledge("G9AAA-1");
            Assert.HasCount(2, sysop.Type("who").Split("G9AAA-1"));
        }
    }

    [TestMethod]
    public void AUserOutlastsHalfAMinuteWithoutTheTnc()
    {
        var node = bench.AddNode();
        var user = bench.AddNode(call: "G9AAA").LogIn();
        user.Type("call 2m gb7dut", 10);
        node.Unplugged = true;
        Assert.DoesNotContain("dxnode 0", user.Type("show/version", 30));
        Assert.Contains("down. The device has gone", node.LogIn().Type("show/ports"));
        node.Unplugged = false;
        Assert.Contains("dxnode 0", user.Read(30));
    }

    [TestMethod]
    public void SpotsForABusyUserWaitALimitedTimeAndThenGoInFullFrames()
    {
        var node = bench.AddNode("[limits]\nspots_per_minute = 1000\nradio_spot_seconds = 3");
        var spotter = node.LogIn();
        bench.Hear("G9AAA", FrameKind.SABM);
        Acknowledge("G9AAA", FrameKind.RNR);
        bench.Sent.Clear();
        for (var i = 0; i < 100; i++)
        {
            spotter.Type($"dx {14001 + i} VK{i}ZZ", i == 96 ? 4 : 0);
        }

        Assert.IsEmpty(bench.Sent);
        bench.Hear("G9AAA", FrameKind.RR, frame => frame with { Role = FrameRole.Response, ReceiveNumber = 2 });
        bench.Run(3);
        var frames = InformationFrames();
        var text = string.Concat(frames.Select(frame => Encoding.ASCII.GetString(frame.Info.Span)));
        Assert.MatchesRegex("^97 spots .*VK97ZZ.*VK98ZZ.*VK99ZZ[^\n]*\r$", text);
        Assert.IsTrue(frames[..^1].TrueForAll(frame => frame.Info.Length == 128), "Lines are packed into full frames.");
    }

    [TestMethod]
    public void ANodeWithoutACallListensButNeverTransmits()
    {
        var sysop = bench.AddNode("digipeat = true\n[netrom]\nalias = \"DX\"", call: "N0CALL").LogIn();
        bench.Hear("G9AAA", FrameKind.SABM, frame => frame with { Destination = Address.Parse("N0CALL") });
        bench.Hear("G9AAA", FrameKind.UI, frame => frame with { Path = [new Hop(Address.Parse("N0CALL"))] });
        Assert.Contains("never transmits", sysop.Type("call 2m g9aaa", 7200));
        Assert.Contains("G9AAA", sysop.Type("show/heard"));
        Assert.DoesNotContain("G9AAA", sysop.Type("who"));
        Assert.IsEmpty(bench.Sent);
    }

    [TestMethod]
    public void AnOutgoingLinkBecomesAConnectionThatCarriesLinesBothWays()
    {
        var dialler = bench.AddNode().Radio.Dialler;
        bench.AddNode(call: "GB7FAR");
        bench.AddNode("digipeat = true", call: "GB7DIG");
        var connection = bench.Run(() => dialler.ConnectAsync(dialler.CallDirect("2M", "gb7far", ["gb7dig"]), default), 20)
            .Result;
        var reader = new Reader();
        connection.Dialogue = reader;
        connection.Send("show/version");
        bench.Run(20);
        Assert.AreEqual("2m via GB7DIG", connection.Peer.Label);
        Assert.StartsWith("Hello GB7DUT", reader.Lines[0]);
        Assert.StartsWith("dxnode ", reader.Lines[^2]);
        connection.Close("done");
        bench.Run(20);
        Assert.EndsWith("GB7FAR>GB7DUT,GB7DIG* UA res F", bench.Traffic);
    }

    [TestMethod]
    public void ACallThatIsNotAnsweredOrIsCancelledSaysSoAndLeavesNoLink()
    {
        var radio = bench.AddNode().Radio;
        Task Dial(CancellationToken token) => radio.Dialler.ConnectAsync(radio.Dialler.CallDirect("2m", "GB7FAR", []), token);
        var failure = bench.Run(() => Dial(default), 300).Exception?.InnerException;
        Assert.AreEqual("the station does not answer", Assert.IsInstanceOfType<RefusalException>(failure).Message);
        Assert.IsTrue(bench.Run(() => Dial(new CancellationToken(canceled: true)), 300).IsCanceled);
        Assert.IsEmpty(radio.Stack.Ports[0].Port.Links);
    }

    [TestMethod]
    public void AStopSaysGoodbyeAndDoesNotWaitLongForASilentUser()
    {
        var node = bench.AddNode();
        bench.Hear("G9AAA", FrameKind.SABM);
        Acknowledge("G9AAA");
        node.Cluster.CloseAll();
        bench.Run(node.Radio.StopAsync, 7);
        Assert.MatchesRegex("(?s)shutting down.*DISC cmd P\nGB7DUT>ID UI", bench.Traffic);
    }

    public void Dispose() => bench.Dispose();

    private List<Frame> InformationFrames() =>
    [
        .. bench.Sent.Select(bytes => FrameCodec.TryDecode(bytes, false, out var frame) ? frame : null!)
            .Where(frame => frame.Kind == FrameKind.I),
    ];

    private void Acknowledge(string call, FrameKind kind = FrameKind.RR)
    {
        bench.Run(3);
        bench.Hear(call, kind, frame =>
            frame with { Role = FrameRole.Response, ReceiveNumber = InformationFrames()[^1].SendNumber + 1 });
    }

    private sealed class Reader : IDialogue
    {
        public List<string> Lines { get; } = [];

        public int LineLimit => 1000;

        public Task HandleLineAsync(byte[] line)
        {
            Lines.Add(Encoding.UTF8.GetString(line));
            return Task.CompletedTask;
        }

        public void HandleOverlongLine() => Assert.Fail("No line is that long.");
    }
}
