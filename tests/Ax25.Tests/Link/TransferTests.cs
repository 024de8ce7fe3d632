using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Ax25.Tests.Link;

/// <summary>Data on a modulo 8 link.</summary>
[TestClass]
public sealed class TransferTests
{
    [TestMethod]
    public void DataIsPulledOnlyWhenTheWindowOpens()
    {
        var bench = Sending("abcde");
        Assert.AreEqual(2, bench.User.Unsent);
        bench.Response(FrameKind.RR, 3, final: true);
        bench.Expect("I cmd ns=3 nr=0 \"d\"", "I cmd P ns=4 nr=0 \"e\"");
    }

    [TestMethod]
    public void RejSendsEverythingFromItsNumberOnceThoughAFinalFollowsIt()
    {
        var bench = Sending("abc");
        bench.Response(FrameKind.REJ, 1);
        bench.Response(FrameKind.RR, 1, final: true);
        bench.Expect("I cmd ns=1 nr=0 \"b\"", "I cmd P ns=2 nr=0 \"c\"");
        Assert.AreEqual(2, bench.Link.FramesResent);
    }

    [TestMethod]
    public void AFinalThatFollowsTheAcknowledgementDoesNotRepeatTheNextBurst()
    {
        var bench = Sending("abcd");
        bench.Info(0, "x", nr: 3);
        bench.Response(FrameKind.RR, 3, final: true);
        bench.Expect("I cmd P ns=3 nr=1 \"d\"");
    }

    [TestMethod]
    public void T1PollsAndTheAnswerSaysWhatToSendAgain()
    {
        var bench = Sending("abc");
        bench.ExpectAfter(3, "RR cmd P nr=0");
        bench.Response(FrameKind.RR, 2, final: true);
        bench.Expect("I cmd P ns=2 nr=0 \"c\"");
        bench.ExpectAfter(3, "RR cmd P nr=0");
    }

    [TestMethod]
    public void AFrameThatNeverGetsThroughEndsTheLinkThoughPollsAreAnswered()
    {
        var bench = Sending("abc");
        for (var i = 0; i < 100 && bench.User.Closed is null; i++)
        {
            bench.World.Run(4);
            bench.Response(FrameKind.RR, 0, final: true);
        }

        Assert.AreEqual(CloseReason.NoAnswer, bench.User.Closed);
    }

    [TestMethod]
    public void RnrStopsUsAndTheBusyPeerIsPolledUntilItIsReady()
    {
        var bench = Sending("abcd");
        bench.Response(FrameKind.RNR, 2, final: true);
        bench.ExpectAfter(18, "RR cmd P nr=0");
        Assert.AreEqual(1, bench.User.Unsent);
        bench.Response(FrameKind.RR, 2, final: true);
        bench.Expect("I cmd ns=2 nr=0 \"c\"", "I cmd P ns=3 nr=0 \"d\"");
    }

    [TestMethod]
    public void AnAcknowledgementWaitsForT2UnlessItIsAskedForOrDataCarriesIt()
    {
        var bench = Bench.Connected(adjust: options => options with { T2 = TimeSpan.FromSeconds(2) });
        bench.Info(0, "a");
        bench.World.Run(1);
        bench.Info(1, "b");
        bench.ExpectAfter(2, "RR res nr=2");
        bench.Info(2, "c", poll: true);
        bench.Expect("RR res F nr=3");
        bench.Info(3, "d");
        bench.User.Send("x");
        bench.World.Run(2.5);
        bench.Expect("I cmd P ns=0 nr=4 \"x\"");
    }

    [TestMethod]
    public void OneGapGetsOneRej()
    {
        var bench = Bench.Connected();
        bench.Info(0, "a");
        bench.Info(2, "c");
        bench.Info(3, "d", poll: true);
        bench.Info(4, "e", poll: true);
        bench.Expect("REJ res F nr=1", "RR res F nr=1");
        bench.Info(1, "b");
        bench.Info(1, "b", poll: true);
        bench.Expect("RR res F nr=2");
        Assert.AreEqual("ab", bench.User.Text);
    }

    [TestMethod]
    public void ABusyUserSaysRnrAndReleasesThePeerWhenItIsReady()
    {
        var bench = Bench.Connected();
        bench.User.CanReceive = false;
        bench.Info(0, "a", poll: true);
        bench.Expect("RNR res F nr=1");
        bench.User.CanReceive = true;
        bench.Expect("RR res nr=1");
    }

    [TestMethod]
    public void APeerThatIgnoresRnrCannotFillUsUp()
    {
        var bench = Bench.Connected();
        bench.User.CanReceive = false;
        for (var i = 0; i < 1000; i++)
        {
            bench.Info(i % 8, "a");
        }

        Assert.HasCount(32, bench.User.Received);
    }

    [TestMethod]
    public void DataOfAnotherProtocolIsAcknowledgedAndDropped()
    {
        var bench = Bench.Connected();
        bench.Info(0, "ip", poll: true, pid: 0xCC);
        bench.Expect("RR res F nr=1");
        Assert.IsEmpty(bench.User.Received);
    }

    private static Bench Sending(string text)
    {
        var bench = Bench.Connected(adjust: options => options with { Paclen = 1, Window = 3 });
        bench.User.Send(text);
        bench.Expect("I cmd ns=0 nr=0 \"a\"", "I cmd ns=1 nr=0 \"b\"", "I cmd P ns=2 nr=0 \"c\"");
        return bench;
    }
}
