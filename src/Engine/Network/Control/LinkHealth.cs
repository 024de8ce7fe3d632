using DxNode.Engine.Connections;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Feeds;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Network.Control;

/// <summary>How much has been dropped on a link for one reason.</summary>
public sealed record DropCount(string Reason, bool IsOutgoing, long Count);

/// <summary>How often a link has gone down since the start, and the last time. The reason may hold an address.</summary>
public sealed record LinkLoss(int Count, DateTime Time, string Reason);

/// <summary>The state of one partner or feed.</summary>
/// <param name="Kind">The partner's program, or <c>feed</c>.</param>
/// <param name="Connection">Null while it is down.</param>
/// <param name="Outlook">While it is down: why, and what happens next. It may hold an address.</param>
public sealed record LinkStatus(string Name, string Kind, Connection? Connection, string Outlook, IReadOnlyList<DropCount> Drops)
{
    public TimeSpan? RoundTrip { get; init; }

    public LinkLoss? Loss { get; init; }

    /// <summary>How long the oldest of what is unsent has waited.</summary>
    internal TimeSpan? Delay { get; init; }

    /// <inheritdoc cref="Backlog.Report"/>
    internal string? Behind { get; init; }

    /// <inheritdoc cref="PackedCodec.BytesSent"/>
    internal (long Packed, long Text)? Packing { get; init; }
}

/// <summary>The links and feeds as figures, for programs.</summary>
public sealed class LinkHealth : ILinkObserver
{
    private readonly Dictionary<string, LinkLoss> losses = [];
    private readonly EventLoop loop;
    private readonly PartnerBook partners;
    private readonly Neighbours neighbours;
    private readonly OutgoingLinks outgoing;
    private readonly IReadOnlyList<Feed> feeds;
    private readonly Drops drops;

    internal LinkHealth(
        EventLoop loop, PartnerBook partners, Neighbours neighbours,
        OutgoingLinks outgoing, IReadOnlyList<Feed> feeds, Drops drops)
    {
        (this.partners, this.neighbours, this.outgoing, this.feeds, this.drops) = (partners, neighbours, outgoing, feeds, drops);
        this.loop = loop;
    }

    public List<LinkStatus> Report()
    {
        var report = new List<LinkStatus>();
        foreach (var partner in partners.All)
        {
            var link = neighbours.Find(partner.Call);
            var outlook = link is null ? outgoing.StateOf(partner.Call) : "in the handshake";
            var (kind, up) = ((link?.Type ?? partner.Type).ToString().ToLowerInvariant(), link is { IsUp: true } ? link : null);
            report.Add(new LinkStatus(partner.Call, kind, up?.Connection, outlook, DropsOn(partner.Call))
            {
                RoundTrip = up?.Pinger.RoundTrip,
                Loss = losses.GetValueOrDefault(partner.Call),
                Delay = up?.Backlog.Delay,
                Behind = up?.Backlog.Report,
                Packing = up is { IsPacked: true, Connection.Codec: PackedCodec codec } ? codec.BytesSent : null,
            });
        }

        report.AddRange(feeds.Select(feed =>
            new LinkStatus(feed.Name, "feed", feed.IsLoggedIn ? feed.Connection : null, feed.State, DropsOn(feed.Name))));
        return report;
    }

    void ILinkObserver.OnUp(Link link) => link.Connection.Closed += reason => losses[link.Call] = new LinkLoss(
        (losses.GetValueOrDefault(link.Call)?.Count ?? 0) + (link.IsRenewed ? 0 : 1), loop.UtcNow, reason);

    private List<DropCount> DropsOn(string name) =>
    [
        .. drops.All.Where(row => row.Link == name).Select(row =>
            new DropCount(LinkReports.Describe(row.Reason), row.Reason >= DropReason.OutputFilter, row.Tally.Count)),
    ];
}
