using DxNode.Engine.Filters;

namespace DxNode.Engine.Users;

/// <summary>Holds each user's filters from their first use to the end of the session, so that they stay parsed.</summary>
internal sealed class SessionFilters
{
    private readonly Dictionary<(UserSession, FilterKind), FilterInForce> held = [];
    private readonly FilterBook book;

    public SessionFilters(Roster roster, FilterBook book)
    {
        this.book = book;
        roster.SessionClosed += session =>
        {
            foreach (var kind in FilterKind.All)
            {
                held.Remove((session, kind));
            }
        };
    }

    /// <param name="session">One that is on the roster.</param>
    public FilterInForce Of(UserSession session, FilterKind kind) => held.TryGetValue((session, kind), out var filter)
        ? filter
        : held[(session, kind)] = book.ForUser(session.Call, kind);
}
