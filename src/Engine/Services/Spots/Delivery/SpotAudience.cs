using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots.Skimmers;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>
/// Gives a live spot to each user whose filter passes it. It is judged once for each <see cref="Subscription"/> and rendered once
/// for each style, since fetching every user's record from memory would cost a third as much as writing to them.
/// </summary>
internal sealed class SpotAudience : ISpotSink
{
    private readonly Dictionary<UserSession, SpotListener> listeners = [];
    private readonly Dictionary<Subscription, SubscriberGroup> groups = [];
    private readonly List<(Outbox Outbox, SubscriberGroup SubscriberGroup)> subscribers = [];
    private readonly Dictionary<(SpotStyle Style, int Variant), byte[]> renderings = [];
    private readonly List<(UserSession Session, SubscriberGroup SubscriberGroup)> faded = [];
    private readonly KeptLines kept;
    private readonly FilterBook filters;
    private readonly SpotFormatter formatter;
    private readonly SpotBroadcasts broadcasts;
    private readonly Atlas atlas;

    // The edition of the filters that the groups were made under. Null once a user has come, gone or changed.
    private int? groupedUnder;
    private ILookup<string, UserSession> seeingThemselves = Array.Empty<UserSession>().ToLookup(session => session.Call);

    public SpotAudience(
        Roster roster, KeptLines kept, FilterBook filters, SpotFormatter formatter, SpotBroadcasts broadcasts, Atlas atlas)
    {
        (this.kept, this.filters, this.formatter, this.broadcasts, this.atlas) = (kept, filters, formatter, broadcasts, atlas);
        Action regroup = Regroup;
        kept.FadedChanged += regroup;
        roster.SessionOpened += session =>
        {
            if (session.IsInteractive)
            {
                listeners[session] = new SpotListener(session, filters);
                session.SettingsChanged += regroup;
                regroup();
            }
        };
        roster.SessionClosed += session => groupedUnder = listeners.Remove(session) ? null : groupedUnder;
    }

    public void Regroup() => groupedUnder = null;

    public void Send(SpotArrival arrival)
    {
        var (spot, poster) = (arrival.Spot, arrival.Poster);
        Prepare();

        // For the poster the spot is the reply to a command, so no backlog may delay or drop it.
        poster?.Connection.Outbox.Add(new OutboxItem(Lane.Reply, Render(spot, SpotStyle.Of(poster))) { Spot = spot });
        foreach (var (subscription, group) in groups)
        {
            var isTaken = subscription.Takes(spot);
            var isFavoured = isTaken && group.Watches(spot);
            group.Item = isTaken && (isFavoured || !broadcasts.Carries(subscription.SparedPort, spot))
                ? new OutboxItem(Lane.Spot, Render(spot, subscription.Style))
                {
                    Spot = spot,
                    IsFavoured = isFavoured,
                    Popularity = arrival.Popularity,
                }
                : default;
        }

        Deliver(except: poster?.Connection.Outbox);
    }

    /// <summary>A user gets a station once, from the weakest hearing that their filter passes.</summary>
    public void SendSkimmed(SkimmedStation station, SkimmedStation? before)
    {
        Prepare();
        var (spots, isTaken) = (new Spot?[station.Hearings.Length], false);
        foreach (var (subscription, group) in groups)
        {
            group.Item = default;
            if ((subscription.SkimmerModes & station.Mode) != 0 && (before is null || group.Pick(before) < 0)
                && group.Pick(station) is >= 0 and var at)
            {
                var spot = spots[at] ??= station.AsSpot(at);
                var line = Render(spot, subscription.Style, at);
                group.Item = new(Lane.Spot, line) { Spot = spot, IsFavoured = group.Watches(spot) };
                isTaken = true;
            }
        }

        if (isTaken)
        {
            Deliver(except: null);
        }
    }

    /// <summary>For set/seeme, whatever the user's filters say.</summary>
    public void SendReport(SkimmerReport report)
    {
        Prepare();
        foreach (var session in seeingThemselves.Count == 0 ? [] : seeingThemselves[Callsign.Home(report.Spot.Dx.Call)])
        {
            var spot = report.Spot with
            {
                Spotter = report.Spot.Spotter with { Call = report.Skimmer + SkimmerReport.Mark },
                Comment = $"{SkimmerReport.Describe(report.ModeName, report.Spot.Signal)} **SEEME**",
            };
            session.Connection.Outbox.AddSpot(new OutboxItem(Lane.Spot, Render(spot, SpotStyle.Of(session))) { Spot = spot });
        }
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
        faded.Clear();
        subscribers.AddRange(listeners.Select(entry => (entry.Key.Connection.Outbox, GroupOf(entry.Value))));
        faded.AddRange(kept.Faded.Select(session => (session, GroupOf(new SpotListener(session, filters)))));
        seeingThemselves = listeners.Keys.Where(session => session.User.Wants(Preferences.SeeMe))
            .ToLookup(session => Callsign.WithoutSsid(session.Call));
        groupedUnder = filters.Edition;
    }

    private SubscriberGroup GroupOf(SpotListener listener)
    {
        var subscription = listener.Subscribe(atlas.Prefixes);
        if (!groups.TryGetValue(subscription, out var group))
        {
            group = groups[subscription] = new SubscriberGroup(listener.Watched, subscription.Skimmers);
        }

        return group;
    }

    private void Deliver(Outbox? except)
    {
        foreach (var (outbox, group) in subscribers)
        {
            if (group.Item.Spot is not null && outbox != except)
            {
                outbox.AddSpot(group.Item);
            }
        }

        foreach (var (session, group) in faded)
        {
            if (group.Item.IsFavoured)
            {
                kept.Keep(session, group.Item);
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
    private sealed class SubscriberGroup(WatchList? watched, Filter skimmers)
    {
        // A station has up to dozens of hearings, and a filter is paid for as if it were tried once.
        private const int MostStepsForHearings = 20_000;

        private NamedCalls? named;
        private Func<IFilterable, bool>? passes;
        private long lastStep;

        /// <summary>Without a spot if they get nothing.</summary>
        public OutboxItem Item { get; set; }

        public bool Watches(Spot spot) => watched?.Has(spot.Dx) == true;

        public int Pick(SkimmedStation station)
        {
            lastStep = Work.Added + MostStepsForHearings;
            passes ??= hearing => Work.Added <= lastStep && skimmers.Passes(hearing);
            return station.Pick(passes, named ??= new NamedCalls(skimmers.AsCondition()));
        }
    }
}
