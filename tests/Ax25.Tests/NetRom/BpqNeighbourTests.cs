using DxNode.Ax25.Channel;
using DxNode.Ax25.Monitoring;
using DxNode.Ax25.NetRom;
using DxNode.Ax25.Streams;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Ax25.Tests.NetRom;

/// <summary>What we do for LinBPQ's sake, and after a restart.</summary>
[TestClass]
public sealed class BpqNeighbourTests
{
    [TestMethod]
    [DataRow(true, true, true)]
    [DataRow(false, true, false)]
    [DataRow(true, false, false)]
    public void OnTheAirAFullWindowToBpqIsFollowedByAnEmptyRepeatOfAnAcknowledgedPacket(bool bpq, bool onAir, bool expected)
    {
        var bench = new NeighbourBench(timing: onAir ? ChannelTiming.ForBaud(1200) : null);
        bench.Wire.BitErrorRate = onAir ? 0.0001 : 0;
        bench.Send(bench.Request(tail: bpq ? [0x3C, 0] : []));
        bench.World.Run(30);
        bench.User.Send("a");
        bench.World.Run(30);
        bench.Acknowledge(1);
        bench.World.Run(30);
        Assert.HasCount(2, bench.TakeReceived(), "One packet leaves room for more.");
        bench.User.Send(new byte[2000]);
        bench.World.Run(60);
        var packets = bench.TakeReceived().ConvertAll(bytes => Packet.Decode(bytes)!);
        Assert.AreEqual(
            expected ? "1 2 3 4 0-empty" : "1 2 3 4",
            string.Join(' ', packets.Select(packet => $"{packet.SendNumber}{(packet.Data.IsEmpty ? "-empty" : "")}")));
    }

    [TestMethod]
    public void DataForAnUnknownCircuitIsAnsweredWithAResetFromTheAddressAsLinBpqWroteIt()
    {
        var bench = new NeighbourBench();
        bench.Send(Convert.FromHexString("9c6084a0a24062" + "9c6088b0864000" + "19" + "0577" + "0201" + "05" + "0d"));
        Assert.AreEqual(
            "9c6088b0864000" + "9c6084a0a24062" + "19" + "0577" + "0577" + "07",
            Convert.ToHexStringLower(bench.TakeReceived().Single()));
        bench.Send(bench.NewPacket(Opcode.Reset));
        bench.Send(bench.NewPacket(Opcode.DisconnectAck));
        bench.Expect();
    }

    [TestMethod]
    public void AfterARestartTheOldCircuitEndsWithItsNextPacketAndANewOneOpensAtOnce()
    {
        var world = new World(seed: 1);
        var air = new Medium(world, ChannelTiming.ForBaud(1200)) { BitErrorRate = 0.0001 };
        var node = NewNode("N0DXC");
        world.Run(60);
        var far = NewNode("N0FAR");
        world.Run(120);
        var user = far.OpenCircuit("N0DXC");
        Assert.IsTrue(world.RunUntil(() => user.Connected, 60));
        world.Run(10);

        node.Leave();
        node = NewNode("N0DXC");
        node.NetRom!.Restore(far.Call, "FAR", node.Port, far.Call, 192, 6);
        node.NetRom.Announce(node.Port, world.Now);
        world.Run(15);
        Assert.IsFalse(node.Port.Links.Single().Incoming);
        Assert.Contains(">NODES", FrameText.Describe(node.Handed[0].Bytes), "It must be known as a node before it calls.");
        user.Send("show/dx\r");
        var next = far.OpenCircuit("N0DXC");
        world.Run(20);
        Assert.AreEqual((CloseReason.Reset, true), (user.Closed, next.Connected));

        Station NewNode(string call) => new Station(world, call, options => options).Join(air);
    }
}
