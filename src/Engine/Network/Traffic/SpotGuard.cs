using DxNode.Engine.Access;
using DxNode.Engine.Modules;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Routing;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Traffic;

/// <summary>Stands between the network and the pipeline, and stops the spots that look forged.</summary>
internal sealed class SpotGuard(NodeContext context, SpotPipeline pipeline, BlockedNetworks blocks, RouteTable table)
{
    // Each warning is a line on the flash.
    private const int MostWarnings = 20;
    private static readonly TimeSpan Memory = TimeSpan.FromMinutes(10);

    private readonly SpotterLimit limit = new(context.Settings, context.Loop);
    private readonly RateWindow<ulong> fromBlocked = new(context.Loop, Memory);
    private readonly RateWindow<(string Spotter, string Node)> warnedOf = new(context.Loop, Memory);
    private readonly RateWindow<bool> warnings = new(context.Loop, Memory);

    /// <summary>Checks where a partner's spot says that it is from.</summary>
    public DropReason? CheckSource(Spot spot) =>
        spot.Origin == context.Settings.Call ? pipeline.HasSeen(spot) ? DropReason.Duplicate : DropReason.ForgedOrigin
        : HasBlockedAddress(spot) ? DropReason.BarredAddress
        : IsSpotterAbsent(spot) && !pipeline.HasSeen(spot) ? OnAbsent(spot)
        : null;

    /// <summary>Gives the pipeline a spot from a link or a feed, unless its spotter is flooding.</summary>
    public DropReason? Offer(SpotArrival arrival)
    {
        var (spot, spotter) = (arrival.Spot, Callsign.Home(arrival.Spot.Spotter.Call));
        if (WasFromBlocked(spot))
        {
            return DropReason.BarredAddress;
        }

        if (limit.IsReached(spotter) && !pipeline.HasSeen(spot))
        {
            context.Log.Recurring($"A spot by {spotter} from {spot.Channel} is dropped: they are over {limit.Most} a minute");
            return DropReason.SpotterFlood;
        }

        var verdict = pipeline.Offer(arrival);
        if (verdict == SpotVerdict.Accepted)
        {
            limit.Add(spotter);
        }

        return Drops.ReasonFor(verdict);
    }

    private bool HasBlockedAddress(Spot spot)
    {
        var isBlocked = spot.Address is { } address && blocks.Contains(address);
        if (isBlocked)
        {
            fromBlocked.TryAdd(DuplicateSpots.Fingerprint(spot));
        }

        return isBlocked;
    }

    // The same spot may come again without its address, by a node that speaks only PC11 or by a feed.
    private bool WasFromBlocked(Spot spot) => spot.Address is null && fromBlocked.Count(DuplicateSpots.Fingerprint(spot)) > 0;

    // As in DXSpider, only a node that lists its users can be held to its list, and the SSID counts.
    private bool IsSpotterAbsent(Spot spot) =>
        context.Settings.Network.VerifySpotters != SpotterCheck.Off && spot.Spotter.Call != spot.Origin
        && table.FindVisible(spot.Origin) is { } node && !node.Users.ContainsKey(spot.Spotter.Call)
        && (node is { HasListed: true, Users.Count: > 0 } || node.Sponsor?.Call == node.Call);

    private DropReason? OnAbsent(Spot spot)
    {
        var drops = context.Settings.Network.VerifySpotters == SpotterCheck.Drop;
        if (warnedOf.TryAdd((spot.Spotter.Call, spot.Origin)) && warnings.TryAdd(true, MostWarnings))
        {
            context.Log.Warning(
                $"A spot of {spot.Dx.Call} from {spot.Channel} {(drops ? "is dropped" : "may be forged")}: "
                + $"its spotter {spot.Spotter.Call} is not on {spot.Origin}");
        }

        return drops ? DropReason.AbsentSpotter : null;
    }
}
