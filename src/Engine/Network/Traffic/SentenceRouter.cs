using DxNode.Engine.Connections;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Network.Routing;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Traffic;

/// <summary>Sends sentences that are for one node, whose call is their first field, to the neighbour nearest it.</summary>
internal sealed class SentenceRouter(string ownCall, RouteTable table, EventLoop loop)
{
    // These have no hop count. A line may well repeat in a long reply, but not this often.
    private const int MostRepeats = 50;

    private readonly RateWindow<int> passed = new(loop, TimeSpan.FromSeconds(30));

    /// <exception cref="RefusalException">The node cannot be reached.</exception>
    public Link WayTo(string node) => table.FindVisible(node)?.FirstHop ?? (node == ownCall ? null : table.Upstream)
        ?? throw new RefusalException(
            node == ownCall ? (Phrase)$"{node} is this node" : $"{node} is not visible on the cluster");

    /// <summary>Makes a handler that passes on what is for another node, and gives the rest to <paramref name="ours"/>.</summary>
    public SentenceHandler For(SentenceHandler ours) =>
        (link, sentence) => IsOurs(sentence) ? ours(link, sentence) : Forward(link, sentence, sentence[1]);

    public bool IsOurs(Sentence sentence) => sentence.Call(1) == ownCall;

    public DropReason? Forward(Link from, Sentence sentence, string node)
    {
        if (table.FindVisible(node)?.FirstHop is not { } way || way == from)
        {
            return DropReason.NoRoute;
        }

        if (!passed.TryAdd(sentence.Identity.GetHashCode(), MostRepeats))
        {
            return DropReason.Looping;
        }

        if (sentence.Hops == 1)
        {
            return DropReason.NoHopsLeft;
        }

        way.Relay(sentence, sentence.Hops - 1, sentence.Number == 51 ? Lane.Control : Lane.Reply);
        return null;
    }

    /// <summary>Answers a node by its route, or else the way that its sentence came.</summary>
    public void Answer(Link asked, Sentence answer, Lane lane = Lane.Reply)
    {
        if (answer[1] != asked.Call && table.FindVisible(answer[1])?.FirstHop is { } way && way != asked)
        {
            way.Relay(answer, lane: lane);
        }
        else
        {
            asked.Send(answer, lane: lane);
        }
    }
}
