using DxNode.Appliance.Hosting;
using DxNode.Appliance.Radio;
using DxNode.Engine;
using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Propagation;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Web.Health;

/// <summary>What MRTG, Prometheus and the health page read. Use it on the loop.</summary>
internal sealed class Gauges
{
    private const long LowestVhfHertz = 30_000_000;

    private static readonly string[] Ways = ["telnet", "radio", "web", "console"];

    private readonly EventLoop loop;
    private readonly TimeSpan started;

    public Gauges(ClusterNode node, RadioStack radio, Vitals vitals, EventLoop loop)
    {
        (Node, Radio, Vitals, this.loop, started) = (node, radio, vitals, loop, loop.Now);
        node.Spots.Accepted += spot =>
        {
            Spots++;
            VhfSpots += spot.Frequency.Hertz >= LowestVhfHertz ? 1 : 0;
        };
    }

    public ClusterNode Node { get; }

    public RadioStack Radio { get; }

    public Vitals Vitals { get; }

    public TimeSpan Uptime => loop.Now - started;

    public DateTime UtcNow => loop.UtcNow;

    /// <summary>Accepted since the start.</summary>
    public long Spots { get; private set; }

    public long VhfSpots { get; private set; }

    public SolarReport? Wwv => Node.SolarReports.Latest(FilterKind.Wwv).FirstOrDefault();

    public WcyReport? Wcy => Node.SolarReports.Latest(FilterKind.Wcy).FirstOrDefault() as WcyReport;

    public static string WayOf(Peer peer) =>
        peer.IsSysop ? "console" : peer.Path.IsPublicAir ? "radio" : peer.IsProxied ? "web" : "telnet";

    /// <summary>What the process has sent to storage, in whole pages (proc_pid_io(5)), if the kernel counts that.</summary>
    public static long? BytesWritten()
    {
        try
        {
            return File.ReadLines("/proc/self/io").Select(UserText.FirstWord).Where(line => line.Word == "write_bytes:")
                .Select(line => (long?)long.Parse(line.Remainder)).FirstOrDefault();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Each port's totals since it was opened.</summary>
    public Dictionary<RadioPort, (TimeSpan Sent, TimeSpan Heard)> Airtime() =>
        Radio.Ports.ToDictionary(port => port, port => (port.Port.Airtime.Sent, port.Port.Airtime.Heard));

    public List<(string Name, int Count)> UsersByWay()
    {
        var ways = Node.Roster.Users.ToLookup(session => WayOf(session.Connection.Peer));
        return [.. Ways.Select(way => (way, ways[way].Count()))];
    }
}
