using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>Gives a live spot to each user whose filter passes it. Each distinct rendering is made once.</summary>
internal sealed class SpotAudience
{
    private readonly Dictionary<UserSession, Listener> listeners = [];
    private readonly Dictionary<(SpotStyle Style, int Variant), byte[]> renderings = [];
    private readonly List<(Outbox Outbox, byte[] Line, bool IsFavoured)> chosen = [];
    private readonly SpotFormatter formatter;
    private readonly SpotBroadcasts broadcasts;
    private readonly Atlas atlas;

    public SpotAudience(Roster roster, FilterBook filters, SpotFormatter formatter, SpotBroadcasts broadcasts, Atlas atlas)
    {
        (this.formatter, this.broadcasts, this.atlas) = (formatter, broadcasts, atlas);
        roster.SessionOpened += session =>
        {
            if (session.IsInteractive)
            {
                listeners[session] = new Listener(
                    session.Connection.Outbox,
                    filters.ForUser(session.Call, FilterKind.Spots), filters.ForUser(session.Call, FilterKind.Skimmers));
            }
        };
        roster.SessionClosed += session => listeners.Remove(session);
    }

    public void Send(Spot spot, UserSession? poster)
    {
        renderings.Clear();
        chosen.Clear();

        // For the poster the spot is the reply to a command, so no backlog may delay or drop it.
        poster?.Connection.Outbox.Add(new OutboxItem(Lane.Reply, Render(spot, poster)));
        broadcasts.Send(spot);
        foreach (var (session, listener) in listeners)
        {
            if (session != poster && session.User.Wants(Preferences.Spots) && (session.User.HiddenModes & spot.Mode) == 0
                && listener.Spots.Passes(spot) && !HearsBroadcast(session, listener, spot))
            {
                Choose(session, listener, spot);
            }
        }

        Deliver(spot);
    }

    /// <param name="variants">One station as several skimmers heard it. A user gets the first that their filter passes.</param>
    public void SendSkimmed(IReadOnlyList<Spot> variants)
    {
        renderings.Clear();
        chosen.Clear();
        foreach (var (session, listener) in listeners)
        {
            var filter = listener.Skimmers.Current.IsEmpty ? listener.Spots : listener.Skimmers;
            var wanted = session.User.SkimmerModes & ~session.User.HiddenModes;
            for (var at = 0; at < variants.Count && wanted != 0; at++)
            {
                if ((variants[at].Mode & wanted) != 0 && filter.Passes(variants[at]))
                {
                    Choose(session, listener, variants[at], at);
                    break;
                }
            }
        }

        Deliver(variants[0]);
    }

    private bool HearsBroadcast(UserSession session, Listener listener, Spot spot) => !session.User.Wants(Preferences.Copies)
        && broadcasts.Carries(session.Connection.Peer.Port, spot) && !Watches(session, listener, spot);

    private void Choose(UserSession session, Listener listener, Spot spot, int variant = 0) => chosen.Add((
        listener.Outbox, Render(spot, session, variant), listener.IsSlow && Watches(session, listener, spot)));

    // After all the choosing, since each system call pushes the filters and the users' records out of the processor's cache.
    private void Deliver(Spot spot)
    {
        foreach (var (outbox, line, isFavoured) in chosen)
        {
            outbox.AddSpot(line, spot.Dx.Call, isFavoured);
        }

        chosen.Clear();
    }

    private bool Watches(UserSession session, Listener listener, Spot spot)
    {
        if (listener.Watched?.IsFor(session.User.WatchList, atlas.Prefixes) != true)
        {
            listener.Watched = new WatchList(session.User.WatchList, atlas.Prefixes);
        }

        return listener.Watched.Has(spot.Dx);
    }

    private byte[] Render(Spot spot, UserSession session, int variant = 0)
    {
        var style = SpotStyle.Of(session);
        if (!renderings.TryGetValue((style, variant), out var line))
        {
            var bell = style.Shows(Preferences.Beep) && !style.Cc11 ? "\a\a" : "";
            line = renderings[(style, variant)] = Encoding.UTF8.GetBytes(formatter.Live(spot, style) + bell);
        }

        return line;
    }

    private sealed record Listener(Outbox Outbox, FilterInForce Spots, FilterInForce Skimmers)
    {
        public bool IsSlow { get; } = Outbox.ChoosesSpots;

        public WatchList? Watched { get; set; }
    }
}
