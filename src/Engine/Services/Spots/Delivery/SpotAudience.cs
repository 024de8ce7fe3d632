using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>
/// Gives a live spot to each user whose filter passes it. It is judged once for each <see cref="Subscription"/> and rendered once
/// for each style, since fetching every user's record from memory would cost a third as much as writing to them.
/// </summary>
internal sealed class SpotAudience
{
    private readonly Dictionary<UserSession, (FilterInForce Spots, FilterInForce Skimmers)> listeners = [];
    private readonly Dictionary<Subscription, SubscriberGroup> groups = [];
    private readonly List<(Outbox Outbox, SubscriberGroup SubscriberGroup)> subscribers = [];
    private readonly Dictionary<(SpotStyle Style, int Variant), byte[]> renderings = [];
    private readonly FilterBook filters;
    private readonly SpotFormatter formatter;
    private readonly SpotBroadcasts broadcasts;
    private readonly Atlas atlas;

    // The edition of the filters that the subscribers were given out under. Null once a user has come, gone or changed.
    private int? groupedUnder;

    public SpotAudience(Roster roster, FilterBook filters, SpotFormatter formatter, SpotBroadcasts broadcasts, Atlas atlas)
    {
        (this.filters, this.formatter, this.broadcasts, this.atlas) = (filters, formatter, broadcasts, atlas);
        Action regroup = () => groupedUnder = null;
        roster.SessionOpened += session =>
        {
            if (session.IsInteractive)
            {
                listeners[session] =
                    (filters.ForUser(session.Call, FilterKind.Spots), filters.ForUser(session.Call, FilterKind.Skimmers));
                session.SettingsChanged += regroup;
                regroup();
            }
        };
        roster.SessionClosed += session => groupedUnder = listeners.Remove(session) ? null : groupedUnder;
    }

    public void Send(Spot spot, UserSession? poster)
    {
        Prepare();

        // For the poster the spot is the reply to a command, so no backlog may delay or drop it.
        poster?.Connection.Outbox.Add(new OutboxItem(Lane.Reply, Render(spot, SpotStyle.Of(poster))));
        broadcasts.Send(spot);
        foreach (var (subscription, group) in groups)
        {
            var isTaken = subscription.Takes(spot);
            group.IsFavoured = isTaken && group.Watches(spot);
            group.Line = isTaken && (group.IsFavoured || !broadcasts.Carries(subscription.SparedPort, spot))
                ? Render(spot, subscription.Style)
                : null;
        }

        Deliver(spot.Dx.Call, except: poster?.Connection.Outbox);
    }

    /// <param name="variants">One station as several skimmers heard it. A user gets the first that their filter passes.</param>
    public void SendSkimmed(IReadOnlyList<Spot> variants)
    {
        Prepare();
        foreach (var (subscription, group) in groups)
        {
            var at = 0;
            while (at < variants.Count && !subscription.TakesSkimmed(variants[at]))
            {
                at++;
            }

            group.Line = at < variants.Count ? Render(variants[at], subscription.Style, at) : null;
            group.IsFavoured = group.Line is not null && group.Watches(variants[at]);
        }

        Deliver(variants[0].Dx.Call, except: null);
    }

    private void Prepare()
    {
        renderings.Clear();
        if (groupedUnder == filters.Edition)
        {
            return;
        }

        groups.Clear();
        subscribers.Clear();
        foreach (var (session, (spots, skimmers)) in listeners)
        {
            var subscription = Subscription.Of(session, spots.Current, skimmers.Current);
            if (!groups.TryGetValue(subscription, out var group))
            {
                group = groups[subscription] = new(subscription.WatchList.Length > 0 ? new(subscription.WatchList, atlas.Prefixes) : null);
            }

            subscribers.Add((session.Connection.Outbox, group));
        }

        groupedUnder = filters.Edition;
    }

    private void Deliver(string station, Outbox? except)
    {
        foreach (var (outbox, group) in subscribers)
        {
            if (group.Line is { } line && outbox != except)
            {
                outbox.AddSpot(line, station, group.IsFavoured);
            }
        }
    }

    private byte[] Render(Spot spot, SpotStyle style, int variant = 0)
    {
        if (!renderings.TryGetValue((style, variant), out var line))
        {
            var bell = style.Shows(Preferences.Beep) && !style.Cc11 ? "\a\a" : "";
            line = renderings[(style, variant)] = Encoding.UTF8.GetBytes(formatter.Live(spot, style) + bell);
        }

        return line;
    }

    /// <summary>The users of one subscription, and what they get of the spot in hand.</summary>
    private sealed class SubscriberGroup(WatchList? watched)
    {
        public byte[]? Line { get; set; }

        public bool IsFavoured { get; set; }

        public bool Watches(Spot spot) => watched?.Has(spot.Dx) == true;
    }
}
