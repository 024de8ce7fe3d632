using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Ax25.Streams;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Ax25.Tests.Link;

/// <summary>Opening, closing and resetting links.</summary>
[TestClass]
public sealed class SetUpTests
{
    [TestMethod]
    public void ARepeatedSabmKeepsTheSessionAndSendsTheGreetingAgain()
    {
        var bench = Bench.Connected();
        bench.User.Send("hello");
        bench.Expect("I cmd P ns=0 nr=0 \"hello\"");
        bench.Command(FrameKind.SABM, poll: true);
        bench.Expect("UA res F", "I cmd P ns=0 nr=0 \"hello\"");
        Assert.HasCount(1, bench.Node.Callers);
    }

    [TestMethod]
    public void ASabmOnALinkInUseEndsTheOldSessionAndStartsANewOne()
    {
        var bench = Bench.Connected();
        bench.Info(0, "old", poll: true);
        bench.Command(FrameKind.SABM, poll: true);
        bench.Info(0, "new", poll: true);
        bench.Expect("RR res F nr=1", "UA res F", "RR res F nr=1");
        Assert.AreEqual(CloseReason.Reset, bench.Node.Callers[0].Closed);
        Assert.AreEqual("new", bench.Node.Callers[1].Text);
    }

    [TestMethod]
    public void WithNoLinkCommandsGetDmAndResponsesGetNothing()
    {
        var bench = new Bench();
        bench.Command(FrameKind.RR, poll: true);
        bench.Command(FrameKind.DISC, poll: true);
        bench.Info(0, "text");
        bench.Expect("DM res F", "DM res F", "DM res F");
        bench.Response(FrameKind.RR, final: true);
        bench.Response(FrameKind.DM, final: true);
        bench.Response(FrameKind.UA, final: true);
        bench.Command(FrameKind.UI);
        bench.Expect();
    }

    [TestMethod]
    public void ACallerIsRefusedByTheHostOrPastTheLimit()
    {
        var bench = new Bench(options => options with { MaxLinks = 1 });
        bench.Node.Accepts = false;
        bench.Command(FrameKind.SABM, poll: true);
        bench.Node.Accepts = true;
        bench.Command(FrameKind.SABM, poll: true);
        bench.Hear(bench.NewFrame(FrameKind.SABM, poll: true) with { Source = Address.Parse("G9BBB") });
        bench.Expect("DM res F", "UA res F", "N0DXC>G9BBB DM res F");
    }

    [TestMethod]
    public void TheAliasAnswersUnderItsOwnNameAndOtherSsidsAreNotOurs()
    {
        var bench = new Bench(options => options with { Alias = Address.Parse("DXC") });
        bench.Hear(bench.NewFrame(FrameKind.SABM, poll: true) with { Destination = Address.Parse("N0DXC-1") });
        bench.Hear(bench.NewFrame(FrameKind.SABM, poll: true) with { Destination = Address.Parse("DXC") });
        bench.Expect("DXC>N0USR UA res F");
    }

    [TestMethod]
    public void AFrameCountsOnlyOnceEveryDigipeaterHasRepeatedIt()
    {
        var bench = new Bench();
        Address first = Address.Parse("DIGI-1"), second = Address.Parse("DIGI-2");
        var sabm = bench.NewFrame(FrameKind.SABM, poll: true);
        bench.Hear(sabm with { Path = [new(first), new(second)] });
        bench.Hear(sabm with { Path = [new(first, true), new(second)] });
        bench.Expect();
        bench.Hear(sabm with { Path = [new(first, true), new(second, true)] });
        bench.Expect("N0DXC>N0USR,DIGI-2,DIGI-1 UA res F");
    }

    [TestMethod]
    public void ClosingFirstSendsWhatIsQueuedAndWaitsForItsAcknowledgement()
    {
        var bench = Bench.Connected(adjust: options => options with { Paclen = 3, Window = 1 });
        bench.User.Send("73 bye");
        bench.User.Stream.Close();
        bench.Expect("I cmd P ns=0 nr=0 \"73 \"");
        bench.Response(FrameKind.RR, 1, final: true);
        bench.Expect("I cmd P ns=1 nr=0 \"bye\"");
        bench.Response(FrameKind.RR, 2, final: true);
        bench.Expect("DISC cmd P");
        bench.Response(FrameKind.UA, final: true);
        Assert.AreEqual(CloseReason.Closed, bench.User.Closed);
        Assert.IsEmpty(bench.Node.Port.Links);
    }

