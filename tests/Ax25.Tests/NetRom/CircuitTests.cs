using DxNode.Ax25.Frames;
using DxNode.Ax25.NetRom;
using DxNode.Ax25.Streams;
using DxNode.Ax25.Tests.Frames;

namespace DxNode.Ax25.Tests.NetRom;

[TestClass]
public sealed class CircuitTests
{
    [TestMethod]
    public void BpqsLongConnectRequestIsAcceptedAndItsTailIsNotEchoed()
    {
        var bench = new NeighbourBench();
        bench.Send(bench.Request(window: 7, tail: [0x3C, 0x40]));
        Assert.EndsWith("19" + "0084" + "0101" + "02" + "04", Convert.ToHexString(bench.TakeReceived().Single()));
        Assert.AreEqual("N0USR-7", bench.Node.NetRom!.Circuits.Single().User.ToString());
    }

    [TestMethod]
    public void ARepeatedConnectRequestGetsTheSameAnswerAndTheGreetingAgain()
    {
        var bench = NeighbourBench.Connected();
        bench.User.Send("hello");
        bench.Expect("INFO tx=0 rx=0 \"hello\"");
        bench.Send(bench.Request());
        bench.Expect("CACK mine=01/01", "INFO tx=0 rx=0 \"hello\"");
        Assert.HasCount(1, bench.Node.Callers);
    }

    [TestMethod]
    public void ACallPastTheLimitIsRefusedWithChoke()
    {
        var bench = new NeighbourBench(options => options with { MaxCircuits = 1 });
        bench.Send(bench.Request());
        bench.Send(bench.Request() with { Circuit = new CircuitId(9, 9) });
        bench.Expect("CACK mine=01/01", "CACK mine=00/00 CHOKE");
    }

    [TestMethod]
    public void ACircuitToABpqApplicationTakesItsLongAckAndDataFromTheHostNode()
    {
        var bench = new NeighbourBench();
        var application = Address.Parse("N0APP-5");
        bench.Broadcast(NeighbourBench.Peer, new NodesEntry(application, "APP", NeighbourBench.Peer, 255));
        var caller = bench.Node.OpenCircuit("N0APP-5");
        bench.Expect("CREQ user=G9AAA-7 window=4");
        bench.Send(
            bench.NewPacket(Opcode.ConnectAck) with { Origin = application, SendNumber = 1, Data = new byte[] { 2, 0x19 } });
        bench.Send(bench.Info(0, "hello"));
        Assert.AreEqual("hello", caller.Text);
        Assert.AreEqual(2, bench.Node.NetRom!.Circuits.Single().Window);
    }

    [TestMethod]
    public void OurCallIsRefusedByChokeOrFailsAfterItsRetries()
    {
        var bench = new NeighbourBench();
        var refused = bench.Node.OpenCircuit("N0BPQ-1");
        bench.TakeReceived();
        bench.Send(bench.NewPacket(Opcode.ConnectAck) with { Signals = Signals.Choke });
        Assert.AreEqual(CloseReason.Refused, refused.Closed);
        var unanswered = bench.Node.OpenCircuit("N0BPQ-1");
        bench.World.Run(500);
        Assert.HasCount(4, bench.TakeReceived());
        Assert.AreEqual(CloseReason.NoAnswer, unanswered.Closed);
    }

    [TestMethod]
    public void OnAShortPaclenTheDataIsShortenedAndJoinedWithMore()
    {
        var bench = NeighbourBench.Connected(paclen: 128);
        bench.User.Send(new byte[300]);
        var packets = bench.TakeReceived().ConvertAll(bytes => Packet.Decode(bytes)!);
        Assert.AreEqual(
            "108 More, 108 None, 84 None", string.Join(", ", packets.Select(part => $"{part.Data.Length} {part.Signals}")));
    }

