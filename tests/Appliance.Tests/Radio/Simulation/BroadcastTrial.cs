using DxNode.Ax25.Channel;
using DxNode.Ax25.Tests.Simulation;
using DxNode.Engine.Bands;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Tests.Radio.Simulation;

/// <summary>One node that broadcasts and one that overhears it, on a channel that gets one bit in 10,000 wrong.</summary>
internal sealed class BroadcastTrial : IDisposable
{
    private readonly Dictionary<(long, string, string), TimeSpan> offered = [];
    private readonly Dictionary<(long, string, string), TimeSpan> heard = [];
    private readonly InventedSpots spots;

    public BroadcastTrial(int baud, string format, int seed = 1, string settings = "")
    {
        (World, spots) = (new World(seed), new InventedSpots(seed));
        Air = new Medium(World, ChannelTiming.ForBaud(baud))
        {
            Drop = frame => IsFaded || World.Random.NextDouble() > Math.Pow(1 - 1e-4, 8 * (frame.Length + 3)),
        };
        Sender = new SimulatedNode(World, Air, $"broadcast = true\nbroadcast_format = \"{format}\"\n{settings}");
        Listener = new SimulatedNode(World, Air, "overhear = true\nid_minutes = 0", "GB7EAR");
        Listener.Cluster.Spots.Accepted += spot => heard.TryAdd(Key(spot), World.Now);
    }

    public World World { get; }

    public Medium Air { get; }

    public SimulatedNode Sender { get; }

    public SimulatedNode Listener { get; }

    public bool IsFaded { get; set; }

    /// <summary>
    /// When each spot was offered, and the seconds until the listener had it, which are infinite if it never did.
    /// </summary>
    public List<(TimeSpan Offered, double Age)> Fates =>
    [
        .. offered.Select(spot =>
            (spot.Value, heard.TryGetValue(spot.Key, out var at) ? (at - spot.Value).TotalSeconds : double.PositiveInfinity)),
    ];

    /// <summary>Spots that the listener has and that nobody offered.</summary>
    public int Wrong => heard.Keys.Except(offered.Keys).Count();

    /// <summary>Offers spots at random times, and then waits for the last.</summary>
    /// <returns>The part of the spots that arrive within 30 s, and of the time that the transmitter is on.</returns>
    public (double Delivered, double OnAir) Run(double perSecond, int seconds)
    {
        for (var n = 0; n < perSecond * seconds; n++)
        {
            World.After(TimeSpan.FromSeconds(seconds * World.Random.NextDouble()), Offer);
        }

        World.Run(seconds);
        var onAir = Sender.Tnc.OnAir.TotalSeconds / seconds;
        World.Run(40);
        return (Fates.Count(fate => fate.Age <= 30) / (double)offered.Count, onAir);
    }

    public void Dispose()
    {
        Sender.Dispose();
        Listener.Dispose();
    }

    private static (long, string, string) Key(Spot spot) => (spot.Frequency.Hertz, spot.Dx.Call, spot.Spotter.Call);

    private void Offer() => Sender.Run(() =>
    {
        var ((hertz, dx, spotter, comment), atlas) = (spots.Next(), Sender.Cluster.Atlas);
        var time = ClusterTime.StartOfMinute(Sender.Parts.Loop.UtcNow);
        var spot = new Spot(new Frequency(hertz), atlas.Place(dx), atlas.Place(spotter), time, comment, "GB7FED");
        if (Sender.Cluster.Spots.Offer(spot) == SpotVerdict.Accepted)
        {
            offered[Key(spot)] = World.Now;
        }
    });
}
