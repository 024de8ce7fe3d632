using DxNode.Ax25.Frames;
using DxNode.Ax25.Tests.Frames;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Ax25.Tests.Link;

[TestClass]
public sealed class Version22Tests
{
    private const string DirewolfXid = "8280001702022100030386A8220602080008012009020BB80A010A";
    private const string LinBpqXid = "8280001002020021030322A48606020800080107";

    [TestMethod]
    public void AVersion20PortMakesTheCallerFallBackAtOnce()
    {
        var bench = new Bench(options => options with { Link = options.Link with { Version22 = false } });
        bench.Command(FrameKind.SABME, poll: true);
        Offer(bench, LinBpqXid);
        bench.Expect("DM res F", "DM res F");
    }

    [TestMethod]
    public void XidAfterTheConnectIsAnsweredInTheStandardByteOrder()
    {
        var bench = Bench.Connected(extended: true);
        Offer(bench, DirewolfXid);
        Assert.EndsWith("BF" + DirewolfXid.Replace("86A822", "80A822"), Convert.ToHexString(bench.TakeSent().Single()));
    }

    [TestMethod]
    public void XidBeforeTheConnectIsAnsweredInLinBpqsByteOrderWithoutItsCompression()
    {
        var bench = new Bench();
        Offer(bench, LinBpqXid.Replace("82800010", "82800012") + "1000");
        Assert.EndsWith(
            "BF8280001702020021030302A4820602080008010709020BB80A010A", Convert.ToHexString(bench.TakeSent().Single()));
        bench.Command(FrameKind.SABM, poll: true);
        bench.Expect("UA res F");
        Assert.IsTrue(bench.Link.OpenedAsBpqNode);
    }

    [TestMethod]
    public void ThePeersXidLimitsWhatWeSend()
    {
        var bench = Bench.Connected(extended: true);
        Offer(bench, "8280000A" + "630100" + "06020010" + "080102");
        bench.TakeSent();
        bench.User.Send("aabbcc");
        bench.Expect("I cmd ns=0 nr=0 \"aa\"", "I cmd P ns=1 nr=0 \"bb\"");
    }

    [TestMethod]
    [DataRow(FrameKind.DM)]
    [DataRow(FrameKind.FRMR)]
    public void OurCallFallsBackWhenSabmeIsRefused(FrameKind refusal)
    {
        var bench = new Bench();
        bench.Node.Connect("N0USR").Send("hello");
        bench.Expect("SABME cmd P");
        bench.Response(refusal, final: true);
        bench.Expect("SABM cmd P");
        bench.Response(FrameKind.UA, final: true);
        bench.Expect("I cmd P ns=0 nr=0 \"hello\"");
        Assert.IsFalse(bench.Link.Extended);
    }

    [TestMethod]
    public void OurCallFallsBackWhenSabmeIsIgnored()
    {
        var bench = new Bench();
        bench.Node.Connect("N0USR");
        bench.World.Run(11);
        bench.Expect("SABME cmd P", "SABME cmd P", "SABME cmd P", "SABM cmd P");
    }

    [TestMethod]
    public void FramesOfAPeerThatAcceptedSabmeTooLateAreNotMisread()
    {
        var bench = new Bench { Extended = true };
        var caller = bench.Node.Connect("N0USR");
        bench.World.Run(11);
        bench.Response(FrameKind.UA, final: true);
        bench.Info(0, "hello");
        bench.Extended = false;
        bench.Response(FrameKind.UA, final: true);
        bench.Info(0, "hello");
        Assert.AreEqual("hello", caller.Text);
    }

    [TestMethod]
    public void OurCallSendsXidAfterUaAndSurvivesItsRejection()
    {
        var bench = new Bench();
        var caller = bench.Node.Connect("N0USR");
        bench.Expect("SABME cmd P");
        bench.Response(FrameKind.UA, final: true);
        bench.Expect("XID cmd P mod=128 multi-SREJ N1=256 k=32");
        bench.Response(FrameKind.FRMR, final: true, info: [0xBF, 0, 1]);
        caller.Send("hello");
        bench.Expect("I cmd P ns=0 nr=0 \"hello\"");
    }

