using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Ax25.Streams;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Ax25.Tests.Link;

/// <summary>A link at 1200 baud to a user's TNC, through bit errors and fades.</summary>
[TestClass]
public sealed class NoiseTests
{
    [TestMethod]
    public void NewFramesShrinkWithLossesAndGrowAgain()
    {
        var path = new RadioPath(seed: 1);
        path.Sender.Send(new byte[30_000]);
        path.Air.BitErrorRate = 0.001;
        path.World.Run(300);
        Assert.IsInRange(32, 85, path.LengthsOver(seconds: 300).Average());
        path.Air.BitErrorRate = 0;
        path.World.Run(60);
        Assert.AreEqual(128, path.LengthsOver(seconds: 30).Min());
    }

    [TestMethod]
    public void AFrameThatWasSentTooLongIsCutAndArrivesOnce()
    {
        var path = new RadioPath(seed: 1);
        path.Air.Drop = bytes => bytes.Length > 100;
        var text = path.RandomBytes(128);
        path.Sender.Send(text);
        path.World.Run(60);
        CollectionAssert.AreEqual(text, path.Reader.Received);
        Assert.AreEqual(128, path.Sender.Acknowledged);
    }

    [TestMethod]
    public void AFrameIsNotCutWhileThePeerMayHoldTheOneAfterIt()
    {
        var path = new RadioPath(seed: 1);
        var text = path.RandomBytes(140);
        path.Air.Drop = bytes => bytes.Length > 100 && path.World.Now < TimeSpan.FromMinutes(5);
        path.Sender.Send(text);
        path.World.Run(400);
        CollectionAssert.AreEqual(text, path.Reader.Received);
    }

    [TestMethod]
    public void AFrameIsNotCutOnAnAnswerThatWasDelayed()
    {
        var bench = new Bench(timing: ChannelTiming.ForBaud(1200));
        bench.Command(FrameKind.SABM, poll: true);
        bench.User.Send(new byte[128]);
        for (var denials = 0; denials < 3; denials++)
        {
            bench.World.Run(3);
            bench.Response(FrameKind.RR, 0, final: true);
        }

        bench.TakeSent();
        bench.World.Run(3);
        bench.Response(FrameKind.RR, 0, final: true);
        bench.World.Run(3);
        bench.Response(FrameKind.RR, 1, final: true);
        bench.World.Run(60);
        bench.Expect();
        Assert.AreEqual(128, bench.User.Acknowledged);
    }

    [TestMethod]
    public void ShortMessagesArriveWholeWhileTheNoiseComesAndGoes()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var path = new RadioPath(seed);
            List<byte> sent = [];
            for (var round = 0; round < 12; round++)
            {
                path.Air.BitErrorRate = round % 2 * 0.002;
                var text = path.RandomBytes(round % 2 == 0 ? 2000 : path.World.Random.Next(100, 300));
                sent.AddRange(text);
                path.Sender.Send(text);
                path.World.RunUntil(() => path.Sender.Acknowledged == sent.Count, 1800);
            }

