using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Spots;

/// <summary>The ports that send spots to whoever listens, each under a filter of its own.</summary>
public sealed class SpotBroadcasts : ISpotSink
{
    private readonly Dictionary<string, (string Name, FilterInForce Filter, Outbox Outbox)> byPort = [];
    private readonly FilterBook filters;
    private readonly SpotFormatter formatter;
    private readonly EventLoop loop;
    private Limits limits;

    internal SpotBroadcasts(FilterBook filters, SpotFormatter formatter, EventLoop loop, Limits limits) =>
        (this.filters, this.formatter, this.loop, this.limits) = (filters, formatter, loop, limits);

    /// <summary>What a port is called as the owner of filters and as the source of spots. No call looks like it.</summary>
    public static string NameOf(string port) => $"PORT-{port.ToUpperInvariant()}";

    /// <summary>Starts a port's broadcast, and returns the outbox that it pulls from.</summary>
    /// <param name="wake">Called when there is something new to pull.</param>
    public Outbox Open(string port, Action wake)
    {
        var outbox = new Outbox(loop, limits, isSlow: true, wake)
        {
            SkipNotice = count => $"{count} {(count == 1 ? "spot was" : "spots were")} skipped: the channel is too slow for all.",
        };
        var name = NameOf(port);
        byPort.Add(port, (name, new FilterInForce(filters, [new FilterKey(name, FilterKind.Spots)]), outbox));
        return outbox;
    }

    internal void Close(string port)
    {
        if (byPort.Remove(port, out var broadcast))
        {
            broadcast.Outbox.Seal(Lane.Control);
        }
    }

    internal void Apply(Limits next)
    {
        limits = next;
        foreach (var broadcast in byPort.Values)
        {
            broadcast.Outbox.Limits = next;
        }
    }

    /// <summary>The line that a broadcast in text has for a spot.</summary>
    internal string LineOf(Spot spot) => formatter.Live(spot, SpotStyle.Plain);

    /// <summary>Whether a spot is one for the broadcast on a port.</summary>
    internal bool Carries(string? port, Spot spot) =>
        port is not null && byPort.TryGetValue(port, out var broadcast) && spot.Channel != broadcast.Name
        && broadcast.Filter.Passes(spot);

    void ISpotSink.Send(SpotArrival arrival)
    {
        var (spot, line) = (arrival.Spot, (byte[]?)null);
        foreach (var (port, broadcast) in byPort)
        {
            if (Carries(port, spot))
            {
                line ??= Encoding.UTF8.GetBytes(LineOf(spot));
                broadcast.Outbox.AddSpot(new OutboxItem(Lane.Spot, line) { Spot = spot, Popularity = arrival.Popularity });
            }
        }
    }
}
