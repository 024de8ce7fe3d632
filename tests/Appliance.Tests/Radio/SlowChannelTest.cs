using DxNode.Appliance.Tests.Radio.Simulation;
using DxNode.Ax25.Channel;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Appliance.Tests.Radio;

/// <summary>Gives each test a 1200 baud channel, for a node that it starts.</summary>
public abstract class SlowChannelTest : IDisposable
{
    private readonly List<SimulatedNode> nodes = [];

    protected SlowChannelTest() => Air = new Medium(World, ChannelTiming.ForBaud(1200));

    internal World World { get; } = new(seed: 1);

    internal Medium Air { get; }

    internal SimulatedNode Node => nodes[0];

    public void Dispose()
    {
        nodes.ForEach(node => node.Dispose());
        GC.SuppressFinalize(this);
    }

    internal SimulatedNode Start(
        string settings = "", string call = "GB7DUT", Medium? air = null, Machine? machine = null, string nodeKeys = "")
    {
        nodes.Add(new SimulatedNode(World, air ?? Air, settings, call, machine, nodeKeys: nodeKeys));
        return nodes[^1];
    }

    internal SimulatedUser Connect(string call, Station? station = null)
    {
        var user = new SimulatedUser(World, station ?? new Station(World, call).Join(Air), call);
        Assert.IsTrue(World.RunUntil(() => user.IsGreeted, 300), $"{call} is not greeted.");
        World.Run(5);
        return user;
    }

    /// <summary>Starts ten spots a second.</summary>
    internal SpotFlood Flood(double seconds)
    {
        var flood = new SpotFlood(World, (dx, comment) => Node.Spot(dx, comment));
        flood.Start(10, seconds);
        return flood;
    }

    /// <summary>Lets time pass, with a command every half minute, and returns the longest wait for an answer.</summary>
    internal double KeepAsking(SimulatedUser user, int seconds)
    {
        for (var passed = 0; passed < seconds; passed += 30)
        {
            user.Ask();
            World.Run(30);
        }

        Assert.IsTrue(World.RunUntil(() => !user.AwaitsReply, 60), "A command is not answered.");
        return user.ReplyTimes.Max();
    }
}
