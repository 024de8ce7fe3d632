using DxNode.Appliance.Radio;
using DxNode.Engine;
using DxNode.Engine.Filters;
using DxNode.Engine.Propagation;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Web.Health;

/// <summary>What MRTG, Prometheus and the health page read. Use it on the loop.</summary>
internal sealed class Gauges
{
    private const long LowestVhfHertz = 30_000_000;

    private readonly EventLoop loop;
    private readonly TimeSpan started;

    public Gauges(ClusterNode node, RadioStack radio, EventLoop loop)
    {
        (Node, Radio, this.loop, started) = (node, radio, loop, loop.Now);
        node.Spots.Accepted += spot =>
        {
            Spots++;
            VhfSpots += spot.Frequency.Hertz >= LowestVhfHertz ? 1 : 0;
        };
    }

    public ClusterNode Node { get; }

    public RadioStack Radio { get; }

    public TimeSpan Uptime => loop.Now - started;

    public DateTime UtcNow => loop.UtcNow;

    /// <summary>Accepted since the start.</summary>
    public long Spots { get; private set; }

    public long VhfSpots { get; private set; }

    public SolarReport? Wwv => Node.SolarReports.Latest(FilterKind.Wwv).FirstOrDefault();

    public WcyReport? Wcy => Node.SolarReports.Latest(FilterKind.Wcy).FirstOrDefault() as WcyReport;
}
