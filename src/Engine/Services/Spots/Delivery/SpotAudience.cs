using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>
/// Gives a live spot to each user whose filter passes it. It is judged once for each <see cref="Taste"/> and rendered once
/// for each style, since fetching every user's record from memory would cost a third as much as writing to them.
/// </summary>
internal sealed class SpotAudience
{
    private readonly Dictionary<UserSession, (FilterInForce Spots, FilterInForce Skimmers)> listeners = [];
    private readonly Dictionary<Taste, Circle> circles = [];
    private readonly List<(Outbox Outbox, Circle Circle)> seats = [];
    private readonly Dictionary<(SpotStyle Style, int Variant), byte[]> renderings = [];
    private readonly FilterBook filters;
    private readonly SpotFormatter formatter;
    private readonly SpotBroadcasts broadcasts;
    private readonly Atlas atlas;

    // The edition of the filters that the seats were given out under. Null once a user has come, gone or changed.
    private int? seatedUnder;

    public SpotAudience(Roster roster, FilterBook filters, SpotFormatter formatter, SpotBroadcasts broadcasts, Atlas atlas)
    {
        (this.filters, this.formatter, this.broadcasts, this.atlas) = (filters, formatter, broadcasts, atlas);
        Action unseat = () => seatedUnder = null;
        roster.SessionOpened += session =>
        {
            if (session.IsInteractive)
            {
                listeners[session] =
                    (filters.ForUser(session.Call, FilterKind.Spots), filters.ForUser(session.Call, FilterKind.Skimmers));
                session.SettingsChanged += unseat;
                unseat();
            }
        };
        roster.SessionClosed += session => seatedUnder = listeners.Remove(session) ? null : seatedUnder;
    }

    public void Send(Spot spot, UserSession? poster)
    {
        Prepare();

        // For the poster the spot is the reply to a command, so no backlog may delay or drop it.
        poster?.Connection.Outbox.Add(new OutboxItem(Lane.Reply, Render(spot, SpotStyle.Of(poster))));
        broadcasts.Send(spot);
        foreach (var (taste, circle) in circles)
        {
            var isTaken = taste.Takes(spot);
            circle.IsFavoured = isTaken && circle.Watches(spot);
            circle.Line = isTaken && (circle.IsFavoured || !broadcasts.Carries(taste.SparedPort, spot))
                ? Render(spot, taste.Style)
                : null;
        }

        Deliver(spot.Dx.Call, except: poster?.Connection.Outbox);
    }

    /// <param name="variants">One station as several skimmers heard it. A user gets the first that their filter passes.</param>
    public void SendSkimmed(IReadOnlyList<Spot> variants)
    {
        Prepare();
        foreach (var (taste, circle) in circles)
        {
            var at = 0;
            while (at < variants.Count && !taste.TakesSkimmed(variants[at]))
            {
                at++;
            }

            circle.Line = at < variants.Count ? Render(variants[at], taste.Style, at) : null;
            circle.IsFavoured = circle.Line is not null && circle.Watches(variants[at]);
        }

        Deliver(variants[0].Dx.Call, except: null);
    }

    private void Prepare()
    {
        renderings.Clear();
        if (seatedUnder == filters.Edition)
        {
            return;
        }

        circles.Clear();
        seats.Clear();
        foreach (var (session, (spots, skimmers)) in listeners)
        {
            var taste = Taste.Of(session, spots.Current, skimmers.Current);
            if (!circles.TryGetValue(taste, out var circle))
            {
                circle = circles[taste] = new(taste.WatchList.Length > 0 ? new(taste.WatchList, atlas.Prefixes) : null);
            }

            seats.Add((session.Connection.Outbox, circle));
        }

        seatedUnder = filters.Edition;
    }

    private void Deliver(string station, Outbox? except)
    {
        foreach (var (outbox, circle) in seats)
        {
            if (circle.Line is { } line && outbox != except)
            {
                outbox.AddSpot(line, station, circle.IsFavoured);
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

    /// <summary>The users of one taste, and what they get of the spot in hand.</summary>
    private sealed class Circle(WatchList? watched)
    {
        public byte[]? Line { get; set; }

        public bool IsFavoured { get; set; }

        public bool Watches(Spot spot) => watched?.Has(spot.Dx) == true;
    }
}
