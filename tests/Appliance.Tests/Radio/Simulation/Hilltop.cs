using DxNode.Ax25.Channel;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Appliance.Tests.Radio.Simulation;

/// <summary>GB7HIL, whose only link is by radio to GB7UPS, which has the network. G4HIL is on it by telnet.</summary>
internal sealed class Hilltop : IDisposable
{
    /// <param name="hilltopKeys">More keys for the hilltop's link, and further tables.</param>
    /// <param name="upstreamKeys">Likewise for the other end.</param>
    public Hilltop(string hilltopKeys, string upstreamKeys, int baud = 1200, int seed = 1, string way = "ax25://2m/GB7UPS")
    {
        World = new World(seed);
        Air = new Medium(World, ChannelTiming.ForBaud(baud));
        Upstream = new SimulatedNode(World, Air, $"{NetworkFeed.Link}[[link]]\ncall = \"GB7HIL\"\n{upstreamKeys}", "GB7UPS");
        Feed = new NetworkFeed(World, Upstream);
        Node = new SimulatedNode(World, Air, $"[[link]]\ncall = \"GB7UPS\"\nconnect = \"{way}\"\n{hilltopKeys}", "GB7HIL");
        User = new FastTerminal(World, Node, "G4HIL");
    }

    public World World { get; }

    public Medium Air { get; }

    public SimulatedNode Upstream { get; }

    public NetworkFeed Feed { get; }

    public SimulatedNode Node { get; }

    public FastTerminal User { get; }

    /// <summary>The seconds that each spot took to reach the user.</summary>
    public List<double> Delays =>
    [
        .. from line in User.Lines
           where line.Text.StartsWith("DX de ", StringComparison.Ordinal)
           let spotter = line.Text[6..line.Text.IndexOf(':')]
           where Feed.Sent.ContainsKey(spotter)
           select (line.Time - Feed.Sent[spotter]).TotalSeconds,
    ];

    public bool IsLinked => new[] { Node, Upstream }.All(node =>
        node.Cluster.Network.Health.Report().TrueForAll(link => link.Connection is not null));

    public Hilltop Link()
    {
        Assert.IsTrue(World.RunUntil(() => IsLinked, 600), string.Join('\n', Node.Log));
        World.Run(40);
        return this;
    }

    public void Dispose()
    {
        Node.Dispose();
        Upstream.Dispose();
    }
}
