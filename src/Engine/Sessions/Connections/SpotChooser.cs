using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Connections;

/// <summary>
/// The spots that wait for a slow link, one for each station and band. Which of them go is decided only when the link has room:
/// the favoured, then stations that have not been shown lately, then repeats. Favoured spots go by interest, and then in turn
/// while they are fresh. Of the other kinds the most spotted go, and of those the newest.
/// </summary>
/// <param name="dropped">Gets each spot that is replaced, outwaits its limit or finds no room.</param>
internal sealed class SpotChooser(EventLoop loop, Action<OutboxItem> dropped)
{
    private const int MostWaiting = 256;
    private const int MostRemembered = 2048;

    // A favoured spot is worth having late, so it may sit out a full round of the busiest port.
    private static readonly TimeSpan FavouredWait = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan Lately = TimeSpan.FromMinutes(10);

    // Oldest first.
    private readonly List<Entry> waiting = [];
    private readonly Dictionary<string, TimeSpan> shownAt = [];
    private long added;

    private enum Rank
    {
        Favoured,
        FavouredMoved,
        FavouredRepeat,
        New,

        /// <summary>Shown lately, but on another band.</summary>
        Moved,
        Repeat,
    }

    public int Bytes { get; private set; }

    public IEnumerable<(OutboxItem Item, TimeSpan Since)> Waiting => waiting.Select(entry => (entry.Item, entry.Since));

    public bool HoldsFavoured => waiting.Exists(entry => entry.Rank < Rank.New);

    public void Add(OutboxItem item, string station, TimeSpan longestWait, bool replaces)
    {
        Expire();
        var (isFavoured, onBand) = (item.IsFavoured, item.Spot?.CallAndBand ?? station);
        var number = added++;
        if (replaces && waiting.Find(entry => entry.OnBand == onBand) is { } older)
        {
            // A favoured station keeps its turn, or one that is much spotted would never have it.
            (isFavoured, number) = older.Rank < Rank.New ? (true, older.Number) : (isFavoured, number);
            Drop(older);
        }

        var now = loop.Now;
        var rank = RankOf(item, isFavoured, station, onBand);
        var wait = isFavoured && FavouredWait > longestWait ? FavouredWait : longestWait;
        waiting.Add(new Entry(item, station, onBand, rank, now, now + wait) { Number = number, UsualWait = longestWait });
        Bytes += item.Size;
        if (waiting.Count > MostWaiting)
        {
            DropWorst();
        }
    }

    /// <summary>Drops the spots that have waited too long.</summary>
    public void Expire()
    {
        for (var now = loop.Now; waiting.Find(entry => entry.Expires < now) is { } stale;)
        {
            Drop(stale);
        }
    }

    public bool DropWorst()
    {
        var now = loop.Now;
        if (waiting.MaxBy(entry => entry.OrderAt(now)) is not { } worst)
        {
            return false;
        }

        Drop(worst);
        return true;
    }

    /// <summary>Takes one of the best spots that fit the room together. Those of one rank come out oldest first.</summary>
    public bool TryTake(SpotRoom room, out OutboxItem item)
    {
        (Entry? next, var now) = (null, loop.Now);
        foreach (var entry in Enumerable.Reverse(waiting).OrderBy(entry => entry.OrderAt(now)))
        {
            if (!room.Fits(entry.Item) || entry.Rank > next?.Rank)
            {
                break;
            }

            (next, room) = (next is null || entry.Number < next.Number ? entry : next, room.After(entry.Item));
        }

        item = next?.Item ?? default;
        if (next is not null)
        {
            Remove(next);
            Remember(next.Station);
            Remember(next.OnBand);
            Demote(next.Station);
        }

        return next is not null;
    }

    public List<OutboxItem> Extract(Func<OutboxItem, bool> isMeant)
    {
        var found = waiting.FindAll(entry => isMeant(entry.Item));
        found.ForEach(Remove);
        return found.ConvertAll(entry => entry.Item);
    }

    public void Clear()
    {
        waiting.Clear();
        Bytes = 0;
    }

    private Rank RankOf(OutboxItem item, bool isFavoured, string station, string onBand) =>
        WasShownLately(onBand) ? (isFavoured ? Rank.FavouredRepeat : Rank.Repeat)
        : isFavoured ? (WasShownLately(station) && item.Interest != Interest.Watched ? Rank.FavouredMoved : Rank.Favoured)
        : WasShownLately(station) && item.Popularity == 0 ? Rank.Moved
        : Rank.New;

    // A DXpedition may have a spot waiting on each band, and the first has told the news.
    private void Demote(string station)
    {
        foreach (var entry in waiting.Where(entry => entry.Rank == Rank.Favoured && entry.Station == station))
        {
            entry.Rank = RankOf(entry.Item, isFavoured: true, station, entry.OnBand);
        }
    }

    private bool WasShownLately(string key) => shownAt.TryGetValue(key, out var shown) && loop.Now - shown < Lately;

    private void Remember(string station)
    {
        shownAt[station] = loop.Now;
        if (shownAt.Count > MostRemembered)
        {
            foreach (var (forgotten, _) in shownAt.OrderBy(shown => shown.Value).Take(MostRemembered / 4).ToList())
            {
                shownAt.Remove(forgotten);
            }
        }
    }

    private void Drop(Entry entry)
    {
        Remove(entry);
        dropped(entry.Item);
    }

    private void Remove(Entry entry)
    {
        waiting.Remove(entry);
        Bytes -= entry.Item.Size;
    }

    private sealed record Entry(OutboxItem Item, string Station, string OnBand, Rank Rank, TimeSpan Since, TimeSpan Expires)
    {
        public Rank Rank { get; set; } = Rank;

        /// <summary>Counts up as spots arrive.</summary>
        public long Number { get; init; }

        public TimeSpan UsualWait { get; init; }

        /// <summary>The lower, the sooner it is chosen.</summary>
        /// <remarks>Popularity counts for half the wait, or spots would often go as stale as the limit allows.</remarks>
        public (Rank, int, long) OrderAt(TimeSpan now) => Rank < Rank.New
            ? (Rank, -(int)Item.Interest, now - Since < UsualWait ? Number : long.MaxValue - Number)
            : (Rank, now - Since < UsualWait / 2 ? -Item.Popularity : 0, 0);
    }
}
