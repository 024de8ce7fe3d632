using System.Net;
using DxNode.Engine.Bands;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Harness;

/// <summary>A whole engine on a real database file, with its slow work run on the loop.</summary>
internal sealed class TestNode : IDisposable
{
    private readonly NodeSettings settings;
    private Client? console;

    public TestNode(World world, string call, Func<NodeSettings, NodeSettings>? configure)
    {
        World = world;
        settings = new NodeSettings { DataDirectory = Files.Path, Call = call, Sysop = "G0SYS", Locator = "IO91WM" };

        // Most tests put all their users at one address, and none should wait for a hash.
        settings = settings with
        {
            Access = new() { PasswordRounds = 10, PostersPerAddress = 9999, PostsPerAddress = 9999, LoginsPerAddress = 9999 },
        };
        settings = configure?.Invoke(settings) ?? settings;
        Dialler = new FakeDialler(this);
        Cluster = Build();
    }

    public World World { get; }

    public ScratchDirectory Files { get; } = new();

    public FakeDialler Dialler { get; }

    public List<string> Log { get; } = [];

    public ClusterNode Cluster { get; private set; }

    /// <summary>A script's console, which gets only replies.</summary>
    public Client Sysop => console ??= Connect(new Peer(Medium.Batch, "console") { Call = settings.Sysop });

    public Client Connect(Peer peer) => new(World, transport => Cluster.Accept(peer, transport));

    public Client Telnet(string address = "192.0.2.1") =>
        Connect(new Peer(Medium.Telnet, address) { Address = IPAddress.Parse(address) });

    /// <summary>Logs in by telnet and reads the greeting away.</summary>
    public Client LogIn(string call, string address = "192.0.2.1")
    {
        var client = Telnet(address);
        client.Run(call);
        return client;
    }

    public Client CallByRadio(string call) => Connect(new Peer(Medium.Radio, "2m") { Call = call });

    /// <summary>Offers a spot as a link would.</summary>
    public SpotVerdict Spot(double kilohertz, string dx, string by = "W6XYZ", string comment = "", string origin = "GB7FED")
    {
        var time = ClusterTime.StartOfMinute(World.Loop.UtcNow);
        var frequency = new Frequency((long)Math.Round(kilohertz * 1000));
        var spot = new Spot(frequency, Cluster.Atlas.Place(dx), Cluster.Atlas.Place(by), time, comment, origin);
        var verdict = Cluster.Spots.Offer(Cluster.Spots.Classify(spot));
        World.Settle();
        return verdict;
    }

    /// <summary>Stops cleanly and starts again on the same directory.</summary>
    public void Restart(Action? whileDown = null)
    {
        Cluster.CloseAll();
        World.Settle();
        Cluster.Dispose();
        whileDown?.Invoke();
        (Cluster, console) = (Build(), null);
    }

    public void Dispose()
    {
        Cluster.Dispose();
        Files.Dispose();
    }

    private ClusterNode Build()
    {
        var loop = World.Loop;
        var cluster = new ClusterNode(settings, loop, new Workers(loop, loop), new Log(loop, (_, message) => Log.Add(message)));
        cluster.Network.Start(Dialler);
        loop.Spawn(cluster.StartAsync);
        World.Settle();
        return cluster;
    }
}