    [TestMethod]
    public void ARelayedPacketGoesWholeWhateverThePaclenWithOneHopLess()
    {
        var bench = new NeighbourBench(paclen: 64);
        var far = new Simulation.Station(bench.World, "N0FAR", options => options).Join(bench.Wire);
        bench.World.Run(1);
        var packet = bench.Info(0, new string('x', Packet.MaxData)) with { Destination = far.Call };
        bench.Send(packet);
        bench.Send(packet with { TimeToLive = 1 });
        var relayed = bench.Node.Handed.Select(entry => entry.Bytes).Single(bytes => bytes.Length > 256);
        CollectionAssert.AreEqual((packet with { TimeToLive = 24 }).Encode(), relayed[16..]);
    }

    [TestMethod]
    public void WithRelayingOffNothingIsPassedOnOrAdvertised()
    {
        var bench = new NeighbourBench(options => options with { Relay = false });
        var far = new Simulation.Station(bench.World, "N0FAR", options => options).Join(bench.Wire);
        bench.World.Run(1);
        bench.Send(bench.Info(0, "x") with { Destination = far.Call });
        bench.World.Run(2000);
        Assert.AreEqual(0, far.NetRom!.Counters.Received);
        Assert.AreEqual("DXC:N0DXC", far.NetRom.Table.Destinations.Single().ToString());
    }

    [TestMethod]
    public void TheWindowAndChokeHoldDataBackWithItsUser()
    {
        var bench = NeighbourBench.Connected();
        bench.User.Send(new byte[10 * Packet.MaxData]);
        Assert.HasCount(4, bench.TakeReceived());
        bench.Acknowledge(4, Signals.Choke);
        bench.World.Run(170);
        bench.Expect();
        Assert.AreEqual(6 * Packet.MaxData, bench.User.Unsent);
        bench.Acknowledge(4);
        Assert.HasCount(4, bench.TakeReceived());
    }

    [TestMethod]
    public void AChokeThatIsNeverReleasedIsProbedAfterTheBusyWait()
    {
        var bench = NeighbourBench.Connected();
        bench.Acknowledge(0, Signals.Choke);
        bench.User.Send("a");
        bench.World.Run(181);
        bench.Expect("INFO tx=0 rx=0 \"a\"");
    }

    [TestMethod]
    public void ABusyUserChokesThePeerAndReleasesIt()
    {
        var bench = NeighbourBench.Connected();
        bench.User.CanReceive = false;
        bench.Send(bench.Info(0, "a"));
        bench.Expect("IACK rx=1 CHOKE");
        bench.User.CanReceive = true;
        bench.Expect("IACK rx=1");
    }

    [TestMethod]
    public void AGapGetsOneNakAndLaterPacketsAreKeptEvenPastTheWindow()
    {
        var bench = NeighbourBench.Connected();
        for (byte number = 1; number < 6; number++)
        {
            bench.Send(bench.Info(number, $"{number}") with { Signals = Signals.More });
        }

        bench.Expect("IACK rx=0 NAK");
        bench.Send(bench.Info(0, "0"));
        bench.Expect("IACK rx=6");
        Assert.AreEqual("012345", bench.User.Text);
    }

    [TestMethod]
    public void NakSendsOnePacketAgainAndATimeoutAllOfThem()
    {
        var bench = NeighbourBench.Connected();
        foreach (var text in new[] { "a", "b", "c" })
        {
            bench.User.Send(text);
            bench.TakeReceived();
        }

        bench.Acknowledge(1, Signals.Nak);
        bench.Expect("INFO tx=1 rx=0 \"b\"");
        bench.World.Run(121);
        bench.Expect("INFO tx=1 rx=0 \"b\"", "INFO tx=2 rx=0 \"c\"");
        bench.World.Run(3 * 120);
        Assert.AreEqual(CloseReason.NoAnswer, bench.User.Closed);
    }

    [TestMethod]
    public void AnIdleCircuitEndsWhenItsNodeIsForgotten()
    {
        var bench = NeighbourBench.Connected();
        bench.World.Run(5 * 1800);
        Assert.IsNull(bench.User.Closed);
        bench.World.Run(1800);
        Assert.AreEqual(CloseReason.NoAnswer, bench.User.Closed);
    }

