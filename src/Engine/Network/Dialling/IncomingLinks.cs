using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;

namespace DxNode.Engine.Network.Dialling;

/// <summary>Gives a partner that has passed the gate its link.</summary>
internal sealed class IncomingLinks(Log log, PartnerBook partners, Neighbours neighbours, OutgoingLinks outgoing) : INodeKind
{
    public Partner? Find(string call) => partners.Find(call);

    public Task GrantAsync(string call, int privilege) => partners.SetAsync(call, PartnerBook.Privilege, privilege);

    public void OnRefused(string call, string reason) => outgoing.NoteRefusal(call, reason);

    public void Open(Connection connection, string call)
    {
        if (connection.IsClosed || partners.Find(call) is not { } partner)
        {
            connection.Close("it is no partner");
        }
        else if (neighbours.Find(call) is { Connection.HasEnded: false } linked)
        {
            // If it has restarted, this draws the reset that frees the old link for its next call.
            linked.Ping();
            log.Recurring($"{call} from {connection.Peer.Label} is refused: it is linked already");
            connection.Send($"Sorry {call} you are connected to me on another port");
            connection.Close("linked already");
        }
        else
        {
            neighbours.Open(connection, partner, isOutgoing: false);
        }
    }
}
