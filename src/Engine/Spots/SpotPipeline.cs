using DxNode.Engine.Filters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

public enum SpotVerdict
{
    Accepted,
    Duplicate,

    /// <summary>Users have had it from a feed, so it is not shown again. It is new to the partners, though.</summary>
    ShownLocally,
    BarredDx,
    BarredSpotter,
    BarredNode,
    BarredWord,
}

/// <summary>The one path that every spot takes, whether typed, linked or fed: check, drop duplicates, store, send.</summary>
public sealed class SpotPipeline
{
    private readonly DuplicateSpots duplicates;
    private readonly BarredLists barred;
    private readonly SpotHistory history;
    private readonly SpotAudience audience;
    private readonly EventLoop loop;

    internal SpotPipeline(BarredLists barred, SpotHistory history, SpotAudience audience, EventLoop loop, TimeSpan oldestTaken)
    {
        (this.barred, this.history, this.audience, this.loop) = (barred, history, audience, loop);
        duplicates = new DuplicateSpots(oldestTaken);
        foreach (var spot in history.Recent)
        {
            duplicates.Add(spot, loop.UtcNow);
        }
    }

    /// <summary>Raised for a spot that a user of this node has posted, once it is accepted.</summary>
    public event Action<Spot, UserSession>? Posted;

    /// <param name="poster">The user who typed the spot. They see it whatever their filter says.</param>
    public SpotVerdict Offer(Spot spot, UserSession? poster = null)
    {
        var verdict = Check(spot);
        if (verdict == SpotVerdict.Accepted)
        {
            history.Add(spot);
            audience.Send(spot, poster);
            if (poster is not null)
            {
                Posted?.Invoke(spot, poster);
            }
        }

        return verdict;
    }

    /// <summary>Stores a past spot that a neighbour has supplied on request. Nobody is shown it.</summary>
    public SpotVerdict Merge(Spot spot)
    {
        // It may be older than the duplicate check remembers.
        var fingerprint = DuplicateSpots.Fingerprint(spot);
        var isStored = history.Recent.Any(stored => stored.Time == spot.Time && DuplicateSpots.Fingerprint(stored) == fingerprint);
        var verdict = isStored ? SpotVerdict.Duplicate : Check(spot);
        if (verdict == SpotVerdict.Accepted)
        {
            history.Add(spot);
        }

        return verdict;
    }

    private SpotVerdict Check(Spot spot) =>
        barred.Dx.Contains(spot.Dx.Call) ? SpotVerdict.BarredDx
        : barred.BarsSpotter(spot.Spotter.Call) ? SpotVerdict.BarredSpotter
        : barred.Nodes.Contains(spot.Origin) ? SpotVerdict.BarredNode
        : (barred.BarredWordIn(spot.Comment) ?? barred.BarredWordIn(spot.Dx.Call)) is not null ? SpotVerdict.BarredWord
        : duplicates.Add(spot, loop.UtcNow);
}