    [TestMethod]
    public void ClosingGivesUpOnAPeerThatStaysBusy()
    {
        var bench = Bench.Connected();
        bench.Response(FrameKind.RNR);
        bench.User.Send("73");
        bench.User.Stream.Close();
        while (bench.User.Closed is null && bench.World.Now < TimeSpan.FromMinutes(15))
        {
            bench.World.Run(2);
            bench.Response(FrameKind.RNR, final: true);
        }

        Assert.AreEqual(CloseReason.Stalled, bench.User.Closed);
    }

    [TestMethod]
    public void AnUnansweredCallGoesOutN2TimesAndThenFails()
    {
        var bench = new Bench();
        var caller = bench.Node.Connect("N0USR", version22: false);
        bench.World.Run(600);
        bench.Expect([.. Enumerable.Repeat("SABM cmd P", 10)]);
        Assert.AreEqual(CloseReason.NoAnswer, caller.Closed);
        Assert.IsNull(bench.Node.Port.NextDeadline, "An idle port has nothing to wake for.");
    }

    [TestMethod]
    public void DmRefusesOurCall()
    {
        var bench = new Bench();
        var caller = bench.Node.Connect("N0USR", version22: false);
        bench.Expect("SABM cmd P");
        bench.Response(FrameKind.DM, final: true);
        Assert.AreEqual(CloseReason.Refused, caller.Closed);
    }

    [TestMethod]
    public void CallsThatCrossMakeOneLink()
    {
        var bench = new Bench();
        var caller = bench.Node.Connect("N0USR");
        bench.Command(FrameKind.SABM, poll: true);
        bench.Response(FrameKind.UA, final: true);
        bench.Info(0, "hello");
        Assert.AreEqual("hello", caller.Text);
        Assert.IsEmpty(bench.Node.Callers);
    }

    [TestMethod]
    public void FrmrResetsTheLinkInItsOwnModuloAndTheCallerGetsANewSession()
    {
        var bench = Bench.Connected(extended: true);
        bench.Response(FrameKind.FRMR, info: [0, 0, 8]);
        bench.Expect("SABME cmd P");
        bench.Response(FrameKind.UA, final: true);
        Assert.AreEqual(CloseReason.Reset, bench.Node.Callers[0].Closed);
        Assert.IsTrue(bench.Node.Callers[1].Connected);
    }

    [TestMethod]
    public void OneImpossibleAcknowledgementIsIgnoredButAPeerThatInsistsIsReset()
    {
        var bench = Bench.Connected();
        bench.Command(FrameKind.RR, 5, poll: true);
        bench.Expect("RR res F nr=0");
        bench.Response(FrameKind.RR, 5);
        bench.Response(FrameKind.RR, 5);
        bench.Expect("SABM cmd P");
        Assert.AreEqual(CloseReason.Reset, bench.Node.Callers[0].Closed);
    }

    [TestMethod]
    public void AnUnknownCommandIsRejectedWithFrmr()
    {
        var bench = Bench.Connected();
        bench.Command((FrameKind)0x23, poll: true);
        bench.Expect("FRMR res F 330001");
    }

    [TestMethod]
    public void ASilentLinkIsPolledAndThenCleared()
    {
        var bench = Bench.Connected();
        bench.ExpectAfter(180, "RR cmd P nr=0");
        bench.Response(FrameKind.RR, final: true);
        bench.ExpectAfter(180, "RR cmd P nr=0");
        bench.World.Run(120);
        bench.Expect([.. Enumerable.Repeat("RR cmd P nr=0", 9), "DM res"]);
        Assert.AreEqual(CloseReason.NoAnswer, bench.User.Closed);
    }

    [TestMethod]
    public void ACallDuringOurOwnDisconnectIsTakenAtOnce()
    {
        var bench = Bench.Connected();
        bench.User.Stream.Abort();
        bench.Expect("DISC cmd P");
        bench.Command(FrameKind.SABM, poll: true);
        bench.Expect("UA res F");
        Assert.AreEqual(LinkState.Connected, bench.Link.State);
    }

    [TestMethod]
    public void AVersion1StationIsServed()
    {
        var bench = new Bench();
        bench.Hear(bench.NewFrame(FrameKind.SABM, poll: true) with { Role = FrameRole.Unmarked });
        bench.User.Send("hello");
        bench.Expect("UA res F", "I cmd P ns=0 nr=0 \"hello\"");
        bench.Hear(bench.NewFrame(FrameKind.RR, 1, poll: true) with { Role = FrameRole.Unmarked });
        bench.Expect();
        Assert.AreEqual(0, bench.Link.Unacknowledged);
    }
}
