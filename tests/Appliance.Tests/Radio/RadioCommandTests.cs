using DxNode.Appliance.Radio;
using DxNode.Ax25.Frames;
using DxNode.Engine.Connections;

namespace DxNode.Appliance.Tests.Radio;

[TestClass]
public sealed class RadioCommandTests : IDisposable
{
    private readonly RadioBench bench = new();

    [TestMethod]
    public void AnyUserSeesTheHeardListButNotThePorts()
    {
        var user = bench.AddNode().LogIn("G9AAA", Medium.Telnet);
        for (var i = 0; i < 25; i++)
        {
            bench.Run(60);
            bench.Hear($"G{i}ZZ", FrameKind.UI);
        }

        Assert.MatchesRegex("Via\nG24ZZ +2m +1 14-Mar-2026 1225Z\n(.*\n){19}and 5 more", user.Type("mh"));
        Assert.Contains("G0ZZ", user.Type("show/heard 2m all"));
        Assert.Contains("There is no port '70cm', only 2m", user.Type("show/heard 70cm"));
        foreach (var command in new[] { "show/ports", "show/ax25", "monitor", "capture on", "call 2m g9bbb", "send_nodes" })
        {
            Assert.Contains("Not Allowed", user.Type(command));
        }
    }

    [TestMethod]
    public void LinksShowTheirRoundTripAndRetries()
    {
        var sysop = bench.AddNode().LogIn();
        bench.Hear("G9AAA", FrameKind.SABM);
        bench.Run(4.5);
        bench.Hear("G9AAA", FrameKind.RR, frame => frame with { Role = FrameRole.Response, ReceiveNumber = 2 });
        sysop.Type("dx 14025 ZL9ZZZ", 16);
        Assert.MatchesRegex(@"G9AAA +GB7DUT +in +2\.0 connected +[12]\.\ds +2 +1 +3 +0 2m", sysop.Type("show/ax25"));
        Assert.Contains("resent 0, timeouts 2", sysop.Type("show/ports 2m"));
    }

    [TestMethod]
    public void TheMonitorShowsFramesBothWaysUntilItIsSwitchedOff()
    {
        var node = bench.AddNode();
        var sysop = node.LogIn();
        sysop.Type("monitor");
        bench.Hear("G9AAA", FrameKind.DISC);
        Assert.AreEqual("12:00:01.0 2m RX G9AAA>GB7DUT DISC cmd P\n12:00:01.0 2m TX GB7DUT>G9AAA DM res F\n", sysop.Read(0));
        sysop.Type("monitor off");
        bench.Hear("G9AAA", FrameKind.DISC);
        Assert.AreEqual("", sysop.Read(1));
        Assert.Contains("interactive", node.LogIn(medium: Medium.Batch).Type("monitor"));
    }

    [TestMethod]
    public void TheCaptureKeepsTheNewestFramesWithinItsSize()
    {
        var node = bench.AddNode();
        var sysop = node.LogIn();
        Assert.Contains("from 8 to", sysop.Type("capture on 1"));
        sysop.Type("capture on 8");
        for (var i = 1; i <= 500; i++)
        {
            bench.Hear($"G{i}", FrameKind.UI, frame => frame with { Info = System.Text.Encoding.ASCII.GetBytes($"frame {i}") });
            bench.Run(1);
        }

        Assert.Contains("is off; 500 frames", sysop.Type("capture off"));
        var (newer, older) =
            (File.ReadAllBytes(node.File(FrameCapture.Name)), File.ReadAllBytes(node.File(FrameCapture.OlderName)));
        Assert.IsInRange(4000, 8192, newer.Length + older.Length);
        Assert.IsTrue(newer.AsSpan().EndsWith("frame 500"u8));
        CollectionAssert.AreEqual(older[..24], newer[..24]);
    }

    [TestMethod]
    public void ACaptureThatCannotBeWrittenStopsAndSaysWhy()
    {
        var node = bench.AddNode();
        var sysop = node.LogIn();
        sysop.Type("capture on");
        File.Delete(node.File(FrameCapture.Name));
        Directory.CreateDirectory(node.File(FrameCapture.Name));
        bench.Hear("G9AAA", FrameKind.UI);
        bench.Run(10);
        Assert.Contains("The capture has stopped", node.Log);
        Assert.Contains("The capture cannot start", sysop.Type("capture on"));
    }

    [TestMethod]
    public void ACallPassesLinesBothWaysAndThenGivesThePromptBack()
    {
        var sysop = bench.AddNode().LogIn();
        bench.AddNode(call: "GB7FAR");
        Assert.Contains("*** Connected to GB7FAR\nHello GB7DUT, this is GB7FAR\n", sysop.Type("call 2m gb7far", 10));
        Assert.Contains("connected to GB7FAR", sysop.Type("show/users", 10));
        Assert.Contains("*** Disconnected from GB7FAR: we hung up", sysop.Type("~.", 10));
        Assert.Contains("connected to GB7DUT", sysop.Type("show/users"));
    }

    [TestMethod]
    public void HangingUpAnUnansweredCallGivesThePromptBackAtOnce()
    {
        var sysop = bench.AddNode().LogIn();
        sysop.Type("call 2m g9bbb", 3);
        Assert.MatchesRegex("Disconnected from G9BBB: we hung up\n.* dxnode >", sysop.Type("~."));
        Assert.Contains("connected to GB7DUT", sysop.Type("show/users"));
        Assert.Contains("Calling G9BBB", sysop.Type("call 2m g9bbb"));
        sysop.Type("~.");

        // The end of the old call must not take the console from the next.
        bench.AddNode(call: "GB7FAR");
        Assert.DoesNotContain("G9BBB", sysop.Type("call 2m gb7far", 150));
        Assert.Contains("connected to GB7FAR", sysop.Type("show/users", 10));
    }

    [TestMethod]
    public void ASecondHangUpDoesNotWaitAndALineBetweenTheTwoIsNotLostUnsaid()
    {
        var sysop = bench.AddNode().LogIn();
        bench.AddNode(call: "GB7FAR");
        sysop.Type("call 2m gb7far", 10);
        Assert.MatchesRegex("(?s)is not sent.*we hung up.*connected to GB7DUT", sysop.Type("~.\r\nhello\r\n~.\r\nshow/users"));
    }

    [TestMethod]
    [DataRow("call", "Usage: call")]
    [DataRow("call 2m GB100ABC", "no AX.25 address")]
    [DataRow("call 2m gb7dut", "is this node")]
    [DataRow("call 2m g9bbb via a b c d e f g h i", "at most 8")]
    [DataRow("call far", "does not run NET/ROM\nUsage: call <port> <call>")]
    [DataRow("call 2m g9bbb", "*** Disconnected from G9BBB: the station does not answer")]
    public void ACallThatCannotBeMadeSaysWhy(string command, string expected) =>
        Assert.Contains(expected, bench.AddNode().LogIn().Type(command, 300));

    public void Dispose() => bench.Dispose();
}
