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
    private readonly List<(Outbox Outbox, SubscriberGroup Group, SpotListener? HidingRepeats)> subscribers = [];
    private readonly Dictionary<(SpotStyle Style, int Variant), byte[]> renderings = [];
    private readonly List<(UserSession Session, SubscriberGroup SubscriberGroup)> faded = [];
    private readonly KeptLines kept;
    private readonly FilterBook filters;
    private readonly SpotFormatter formatter;
    private readonly SpotBroadcasts broadcasts;
    private readonly Atlas atlas;
    private readonly EventLoop loop;

    // The edition of the filters that the groups were made under. Null once a user has come, gone or changed.
    private int? groupedUnder;
    private uint nextSerial = 1;
    private ILookup<string, UserSession> seeingThemselves = Array.Empty<UserSession>().ToLookup(session => session.Call);

    public SpotAudience(
        Roster roster, KeptLines kept, FilterBook filters, SpotFormatter formatter, SpotBroadcasts broadcasts, Atlas atlas,
        EventLoop loop)
    {
        this.loop = loop;
        (this.kept, this.filters, this.formatter, this.broadcasts, this.atlas) = (kept, filters, formatter, broadcasts, atlas);
        Action regroup = Regroup;
        kept.FadedChanged += regroup;
        roster.SessionOpened += session =>
        {
            if (session.IsInteractive)
            {
                session.Connection.Outbox.Dropped = (listeners[session] = new SpotListener(session, filters)).OnSkipped;
                session.SettingsChanged += regroup;
                regroup();
            }
        };
        roster.SessionClosed += session => groupedUnder = listeners.Remove(session) ? null : groupedUnder;
    }

    public void Regroup() => groupedUnder = null;

    /// <summary>Null for a session that gets no live spots.</summary>
    public SpotListener? ListenerOf(UserSession session) => listeners.GetValueOrDefault(session);

    public void Send(SpotArrival arrival)
    {
        var (spot, poster) = (arrival.Spot, arrival.Poster);
        nextSerial = arrival.Serial;
        Prepare();
        nextSerial++;

        // For the poster the spot is the reply to a command, so no backlog may delay or drop it.
        poster?.Connection.Outbox.Add(new OutboxItem(Lane.Reply, Render(spot, SpotStyle.Of(poster))) { Spot = spot });
        foreach (var group in groups.Values)
        {
            group.Item = default;
            if (group.Subscription.Takes(spot) && group.Judge(spot) is var (interest, style)
                && (interest != Interest.None || !broadcasts.Carries(group.Subscription.SparedPort, spot)))
            {
                group.Item = new OutboxItem(Lane.Spot, Render(spot, style))
                {
                    Spot = spot,
                    Interest = interest,
                    Popularity = arrival.Popularity,
                    Serial = arrival.Serial,
                };
            }
        }

        Deliver(except: poster?.Connection.Outbox);
    }

    /// <summary>A user gets a station once, from the weakest hearing that their filter passes.</summary>
    public void SendSkimmed(SkimmedStation station, SkimmedStation? before)
    {
        Prepare();
        var (spots, isTaken) = (new Spot?[station.Hearings.Length], false);
        foreach (var group in groups.Values)
        {
            group.Item = default;
            if ((group.Subscription.SkimmerModes & station.Mode) != 0 && (before is null || group.Pick(before) < 0)
                && group.Pick(station) is >= 0 and var at)
            {
                var spot = spots[at] ??= station.AsSpot(at);
                var (interest, style) = group.Judge(spot);
                group.Item = new(Lane.Spot, Render(spot, style, at)) { Spot = spot, Interest = interest };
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
        foreach (var (session, listener) in listeners)
        {
            var group = GroupOf(listener);
            listener.Record.Begin(nextSerial, group.Subscription);
            subscribers.Add((session.Connection.Outbox, group, listener.Repeats is null ? null : listener));
        }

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
            group = groups[subscription] = new SubscriberGroup(subscription, listener.Watched);
        }

        return group;
    }

    private void Deliver(Outbox? except)
    {
        var now = loop.Now;
        foreach (var (outbox, group, hidingRepeats) in subscribers)
        {
            if (group.Item.Spot is not null && hidingRepeats?.Admits(group.Item, now) != false && outbox != except)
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
}