            CollectionAssert.AreEqual(sent, path.Reader.Received, $"Seed {seed}");
        }
    }

    [TestMethod]
    public void AStationThatAnswersIsKeptUntilNothingHasGotThroughForAQuarterOfAnHour()
    {
        var path = new RadioPath(seed: 1);
        path.Air.Drop = bytes => bytes.Length > 20;
        path.Sender.Send(new byte[500]);
        path.World.Run(14 * 60);
        Assert.IsNull(path.Sender.Closed);
        Assert.IsLessThan(0.65 * path.World.Now, path.Air.BusyTime, "Its repeats must keep within the budget.");
        path.World.Run(3 * 60);
        Assert.AreEqual(CloseReason.NoAnswer, path.Sender.Closed);
    }

    [TestMethod]
    [DataRow(110)]
    [DataRow(180)]
    public void AStationThatWasGivenUpInAFadeIsToldWhenThePathIsBack(int seconds)
    {
        var path = new RadioPath(seed: 1);
        path.Air.BitErrorRate = 0.5;
        path.Sender.Send("talk");
        path.World.Run(seconds);
        Assert.AreEqual((CloseReason.NoAnswer, true), (path.Sender.Closed, path.Tnc.IsConnected));
        path.Air.BitErrorRate = 0;
        Assert.IsTrue(path.World.RunUntil(() => !path.Tnc.IsConnected, 30));
        path.World.Run(600);
        Assert.IsNull(path.Node.Port.NextDeadline);
    }

    [TestMethod]
    public void ALateDmDoesNotEndTheStationsNextLink()
    {
        var path = new RadioPath(seed: 1);
        path.Air.BitErrorRate = 0.5;
        path.Sender.Send("talk");
        Assert.IsTrue(path.World.RunUntil(() => path.Sender.Closed is not null, 200));
        path.World.Run(5);
        path.Air.BitErrorRate = 0;
        path.Tnc.Abort();
        var again = new Talker(path.Tnc);
        path.Tnc.Connect(again);
        path.World.Run(600);
        Assert.IsTrue(again is { Connected: true, Closed: null });
    }

    [TestMethod]
    [DataRow(true, "RR res F nr=0 | ")]
    [DataRow(false, "")]
    public void AfterALossOnlyBpqIsSentAFinalThatItHasNotAskedFor(bool isBpq, string final)
    {
        var bench = new Bench(timing: ChannelTiming.ForBaud(1200));
        bench.Command(FrameKind.SABM, poll: true);
        bench.Link.PeerIsBpq = isBpq;
        bench.User.Send("a");
        bench.Expect("UA res F", "I cmd P ns=0 nr=0 \"a\"");
        bench.World.Run(2);
        bench.Response(FrameKind.RR, 0, final: true);
        bench.Expect($"{final}I cmd ns=0 nr=0 \"a\"", "RR cmd P nr=0");
    }

    [TestMethod]
    public void NoTransmissionLastsMuchOverTwentySecondsWhateverIsQueued()
    {
        var world = new World();
        var air = new Medium(world, ChannelTiming.ForBaud(1200));
        var link = new LinkOptions { Paclen = 256, Window = 63 };
        var node = new Station(world, "N0DXC").Join(air, options => options with { Link = link });
        var user = new Station(world, "N0USR").Join(air).Connect("N0DXC");
        world.Run(30);
        node.Callers[0].Send(new byte[20_000]);
        for (var i = 0; i < 100; i++)
        {
            node.Port.SendUnproto(Address.Parse("CQ"), [], Pid.Text, new byte[200]);
        }

        world.Run(900);
        Assert.HasCount(20_000, user.Received);
        Assert.AreEqual(100, air.Log.Count(entry => entry.Bytes.Length == 216));
        Assert.IsInRange(10, 21, air.LongestTransmission.TotalSeconds);
    }

    /// <summary>A node, and a user whose TNC keeps frames that come out of order.</summary>
    private sealed class RadioPath
    {
        public RadioPath(int seed)
        {
            World = new World(seed);
            Air = new Medium(World, ChannelTiming.ForBaud(1200));
            Node = new Station(World, "N0DXC").Join(Air);
            Tnc = new PlainTnc(World, Air, "N0USR", "N0DXC") { KeepsEarlyFrames = true };
            Tnc.Connect(Reader = new Talker(Tnc));
            Assert.IsTrue(World.RunUntil(() => Reader.Connected, 60));
        }

        public World World { get; }

        public Medium Air { get; }

        public Station Node { get; }

        public PlainTnc Tnc { get; }

        public Talker Sender => Node.Callers[0];

        public Talker Reader { get; }

        public byte[] RandomBytes(int count) => [.. Enumerable.Range(0, count).Select(_ => (byte)World.Random.Next())];

        /// <summary>Lets time pass, and returns the lengths of the I frames sent in it.</summary>
        public List<int> LengthsOver(int seconds)
        {
            var before = Node.Handed.Count;
            World.Run(seconds);
            return [.. Node.Handed.Skip(before).Select(entry => entry.Bytes.Length - 16).Where(length => length > 0)];
        }
    }
}
