using DxNode.Ax25.Channel;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Ax25.Tests.Streams;

/// <summary>What a stream tells its user about the bytes that it has pulled.</summary>
[TestClass]
public sealed class DeliveryTests
{
    private readonly World world = new();
    private readonly Medium air;

    public DeliveryTests() => air = new Medium(world, ChannelTiming.ForBaud(1200));

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void OnlyWhatArrivedBeforeAFadeIsReportedAsAcknowledged(bool byNetRom)
    {
        var (near, far) = Connect(byNetRom);
        near.Send(new byte[1000]);
        world.Run(60);
        air.Drop = _ => true;
        near.Send(new byte[300]);
        Assert.IsTrue(world.RunUntil(() => near.Closed is not null, 3600));
        Assert.AreEqual((1000, 1000), (near.Acknowledged, far.Received.Count));
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void WhatIsDroppedUnsentIsExactlyWhatNeverArrives(bool byNetRom)
    {
        var (near, far) = Connect(byNetRom);
        far.CanReceive = false;
        near.Send("x");
        world.Run(30);
        near.Send(new string('y', 100));
        near.Stream.Close();
        world.Run(10);
        var (pulled, dropped) = (101 - near.Unsent, near.Stream.DropUnsent(near));
        Assert.AreEqual((101, 100), (pulled, dropped));
        near.Send("z");
        far.CanReceive = true;
        Assert.IsTrue(world.RunUntil(() => near.Closed is not null, 300));
        Assert.AreEqual(("xz", 2), (far.Text, near.Acknowledged));
    }

    private (Talker Near, Talker Far) Connect(bool byNetRom)
    {
        var node = new Station(world, "N0DXC", byNetRom ? options => options : null).Join(air);
        world.Run(60);
        var user = new Station(world, "N0USR", byNetRom ? options => options : null).Join(air);
        world.Run(60);
        var near = byNetRom ? user.OpenCircuit("N0DXC") : user.Connect("N0DXC");
        Assert.IsTrue(world.RunUntil(() => near.Connected, 60));
        return (near, node.Callers[0]);
    }
}
