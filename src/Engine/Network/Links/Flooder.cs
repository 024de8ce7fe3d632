using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Spots;

namespace DxNode.Engine.Network.Links;

/// <summary>Something that goes to every neighbour.</summary>
/// <param name="Kind">The filters and hop counts that govern it, if any do.</param>
/// <param name="Subject">What those filters test; with none, only the hop counts apply.</param>
/// <param name="From">The link that it came in on, or null if it starts here.</param>
internal readonly record struct Broadcast(FilterKind? Kind, IFilterable? Subject, Link? From)
{
    public Lane Lane { get; init; } = Lane.Reply;

    /// <summary>It is about this node's own users, which even an isolated partner is told of.</summary>
    public bool CrossesIsolation { get; init; }

    /// <summary>It tells of other nodes than this one.</summary>
    public bool IsThirdParty { get => field || From is not null; init; }

    /// <inheritdoc cref="OutboxItem.Delivered"/>
    public Action? Delivered { get; init; }

    /// <inheritdoc cref="OutboxItem.Popularity"/>
    public byte Popularity { get; init; }
}

/// <summary>Sends traffic on to the neighbours, subject to isolation, output filters and hop counts.</summary>
internal sealed class Flooder(Neighbours neighbours, HopCounts hops, Drops drops)
{
    /// <param name="formFor">The sentence in the form that a link takes, or null if that link gets none.</param>
    public void Flood(Broadcast broadcast, Func<Link, Sentence?> formFor)
    {
        if (broadcast.From is { IsIsolated: true })
        {
            return;
        }

        foreach (var link in neighbours.Up)
        {
            if (link != broadcast.From && formFor(link) is { } sentence)
            {
                Offer(link, broadcast, sentence);
            }
        }
    }

    /// <summary>Sends to one link, under the same rules.</summary>
    public void Offer(Link link, Broadcast broadcast, Sentence sentence)
    {
        var filter = broadcast is { Kind: { } kind, Subject: not null } ? link.Filter(kind, input: false) : null;

        // Only a filter of its own opens the way to an isolated partner; node_default must not.
        if (link.IsIsolated && !broadcast.CrossesIsolation && filter?.Key?.Owner != link.Call)
        {
            return;
        }

        // DXSpider logs an error for each of its own records that comes back.
        if (sentence.Number >= 90 && sentence[1] == link.Call)
        {
            return;
        }

        if (broadcast.Kind == FilterKind.Route && broadcast.IsThirdParty && !link.TakesOthersRoutes)
        {
            return;
        }

        var count = hops.For(link.Call, sentence, broadcast.Kind);
        if (filter?.Passes(broadcast.Subject!) == false)
        {
            drops.Add(link.Call, DropReason.OutputFilter, sentence.Encode(count));
        }
        else if (count <= 0)
        {
            drops.Add(link.Call, DropReason.OutOfHops, sentence.Encode(0));
        }
        else if (broadcast is { Lane: Lane.Spot, Subject: Spot spot })
        {
            link.SendSpot(sentence, count, spot, isOwn: broadcast.From is null, broadcast.Popularity, broadcast.Delivered);
        }
        else if (broadcast is { Lane: Lane.Reply, From: not null } && broadcast.Kind != FilterKind.Route)
        {
            // Not routing: a record that is lost would leave the neighbour's map wrong for hours.
            link.Relay(sentence, count);
        }
        else
        {
            link.Send(sentence, count, broadcast.Lane);
        }
    }
}
