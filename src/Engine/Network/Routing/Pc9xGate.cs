using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Network.Routing;

/// <summary>What all PC9x sentences share: the check of origin and stamp on the way in, and the stamp on the way out.</summary>
internal sealed class Pc9xGate(string ownCall, EventLoop loop, RouteTable table, Flooder flooder, Atlas atlas)
{
    private readonly Stamps stamps = new(loop);

    /// <summary>Makes one of our own. It must be sent at once, since the order of stamps is all that counts.</summary>
    public Sentence Create(int number, params IEnumerable<object> fields) =>
        Sentence.Flooded(number, [ownCall, stamps.Next(), .. fields]);

    /// <returns>Why the sentence is dropped, or null if it is new.</returns>
    public DropReason? Admit(Link link, Sentence sentence)
    {
        var (origin, now) = (sentence.Call(1), loop.UtcNow);
        var stamp = Stamps.Read(sentence, now);

        if (sentence is { Number: 92, Hops: 99 } && !link.IsUp && sentence[3] == "K" && link.IntroducedAs != link.Call)
        {
            link.IntroducedAs = origin;
        }

        // A caller chooses the new style by sending a record of its own before PC20.
        link.SpeaksPc9x |= sentence.Number == 92 && origin == link.Call && !link.IsUp && link.MayChoosePc9x;
        if (!link.SpeaksPc9x || sentence.Hops is null)
        {
            return link.IsIsolated ? DropReason.Isolated : link.SpeaksPc9x ? DropReason.NoHopsLeft : DropReason.WrongStyle;
        }

        if ((stamp - now).Duration() >= Stamps.Tolerance)
        {
            return DropReason.ClockDiffers;
        }

        if (table.Add(origin) is not { } node)
        {
            return origin == ownCall ? DropReason.Duplicate : DropReason.TableFull;
        }

        // A last stamp from the far future is from before our own clock was put right.
        if (stamp <= node.LastStamp && node.LastStamp - now < Stamps.Tolerance)
        {
            return DropReason.Duplicate;
        }

        node.LastStamp = stamp;
        return null;
    }

    /// <summary>Sends a record to every pc9x neighbour but the one that it came from, and the one that it is about.</summary>
    public void FloodRecord(Sentence record, Link? from, bool isThirdParty = false) => flooder.Flood(
        new Broadcast(FilterKind.Route, null, from) { IsThirdParty = isThirdParty },
        link => link.SpeaksPc9x && (from is null || MayRelay(record, from, link)) ? record : null);

    /// <summary>
    /// Whether a link's own route filter lets a node's records through. node_default is left out: it is written for
    /// old-style links, and would cut a pc9x partner off from the map.
    /// </summary>
    public bool Passes(Link link, Sentence record, Link from, bool input) =>
        link.Filter(FilterKind.Route, input) is var filter
        && (filter.Current.IsEmpty || filter.Key?.Owner != link.Call
        || filter.Passes(new RouteSubject(atlas, record[1], from.Call)));

    // Another node may report on our neighbour as its old-style partner, which DXSpider also logs as a loop.
    private bool MayRelay(Sentence record, Link from, Link to) =>
        to.Type != NodeType.CCluster && Passes(to, record, from, input: false)
        && !(record.Optional(4).Contains(to.Call, StringComparison.Ordinal) && RouteEntry.Parse(record[4])?.Call == to.Call
            && record[3] is "A" or "C" or "D" or "K");
}
