using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Ax25.Tests.Link;

/// <summary>What a port does for all its links: airtime, turns, identification, digipeating.</summary>
[TestClass]
public sealed class PortTests
{
    [TestMethod]
    public void T1RunsFromTheEndOfOurOwnTransmission()
    {
        // Seven frames of 256 bytes take 13.3 s at 1200 baud, and getting on the air 0.75 s.
        var bench = SendingLongBurst();
        bench.ExpectAfter(0.75 + 13.27 + 5, "RR cmd P nr=0");
    }

    [TestMethod]
    public void T1StandsStillWhileOthersUseTheChannel()
    {
        var bench = SendingLongBurst();
        bench.World.Run(17);
        bench.Hear(new Frame(Address.Parse("CQ"), Address.Parse("G9BBB"), FrameKind.UI) { Info = new byte[256] });
        bench.ExpectAfter(2.02 + 0.3 + 1.9, "RR cmd P nr=0");
    }

    [TestMethod]
    public void AnswersThatComeBeforeABurstCanHaveLeftDoNotHaveItSentAgain()
    {
        var bench = SendingLongBurst();
        for (var i = 0; i < 10; i++)
        {
            bench.World.Run(0.2);
            bench.Response(FrameKind.RR, final: true);
        }

        bench.Expect();
    }

    [TestMethod]
    public void InAckModeT1RunsFromTheTncsReport()
    {
        var bench = SendingLongBurst(ackMode: true);
        bench.Node.Port.OnTransmitted(1, bench.World.Now);
        bench.World.Run(25);
        bench.Node.Port.OnTransmitted(8, bench.World.Now);
        bench.Node.RequestAdvance();
        bench.ExpectAfter(5, "RR cmd P nr=0");
    }

    [TestMethod]
    public void ATncThatSwallowsAckModeFramesIsNoticedAndGetsPlainOnes()
    {
        var world = new World();
        var air = new Medium(world, ChannelTiming.ForBaud(1200));
        var node = new Station(world, "N0DXC") { DropsAckMode = true }.Join(air, options => options with { AckMode = true });
        var caller = new Station(world, "N0USR").Join(air).Connect("N0DXC");
        Assert.IsTrue(world.RunUntil(() => caller.Connected, 60));
        Assert.IsTrue(node.AckModeUnsupported);
    }

    [TestMethod]
    public void TheTncGetsOneBurstAtATimeAndLinksTakeTurns()
    {
        var bench = new Bench(timing: ChannelTiming.ForBaud(1200));
        string[] calls = ["G9AAA", "G9BBB", "G9CCC"];
        foreach (var call in calls)
        {
            bench.Hear(bench.NewFrame(FrameKind.SABM, poll: true) with { Source = Address.Parse(call) });
        }

        bench.World.Run(5);
        bench.TakeSent();
        bench.Node.Callers.ForEach(caller => caller.Send(new byte[4000]));
        List<string> turns = [];
        for (var i = 0; i < 6; i++)
        {
            var burst = bench.TakeSent().ConvertAll(bytes => FrameCodec.TryDecode(bytes, false, out var frame) ? frame : null!);
            Assert.HasCount(4, burst);
            turns.Add(burst.Select(frame => frame.Destination.Call).Distinct().Single());
            bench.World.Run(5.5);
            bench.Hear(burst[3].Reply(FrameKind.RR) with { ReceiveNumber = (burst[3].SendNumber + 1) % 8 });
        }

        CollectionAssert.AreEquivalent(calls, turns[..3]);
        CollectionAssert.AreEqual(turns[..3], turns[3..]);
    }

    [TestMethod]
    public void ThePortIdentifiesAtItsIntervalAndWhenItGoesOffTheAir()
    {
        var bench = new Bench(options => options with { IdInterval = TimeSpan.FromMinutes(10), IdText = "DX"u8.ToArray() });
        bench.ExpectAfter(600, "N0DXC>ID UI cmd \"DX\"");
        bench.ExpectAfter(600, "N0DXC>ID UI cmd \"DX\"");
        bench.Command(FrameKind.SABM, poll: true);
        bench.Node.Port.Shutdown(bench.World.Now);
        bench.Expect("UA res F", "DISC cmd P", "N0DXC>ID UI cmd \"DX\"");
    }

