using DxNode.Engine.Commands;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

public static class RequestExtensions
{
    /// <summary>The session of the user who gave a command. Refuses a command that came from another node.</summary>
    public static UserSession Session(this Request request) =>
        request.Sender as UserSession ?? throw new RefusalException("That command is only for a user on this node");

    /// <summary>Whether the user has gone, so that a search may stop. The reply to a script goes elsewhere.</summary>
    internal static bool IsAbandoned(this Request request) => request.Sender is UserSession { Connection: var line } session
        && (line.IsClosed || (line.Outbox.IsSealed && !session.IsScripted));
}
