using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>Gives a live spot to each user whose filter passes it. Each distinct rendering is made once.</summary>
internal sealed class SpotAudience
{
    private readonly Dictionary<UserSession, FilterInForce> listeners = [];
    private readonly Dictionary<SpotStyle, byte[]> renderings = [];
    private readonly SpotFormatter formatter;

    public SpotAudience(Roster roster, FilterBook filters, SpotFormatter formatter)
    {
        this.formatter = formatter;
        roster.SessionOpened += session =>
        {
            if (session.IsInteractive)
            {
                listeners.Add(session, filters.ForUser(session.Call, FilterKind.Spots));
            }
        };
        roster.SessionClosed += session => listeners.Remove(session);
    }

    public void Send(Spot spot, UserSession? poster)
    {
        renderings.Clear();

        // For the poster the spot is the reply to a command, so no backlog may delay or drop it.
        poster?.Connection.Outbox.Add(new OutboxItem(Lane.Reply, Render(spot, poster)));
        foreach (var (session, filter) in listeners)
        {
            if (session != poster && session.User.Wants(Preferences.Spots) && filter.Passes(spot))
            {
                session.Connection.Outbox.Add(new OutboxItem(Lane.Spot, Render(spot, session)));
            }
        }
    }

    private byte[] Render(Spot spot, UserSession session)
    {
        var style = SpotStyle.Of(session);
        if (!renderings.TryGetValue(style, out var line))
        {
            var bell = style.Shows(Preferences.Beep) && !style.Cc11 ? "\a\a" : "";
            line = renderings[style] = Encoding.UTF8.GetBytes(formatter.Live(spot, style) + bell);
        }

        return line;
    }
}
