using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Spots;

/// <summary>
/// The last half hour of stored spots, for band maps. On an ordinary day the history has them all in memory and this holds
/// nothing; on a busy one it keeps what the history lets go of too soon.
/// </summary>
internal sealed class RecentSpots
{
    public const int Minutes = 30;

    /// <summary>With the history's own, half an hour at 12 spots a second.</summary>
    public const int MostKept = 20_000;

    // A few spots come late, so the oldest one alone does not tell how far back the memory reaches.
    private const int OldestConsulted = 50;
    private const int StepsToPlace = 10;

    private readonly SpotHistory history;
    private readonly BandPlan bands;
    private readonly EventLoop loop;
    private Queue<CompactSpot> older = new();
    private DateTime lastCrowdedOut;

    public RecentSpots(SpotHistory history, BandPlan bands, EventLoop loop)
    {
        (this.history, this.bands, this.loop) = (history, bands, loop);
        history.LeftMemory += Keep;
        history.Removed += ids => older = new(older.Where(spot => !ids.Contains(spot.Id)));
    }

    /// <summary>For how many minutes back no spot is missing.</summary>
    public int Reach =>
        HalfHour.Contains(lastCrowdedOut) ? Math.Max(1, (int)(loop.UtcNow - lastCrowdedOut).TotalMinutes) : Minutes;

    private Period HalfHour => new(ClusterTime.StartOfMinute(loop.UtcNow).AddMinutes(1 - Minutes), loop.Clock.LatestPossible);

    /// <summary>Reads back what a restart in a busy hour has left on the disk.</summary>
    public async Task RecallAsync()
    {
        var period = HalfHour;
        if (!history.Recent.Take(OldestConsulted).Any(spot => period.Contains(spot.Time)))
        {
            return;
        }

        var (found, left) = (new Stack<CompactSpot>(), MostKept + 1);
        try
        {
            await history.VisitBeforeAsync(history.FirstInMemory, Condition.Always, Period.Always, (id, spot) =>
            {
                if (period.Contains(spot.Time))
                {
                    found.Push(new CompactSpot(id, spot.Materialize()));
                }

                return --left > 0;
            }, abandoned: () => false);
        }
        catch (RefusalException)
        {
            // The database reports its own trouble, and the map fills again within the half hour.
        }

        older = new(found.Concat(older));
        Expire();
    }

    /// <summary>The latest spots in memory that meet a condition, in the order of arrival. They may be of any age.</summary>
    public async Task<List<IStoredSpot>> LatestAsync(Condition condition, int count)
    {
        var (found, weight) = (new List<IStoredSpot>(), condition.Weight);
        await SearchTurns.WalkAsync(count > 0 ? NewestFirst() : [], spot =>
        {
            Work.Add(weight);
            if (condition.Matches(spot))
            {
                found.Add(spot);
            }

            return found.Count < count;
        });
        found.Reverse();
        return found;
    }

    /// <summary>Who is on: for each call on each band, the latest spot that meets a condition. The newest come first.</summary>
    /// <param name="others">Spots that are not stored, such as those of skimmers. They are not tested.</param>
    public async Task<List<IStoredSpot>> StationsAsync(Condition condition, IEnumerable<IStoredSpot>? others = null)
    {
        var (stations, weight, table) = (new OrderedDictionary<(string, Band?), IStoredSpot>(), condition.Weight, bands.Table);
        void Place(IStoredSpot spot)
        {
            Work.Add(StepsToPlace);

            // By time, so that a spot which comes late does not move a station back to where it was.
            var key = (spot.CallOf(Party.Call), table.BandOf(spot.Frequency));
            if (!stations.TryGetValue(key, out var known) || spot.Time > known.Time)
            {
                stations[key] = spot;
            }
        }

        var period = HalfHour;
        await SearchTurns.WalkAsync(NewestFirst().Where(spot => period.Contains(spot.Time)), spot =>
        {
            Work.Add(weight);
            if (condition.Matches(spot))
            {
                Place(spot);
            }

            return true;
        });
        foreach (var spot in others ?? [])
        {
            Place(spot);
        }

        return [.. stations.Values.OrderByDescending(spot => spot.Time)];
    }

    // A copy, since spots arrive between the turns of a search.
    private IStoredSpot[] NewestFirst()
    {
        Expire();
        IStoredSpot[] spots = [.. older, .. history.Recent];
        Array.Reverse(spots);
        return spots;
    }

    private void Keep(long id, Spot spot)
    {
        if (HalfHour.Contains(spot.Time))
        {
            older.Enqueue(new CompactSpot(id, spot));
        }

        Expire();
    }

    private void Expire()
    {
        while (older.TryPeek(out var first) && (older.Count > MostKept || !HalfHour.Contains(first.Time)))
        {
            lastCrowdedOut = HalfHour.Contains(older.Dequeue().Time) ? first.Time : lastCrowdedOut;
            if (older.Count == 0)
            {
                older.TrimExcess();
            }
        }
    }
}
