using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>What a user is told of the spots that their link had no room for.</summary>
internal static class SkipNotice
{
    public static string For(UserSession session, int count)
    {
        if (session.IsTerse)
        {
            return session.Word($"{count} skipped: h filter");
        }

        var notice = session.Word(count == 1
            ? (Phrase)"1 spot was skipped: your link is too slow. A filter would fix that (h filter)."
            : $"{count} spots were skipped: your link is too slow. A filter would fix that (h filter).");

        // Only once, since it takes the place of a spot.
        return session.Connection is { Peer.Path.IsSlow: true, Outbox.HasToldOfSkips: false }
            && !session.User.Wants(Preferences.Compact)
            ? $"{notice} {session.Word("More fit with set/compact or set/terse.")}"
            : notice;
    }
}
