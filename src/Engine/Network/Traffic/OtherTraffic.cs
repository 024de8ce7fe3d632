using DxNode.Engine.Connections;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Network.Routing;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Network.Traffic;

/// <summary>Sentences that this node has no use for itself, but carries for those who have.</summary>
internal sealed class OtherTraffic(EventLoop loop, SentenceRouter router, Pc9xGate gate, Flooder flooder)
{
    private readonly RateWindow<int> seen = new(loop, TimeSpan.FromMinutes(6));

    public void Register(Inbox inbox)
    {
        // An update of a remote database.
        inbox.On(37, router.For((_, _) => DropReason.Unsupported));
        inbox.OnOthers(Flood);
    }

    /// <summary>The old conference mode (PC13 to PC15), and whatever is invented later.</summary>
    private DropReason? Flood(Link link, Sentence sentence)
    {
        var isStamped = sentence.Number >= 90;
        var reason = sentence.Hops is null ? DropReason.Unsupported
            : isStamped ? gate.Admit(link, sentence)
            : seen.TryAdd(sentence.Identity.GetHashCode()) ? null
            : DropReason.Duplicate;
        if (reason is null)
        {
            flooder.Flood(
                new Broadcast(null, null, link) { Lane = isStamped ? Lane.Reply : Lane.Bulletin },
                other => other.SpeaksPc9x || !isStamped ? sentence : null);
        }

        return reason;
    }
}