    [TestMethod]
    public void MissingFramesAreAskedForInOneSrejOnceThatIsAgreed()
    {
        var bench = Bench.Connected(extended: true);
        Offer(bench, DirewolfXid);
        bench.TakeSent();
        LoseTheSecondAndThird(bench, "SREJ res F nr=1 and 2");
    }

    [TestMethod]
    public void MissingFramesAreAskedForOneByOneWithoutXid() =>
        LoseTheSecondAndThird(Bench.Connected(extended: true), "SREJ res F nr=1", "SREJ res nr=2");

    [TestMethod]
    [DataRow(true, new byte[] { 3 << 1 }, "bd")]
    [DataRow(true, new byte[] { 2 << 1 | 1, 4 << 1 | 1 }, "bcde")]
    [DataRow(false, new byte[0], "b")]
    public void SrejSendsOnlyTheFramesThatItNames(bool extended, byte[] list, string expected)
    {
        var bench = Bench.Connected(extended, options => options with { Paclen = 1 });
        bench.User.Send("abcdef");
        bench.TakeSent();
        bench.Response(FrameKind.SREJ, 1, final: true, list);
        Assert.AreEqual(expected, string.Concat(bench.TakeSent().Select(frame => (char)frame[^1])));
        Assert.AreEqual(5, bench.Link.Unacknowledged);
    }

    [TestMethod]
    public void SrejWithoutFAcknowledgesNothing()
    {
        var bench = Bench.Connected(extended: true, options => options with { Paclen = 1 });
        bench.User.Send("abc");
        bench.TakeSent();
        bench.Response(FrameKind.SREJ, 1);
        bench.Expect("I cmd P ns=1 nr=0 \"b\"");
        Assert.AreEqual(3, bench.Link.Unacknowledged);
    }

    [TestMethod]
    public void SegmentsAreJoinedAndABrokenSeriesIsDropped()
    {
        var bench = Bench.Connected(extended: true);
        string[] segments = ["\u0082\u00F0lost", "\0rest", "\u0082\u00F0one ", "\u0001two ", "\0three"];
        for (var i = 0; i < segments.Length; i++)
        {
            bench.Info(i, segments[i], pid: Pid.Segment);
        }

        Assert.AreEqual("one two three", bench.User.Text);
    }

    [TestMethod]
    public void TestIsEchoedWithOrWithoutALink()
    {
        foreach (var bench in new[] { new Bench(), Bench.Connected() })
        {
            bench.Hear(bench.NewFrame(FrameKind.TEST, poll: true) with { Info = "ping"u8.ToArray() });
            bench.Expect("TEST res F \"ping\"");
        }
    }

    [TestMethod]
    public void DirewolfsCapturedSessionIsUnderstood()
    {
        var bench = new Bench(options => options with { Link = options.Link with { Paclen = 1, Window = 1 } });
        foreach (var (direction, bytes, note) in Captures.Read("direwolf-v22"))
        {
            if (direction == "RX")
            {
                bench.Hear(bytes);
            }
            else if (note.Contains(" I cmd", StringComparison.Ordinal))
            {
                // One frame for each that was sent then, so that the caller's acknowledgements fit.
                bench.User.Send(".");
                bench.World.Run(0);
                bench.Hear(new Frame(bench.Node.Call, bench.Link.Remote, FrameKind.RR)
                {
                    Role = FrameRole.Response,
                    Extended = true,
                    PollFinal = true,
                    ReceiveNumber = (int)bench.Link.FramesSent,
                });
            }
        }

        Assert.AreEqual($"sh/dx\r{new string('x', 599)}\r", bench.User.Text);
    }

    private static void Offer(Bench bench, string xid) =>
        bench.Hear(bench.NewFrame(FrameKind.XID, poll: true) with { Info = Convert.FromHexString(xid) });

    private static void LoseTheSecondAndThird(Bench bench, params string[] expected)
    {
        bench.Info(0, "a");
        bench.Info(3, "d");
        bench.Info(4, "e", poll: true);
        bench.Expect(expected);
        bench.Info(1, "b");
        bench.Info(2, "c", poll: true);
        bench.Expect("RR res F nr=5");
        Assert.AreEqual("abcde", bench.User.Text);
    }
}
