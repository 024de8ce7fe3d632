using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Spots.Skimmers;

/// <summary>The latest spot of each station that skimmers have heard in the last half hour. It is only in memory.</summary>
internal sealed class RecentlySkimmed(EventLoop loop, IWorker background)
{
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

    /// <summary>Finds stations, newest first and each once, off the loop.</summary>
    public Task<List<Spot>> FindAsync(Condition condition, int skip, int count)
    {
        Expire();
        List<(TimeSpan At, SkimmedStation Station)> held = [.. confirmed.NewestFirst, .. lone.NewestFirst];
        return background.RunAsync(() =>
        {
            var (named, passes) = (new NamedCalls(condition), (Func<IFilterable, bool>)condition.Matches);
            var listed = new Dictionary<string, List<Frequency>>();
            bool IsNew(SkimmedStation station)
            {
                var frequencies = listed.GetValueOrDefault(station.Dx.Call) ?? (listed[station.Dx.Call] = []);
                frequencies.Add(station.Frequency);
                return frequencies.Count(other => SkimmedStation.AreNear(other, station.Frequency)) == 1;
            }

            return held.OrderByDescending(entry => entry.At)
                .Select(entry => (entry.Station, Hearing: entry.Station.Pick(passes, named)))
                .Where(found => found.Hearing >= 0 && IsNew(found.Station))
                .Skip(skip).Take(count).Select(found => found.Station.AsSpot(found.Hearing)).ToList();
        });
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
