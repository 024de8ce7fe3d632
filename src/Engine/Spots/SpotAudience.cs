using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>Gives a live spot to each user whose filter passes it. Each distinct rendering is made once.</summary>
internal sealed class SpotAudience
{
    private readonly Dictionary<UserSession, (FilterInForce Spots, FilterInForce Skimmers)> listeners = [];
    private readonly Dictionary<(SpotStyle Style, int Variant), byte[]> renderings = [];
    private readonly SpotFormatter formatter;

    public SpotAudience(Roster roster, FilterBook filters, SpotFormatter formatter)
    {
        this.formatter = formatter;
        roster.SessionOpened += session =>
        {
            if (session.IsInteractive)
            {
                listeners[session] =
                    (filters.ForUser(session.Call, FilterKind.Spots), filters.ForUser(session.Call, FilterKind.Skimmers));
            }
        };
        roster.SessionClosed += session => listeners.Remove(session);
    }

    public void Send(Spot spot, UserSession? poster)
    {
        renderings.Clear();

        // For the poster the spot is the reply to a command, so no backlog may delay or drop it.
        poster?.Connection.Outbox.Add(new OutboxItem(Lane.Reply, Render(spot, poster)));
        foreach (var (session, (filter, _)) in listeners)
        {
            if (session != poster && session.User.Wants(Preferences.Spots) && (session.User.HiddenModes & spot.Mode) == 0
                && filter.Passes(spot))
            {
                session.Connection.Outbox.Add(new OutboxItem(Lane.Spot, Render(spot, session)));
            }
        }
    }

    /// <param name="variants">One station as several skimmers heard it. A user gets the first that their filter passes.</param>
    public void SendSkimmed(IReadOnlyList<Spot> variants)
    {
        renderings.Clear();
        foreach (var (session, (spots, skimmers)) in listeners)
        {
            var (filter, wanted) =
                (skimmers.Current.IsEmpty ? spots : skimmers, session.User.SkimmerModes & ~session.User.HiddenModes);
            for (var at = 0; at < variants.Count && wanted != 0; at++)
            {
                if ((variants[at].Mode & wanted) != 0 && filter.Passes(variants[at]))
                {
                    session.Connection.Outbox.Add(new OutboxItem(Lane.Spot, Render(variants[at], session, at)));
                    break;
                }
            }
        }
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
}
