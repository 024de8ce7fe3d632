using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Network.Dialling;

/// <summary>
/// Gives a partner that has passed the gate its link. If it is linked already, it waits while the old link is pinged: a
/// partner that has restarted takes over, and a second node with the same call does not unseat the first.
/// </summary>
internal sealed class IncomingLinks(EventLoop loop, Log log, PartnerBook partners, Neighbours neighbours, OutgoingLinks outgoing)
    : INodeKind
{
    private const string Replaced = "it has called again, and the old link is silent";
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan SlowPatience = TimeSpan.FromSeconds(90);

    private readonly Dictionary<string, Connection> waiting = [];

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
            var earlier = waiting.GetValueOrDefault(call);
            (waiting[call], connection.Dialogue) = (connection, null);
            if (earlier is null)
            {
                Probe(linked);
            }
            else
            {
                Refuse(earlier, call);
            }
        }
        else
        {
            neighbours.Open(connection, partner, isOutgoing: false);
        }
    }

    private void Probe(Link old)
    {
        var (heardBefore, deadline) = (old.SentencesIn, (LoopTimer?)null);
        void Decide()
        {
            deadline!.Stop();
            old.Pinger.Answered -= Decide;
            old.Connection.Closed -= OnClosed;
            waiting.Remove(old.Call, out var caller);

            // Its answer may be stuck behind other traffic, which shows as well that it is there.
            if (!old.Connection.HasEnded && old.SentencesIn > heardBefore)
            {
                Refuse(caller!, old.Call);
                return;
            }

            old.Connection.Lose(Replaced);
            old.Connection.Close(Replaced);
            Open(caller!, old.Call);
        }

        void OnClosed(string reason) => deadline!.Start(TimeSpan.Zero);

        deadline = loop.CreateTimer(Decide);
        deadline.Start(old.IsSlow ? SlowPatience : Patience);
        old.Pinger.Answered += Decide;
        old.Connection.Closed += OnClosed;
        old.Ping();
    }

    private void Refuse(Connection connection, string call)
    {
        log.Recurring($"{call} from {connection.Peer.Label} is refused: it is linked already");
        connection.Send($"Sorry {call} you are connected to me on another port");
        connection.Close("linked already");
    }
}