    [TestMethod]
    public void ALonePacketIsAcknowledgedAfterTheDelay()
    {
        var bench = NeighbourBench.Connected();
        bench.Send(bench.Info(0, "a"));
        bench.Expect();
        bench.World.Run(3);
        bench.Expect("IACK rx=1");
    }

    [TestMethod]
    public void ClosingWaitsForTheLastAcknowledgement()
    {
        var bench = NeighbourBench.Connected();
        bench.User.Send("73");
        bench.User.Stream.Close();
        bench.Expect("INFO tx=0 rx=0 \"73\"");
        bench.Acknowledge(1);
        bench.Expect("DREQ");
        bench.Send(bench.NewPacket(Opcode.DisconnectAck));
        Assert.AreEqual(CloseReason.Closed, bench.User.Closed);
    }

    [TestMethod]
    [DataRow("00840084" + "07", DisplayName = "XRouter and LinBPQ")]
    [DataRow("00000084" + "82", DisplayName = "Linux")]
    public void AResetNamesThePeersCircuitAndClosesIt(string transport)
    {
        var bench = NeighbourBench.Connected();
        bench.Send([.. bench.NewPacket(Opcode.Reset).Encode()[..15], .. Convert.FromHexString(transport)]);
        Assert.AreEqual(CloseReason.Reset, bench.User.Closed);
    }

    [TestMethod]
    [DataRow("9c6084a0a24062968a8aa09892e0190000000005", DisplayName = "KEEPLI")]
    [DataRow("9c6084a0a240629866a4a8a840e00200000000054c335254543a", DisplayName = "L3RTT")]
    [DataRow("ff9c6084a0a2406401001d060042505142009c6088b086406a01001d050044584300", DisplayName = "INP3 routes")]
    public void LinkTrafficOfBpqIsNotAnsweredRoutedOrCounted(string hex)
    {
        var bench = NeighbourBench.Connected();
        bench.Send(Convert.FromHexString(hex));
        bench.World.Run(30);
        bench.Expect();
        var counters = bench.Node.NetRom!.Counters;
        Assert.AreEqual((1, 0, 0), (counters.Received, counters.Relayed, counters.Dropped));
        Assert.IsNull(bench.User.Closed);
    }

    [TestMethod]
    public void ACallerThatNoBroadcastNamesIsAnsweredTheWayItCame()
    {
        var bench = new NeighbourBench();
        bench.Send(bench.Request() with { Origin = Address.Parse("N0FAR") });
        Assert.AreEqual("N0FAR", Packet.Decode(bench.TakeReceived().Single())!.Destination.ToString());
        Assert.AreEqual("N0BPQ-1", bench.Table.Advertise(1).Single().Call.ToString());
    }

    [TestMethod]
    public void LinBpqsCapturedCallReachesAUser()
    {
        var bench = new NeighbourBench();
        foreach (var (_, bytes, _) in Captures.Read("linbpq-plain-neighbour-inp3").Where(line => line.Direction == "RX"))
        {
            if (FrameCodec.TryDecode(bytes, false, out var frame) && frame is { Kind: FrameKind.I, Pid: Pid.NetRom })
            {
                bench.Send(frame.Info.ToArray());
            }
        }

        Assert.AreEqual(("sh/dx\r", CloseReason.ClosedByPeer), (bench.User.Text, bench.User.Closed));
    }

    [TestMethod]
    public void RandomPacketsLeaveTheNodeAbleToTakeACall()
    {
        var random = new Random(2);
        var bench = NeighbourBench.Connected();
        var header = bench.NewPacket(Opcode.Info).Encode();
        for (var i = 0; i < 5000; i++)
        {
            var bytes = new byte[random.Next(1, 40)];
            random.NextBytes(bytes);
            header.AsSpan(0, Math.Min(bytes.Length, random.Next(13, 19))).CopyTo(bytes);
            bench.Send(bytes);
        }

        bench.World.Run(600);
        bench.Send(bench.Request() with { Circuit = new CircuitId(7, 7) });
        Assert.IsTrue(bench.User is { Connected: true, Closed: null });
    }
}