    [TestMethod]
    [DataRow(true, "N0USR>CQ,DIGI*,N0DXC*,FAR UI cmd")]
    [DataRow(false, null)]
    public void AFrameIsRepeatedOnlyWhenDigipeatingIsOnAndItIsOurTurn(bool digipeat, string? expected)
    {
        var bench = new Bench(options => options with { Digipeat = digipeat });
        Hop before = new(Address.Parse("DIGI")), us = new(bench.Node.Call), after = new(Address.Parse("FAR"));
        var frame = bench.NewFrame(FrameKind.UI) with { Destination = Address.Parse("CQ") };
        bench.Hear(frame with { Path = [before, us, after] });
        bench.Hear(frame with { Path = [before with { Repeated = true }, us, after] });
        bench.Hear(frame with { Path = [before with { Repeated = true }, us with { Repeated = true }, after] });
        bench.Expect(expected is null ? [] : [expected]);
    }

    [TestMethod]
    public void TheHeardListKeepsTheLatestStations()
    {
        var bench = new Bench();
        for (var i = 0; i < 300; i++)
        {
            bench.World.Run(1);
            bench.Hear(bench.NewFrame(FrameKind.UI) with { Source = Address.Parse($"G{i}"), Path = [new(Bench.Peer, true)] });
        }

        var heard = bench.Node.Port.Heard.Stations.ToList();
        Assert.HasCount(HeardList.Capacity, heard);
        Assert.AreEqual(new HeardStation(Address.Parse("G299"), Bench.Peer, 1, bench.World.Now), heard[0]);
        Assert.AreEqual("G100", heard[^1].Call.ToString());
    }

    [TestMethod]
    public void AFloodOfPollsCannotFillTheTnc()
    {
        var bench = new Bench(timing: ChannelTiming.ForBaud(1200));
        for (var i = 0; i < 2000; i++)
        {
            bench.Command(FrameKind.DISC, poll: true);
        }

        Assert.IsLessThan(TimeSpan.FromSeconds(31), bench.Node.Port.Airtime.Backlog(bench.World.Now));
        Assert.IsGreaterThan(1500, bench.Node.Port.Counters.Dropped);
    }

    [TestMethod]
    public void RandomFramesLeaveThePortAbleToTakeACall()
    {
        var random = new Random(1);
        var bench = new Bench(options => options with { Digipeat = true });
        var header = FrameCodec.Encode(bench.NewFrame(FrameKind.UA))[..^1];
        for (var i = 0; i < 30_000; i++)
        {
            byte[] bytes = [.. header, .. new byte[random.Next(8)]];
            random.NextBytes(bytes.AsSpan(random.Next(20) == 0 ? 0 : header.Length));
            bytes[6] ^= (byte)(random.Next(2) << 7);
            bytes[13] ^= (byte)(random.Next(2) << 7);
            bench.Hear(bytes);
            bench.Node.Callers.LastOrDefault()?.Send("x");
            bench.World.Run(random.NextDouble());
        }

        bench.World.Run(600);
        Assert.IsEmpty(bench.Node.Port.Links);
        bench.TakeSent();
        bench.Command(FrameKind.SABM, poll: true);
        bench.Expect("UA res F");
    }

    private static Bench SendingLongBurst(bool ackMode = false)
    {
        var link = new LinkOptions { Paclen = 256, Window = 7 };
        var bench = new Bench(options => options with { Link = link, AckMode = ackMode }, ChannelTiming.ForBaud(1200));
        bench.Node.Off = true;
        bench.Command(FrameKind.SABM, poll: true);
        bench.World.Run(5);
        bench.User.Send(new byte[7 * 256]);
        Assert.HasCount(8, bench.TakeSent());
        return bench;
    }
}
