using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Ax25.Tests.NetRom;

/// <summary>NODES broadcasts on the air.</summary>
[TestClass]
public sealed class NodesAirtimeTests
{
    private readonly World world = new(seed: 1);

    [TestMethod]
    [DataRow(300)]
    [DataRow(1200)]
    public void FiveHundredNodesGoInShortBurstsWithinThePaclenAndTheBudgetAndAreHeardAsOneRound(int baud)
    {
        var air = new Medium(world, ChannelTiming.ForBaud(baud)) { BitErrorRate = 0.00002 };
        var node = NewNode("N0DXC", air);
        world.Run(60);
        var listener = NewNode("N0FAR", air, relay: false);
        world.Run(600);
        var source = node.NetRom!.Table.LockNeighbour(node.Port, Address.Parse("N0BIG"), [], quality: 0);
        for (var n = 0; n < 500; n++)
        {
            node.NetRom.Table.LockRoute(Address.Parse($"N{n}"), $"A{n}", source, 200);
        }

        var (started, busy, answers) = (world.Now, air.BusyTime, listener.Handed.Count);
        node.NetRom.Announce(node.Port, world.Now);
        world.Run(1);
        Assert.IsTrue(world.RunUntil(() => node.Port.BulkUnproto.Count == 0, 1500));
        Assert.IsLessThan(0.63, (air.BusyTime - busy) / (world.Now - started));
        world.Run(30);
        Assert.IsLessThan(7.5, air.LongestTransmission.TotalSeconds, "The first frame and one short burst, with keying.");
        Assert.IsLessThanOrEqualTo(node.Port.Options.Link.Paclen, node.Handed.Max(entry => entry.Bytes.Length - 16));
        Assert.IsGreaterThan(450, listener.NetRom!.Table.Destinations.Count);
        Assert.IsLessThanOrEqualTo(1, listener.Handed.Count - answers, "Its parts were answered as new rounds.");
    }

    [TestMethod]
    [DataRow(5)]
    [DataRow(20)]
    [DataRow(40)]
    public void NodesThatStartCloseTogetherLearnOfEachOtherAndThenFallSilent(int secondsApart)
    {
        var air = new Medium(world, ChannelTiming.ForBaud(1200)) { BitErrorRate = 0.00002 };
        var first = NewNode("N0AAA", air);
        world.Run(secondsApart);
        var second = NewNode("N0BBB", air);
        world.Run(50 - secondsApart);
        Assert.IsNotNull(second.NetRom!.Table.Find(first.Call));
        Assert.IsNotNull(first.NetRom!.Table.Find(second.Call));
        world.Run(1500);
        Assert.IsLessThanOrEqualTo(5, air.Log.Count);
    }

    private Station NewNode(string call, Medium air, bool relay = true) =>
        new Station(world, call, options => options with { Relay = relay }).Join(air);
}
