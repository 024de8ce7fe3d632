using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Network.Routing;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Traffic;

/// <summary>Spots on the links: PC61, which has the spotter's address, and PC11, which does not.</summary>
internal sealed class SpotTraffic(
    NodeSettings settings, EventLoop loop, Atlas atlas, SpotPipeline pipeline, Flooder flooder, Presence presence,
    OwnTraffic own, SpotGuard guard)
    : ISpotSink
{
    private const int Pc11Fields = 7;
    private const int LongestComment = 400;
    private static readonly TimeSpan Earliest = TimeSpan.FromMinutes(15);

    public bool LeadsToPartners => true;

    /// <summary>The fields that PC11, PC26 and PC61 start with.</summary>
    public static object[] Fields(Spot spot) =>
        [
            spot.Frequency, spot.Dx.Call, ClusterTime.Date(spot.Time),
            ClusterTime.Time(spot.Time), Sentence.Field(spot.Comment), spot.Spotter.Call,
        ];

    public void Register(Inbox inbox)
    {
        inbox.On(11, Handle);
        inbox.On(61, Handle);
    }

    public Spot Read(Link link, Sentence sentence, string origin)
    {
        var dx = sentence[2].Trim();
        var spot = new Spot(
            sentence.Kilohertz(1),
            atlas.Place(Callsign.IsSpottable(dx) ? dx : throw sentence.Fault(2, "is not a call in upper case")),
            atlas.Place(Callsign.IsSpotter(sentence[6]) ? sentence[6] : throw sentence.Fault(6, "is not a callsign")),
            sentence.DateAndTime(3),
            Columns.Cut(sentence.Text(5), LongestComment),
            origin);
        return pipeline.Classify(spot with { Channel = link.Call, IsLocalOnly = link.IsIsolated });
    }

    /// <summary>The checks that any spot from outside must pass, before those of the pipeline.</summary>
    public DropReason? Screen(Spot spot, FilterInForce input, TimeSpan oldest) =>
        !loop.Clock.IsInDoubt && loop.UtcNow - spot.Time > oldest ? DropReason.TooOld
        : !loop.Clock.IsInDoubt && spot.Time - loop.UtcNow > Earliest ? DropReason.TooEarly
        : settings.Network.ExcludedZones.Contains(spot.Spotter.Whereabouts.CqZone) ? DropReason.ExcludedZone
        : input.Passes(spot) ? null
        : DropReason.InputFilter;

    /// <summary>Keeps the reason for which a live spot is dropped, for show/why.</summary>
    public DropReason? Journal(Spot spot, DropReason? reason)
    {
        if (Drops.Explain(reason) is { } fault)
        {
            pipeline.Journal.AddDropped(spot, fault);
        }

        return reason;
    }

    /// <summary>Passes on what has come by a link or been posted here. What comes from a feed is for our own users.</summary>
    public void Send(SpotArrival arrival)
    {
        if (arrival is LinkArrival { Sentence.Hops: not null } relayed)
        {
            flooder.Flood(
                BroadcastOf(arrival.Spot, relayed.Link) with { Popularity = arrival.Popularity }, Forms(relayed.Sentence));
        }
        else if (arrival.Poster is { } poster)
        {
            OnPosted(arrival.Spot, poster);
        }
    }

    private DropReason? Handle(Link link, Sentence sentence)
    {
        var address = sentence.Number == 61
            ? PublicAddress.Parse(sentence[8]) ?? throw sentence.Fault(8, "is not an address")
            : null;
        var spot = Read(link, sentence, sentence.Call(7)) with { Address = address };
        var onward = address is null || PublicAddress.Is(address) ? sentence : sentence.As(11, Pc11Fields);
        return Journal(spot, Screen(spot, link.Filter(FilterKind.Spots, input: true), settings.Network.OldestSpot)
            ?? guard.CheckSource(spot) ?? guard.Offer(new LinkArrival(spot, link, onward)));
    }

    // A radio user has no address, and one behind NAT none that the network takes. Lending them the node's would trip
    // the flood limit for one address, so their spots go as PC11.
    private void OnPosted(Spot spot, UserSession poster)
    {
        var call = poster.Call;
        presence.Vouch(call);
        var formFor = Forms(poster.Connection.Peer.Address is { } address
            && PublicAddress.Is(address) && spot.Spotter.Call == call
                ? Sentence.Flooded(61, [.. Fields(spot), spot.Origin, address])
                : Sentence.Flooded(11, [.. Fields(spot), spot.Origin]));

        // A spot with a doubtful time is not kept for later.
        var broadcast = BroadcastOf(spot, null);
        List<string> slow = loop.Clock.IsInDoubt ? [] : [.. own.SlowPartners.Select(partner => partner.Call)];
        flooder.Flood(broadcast, link => slow.Contains(link.Call) ? null : formFor(link));
        slow.ForEach(partner => own.Send(partner, (link, delivered) =>
        {
            presence.Vouch(call);
            flooder.Offer(link, broadcast with { Delivered = delivered }, formFor(link));
        }));
    }

    private static Broadcast BroadcastOf(Spot spot, Link? from) => new(FilterKind.Spots, spot, from) { Lane = Lane.Spot };

    private static Func<Link, Sentence> Forms(Sentence sentence)
    {
        var plain = sentence.Number == 11 ? sentence : null;
        return link => link.Type == NodeType.Spider ? sentence : plain ??= sentence.As(11, Pc11Fields);
    }

    private sealed record LinkArrival(Spot Spot, Link Link, Sentence Sentence) : SpotArrival(Spot);
}
