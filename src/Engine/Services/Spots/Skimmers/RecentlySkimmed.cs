using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Spots.Skimmers;

/// <summary>The latest spot of each station that skimmers have heard in the last half hour. It is only in memory.</summary>
internal sealed class RecentlySkimmed(EventLoop loop)
{
    private const int StepsToSort = 10;

    private static readonly TimeSpan KeptFor = TimeSpan.FromMinutes(30);

    // Apart, so that miscopies do not push out what is on the air.
    private readonly Shelf confirmed = new(most: 10_000);
    private readonly Shelf lone = new(most: 3000);

    public void Add(SkimmedStation station, SkimmedStation? before)
    {
        if (before is not null)
        {
            ShelfOf(before).Remove(before);
        }

        ShelfOf(station).Add(station, loop.Now);
        Expire();
    }

    public SkimmedStation? LatestOf(Func<string, bool> isCall)
    {
        Expire();
        return confirmed.NewestFirst.Concat(lone.NewestFirst).Select(entry => entry.Station)
            .FirstOrDefault(station => isCall(station.Dx.Call));
    }

    /// <summary>Finds stations, newest first and each once.</summary>
    public async Task<List<Spot>> FindAsync(Condition condition, int skip, int count)
    {
        Expire();
        var held = confirmed.NewestFirst.Concat(lone.NewestFirst).OrderByDescending(entry => entry.At).ToList();
        Work.Add(held.Count * StepsToSort);

        var (named, weight, found) = (new NamedCalls(condition), condition.Weight, new List<Spot>());
        var listed = new Dictionary<string, List<Frequency>>();
        bool Passes(IFilterable hearing)
        {
            Work.Add(weight);
            return condition.Matches(hearing);
        }

        bool IsNew(SkimmedStation station)
        {
            var frequencies = listed.GetValueOrDefault(station.Dx.Call) ?? (listed[station.Dx.Call] = []);
            frequencies.Add(station.Frequency);
            return frequencies.Count(other => SkimmedStation.AreNear(other, station.Frequency)) == 1;
        }

        await SearchTurns.WalkAsync(held.Select(entry => entry.Station), station =>
        {
            if (station.Pick(Passes, named) is >= 0 and var hearing && IsNew(station) && skip-- <= 0)
            {
                found.Add(station.AsSpot(hearing));
            }

            return found.Count < count;
        });
        return found;
    }

    private Shelf ShelfOf(SkimmedStation station) => station.IsLone ? lone : confirmed;

    private void Expire()
    {
        confirmed.Expire(loop.Now - KeptFor);
        lone.Expire(loop.Now - KeptFor);
    }

    private sealed class Shelf(int most)
    {
        private readonly LinkedList<(TimeSpan At, SkimmedStation Station)> entries = [];
        private readonly Dictionary<(string, long), LinkedListNode<(TimeSpan, SkimmedStation)>> places = [];

        public IEnumerable<(TimeSpan At, SkimmedStation Station)> NewestFirst => entries;

        public void Add(SkimmedStation station, TimeSpan now)
        {
            Remove(station);
            places[KeyOf(station)] = entries.AddFirst((now, station));
        }

        public void Remove(SkimmedStation station)
        {
            if (places.Remove(KeyOf(station), out var place))
            {
                entries.Remove(place);
            }
        }

        public void Expire(TimeSpan horizon)
        {
            while (entries.Last?.Value is var (at, station) && (at <= horizon || entries.Count > most))
            {
                Remove(station);
            }
        }

        private static (string, long) KeyOf(SkimmedStation station) => (station.Dx.Call, station.Frequency.WholeKilohertz);
    }
}
