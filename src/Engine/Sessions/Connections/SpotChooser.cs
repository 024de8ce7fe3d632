using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Connections;

/// <summary>
/// The spots that wait for a slow link, one for each station. Which of them go is decided only when the link has room: the
/// favoured, then stations that have not been shown lately, then repeats, and of each kind the newest.
/// </summary>
/// <param name="dropped">Gets each spot that is replaced, outwaits its limit or finds no room.</param>
internal sealed class SpotChooser(EventLoop loop, Action<OutboxItem> dropped)
{
    private const int MostWaiting = 256;
    private const int MostRemembered = 1024;

    // A favoured spot is worth having late, so it may sit out a full round of the busiest port.
    private static readonly TimeSpan FavouredWait = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan Lately = TimeSpan.FromMinutes(10);

    // Oldest first.
    private readonly List<Entry> waiting = [];
    private readonly Dictionary<string, TimeSpan> shownAt = [];

    private enum Rank
    {
        Favoured,
        FavouredRepeat,
        New,
        Repeat,
    }

    public int Bytes { get; private set; }

    public IEnumerable<(OutboxItem Item, TimeSpan Since)> Waiting => waiting.Select(entry => (entry.Item, entry.Since));

    public bool HoldsFavoured => waiting.Exists(entry => entry.Rank < Rank.New);

    public void Add(OutboxItem item, string station, TimeSpan longestWait, bool replaces)
    {
        Expire();
        var isFavoured = item.IsFavoured;
        if (replaces && waiting.Find(entry => entry.Station == station) is { } older)
        {
            isFavoured |= older.Rank < Rank.New;
            Drop(older);
        }

        var now = loop.Now;
        var isRepeat = shownAt.TryGetValue(station, out var shown) && now - shown < Lately;
        var rank = isFavoured ? (isRepeat ? Rank.FavouredRepeat : Rank.Favoured) : (isRepeat ? Rank.Repeat : Rank.New);
        var wait = isFavoured && FavouredWait > longestWait ? FavouredWait : longestWait;
        waiting.Add(new Entry(item, station, rank, now, now + wait));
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
        if (waiting.MaxBy(entry => entry.Rank) is not { } worst)
        {
            return false;
        }

        Drop(worst);
        return true;
    }

    /// <summary>Takes one of the best spots that fit the room together. Those of one rank come out oldest first.</summary>
    public bool TryTake(SpotRoom room, out OutboxItem item)
    {
        Entry? next = null;
        foreach (var entry in Enumerable.Reverse(waiting).OrderBy(entry => entry.Rank))
        {
            if (!room.Fits(entry.Item) || entry.Rank > next?.Rank)
            {
                break;
            }

            (next, room) = (entry, room.After(entry.Item));
        }

        item = next?.Item ?? default;
        if (next is not null)
        {
            Remove(next);
            Remember(next.Station);
        }

        return next is not null;
    }

    public void Clear()
    {
        waiting.Clear();
        Bytes = 0;
    }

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

    private sealed record Entry(OutboxItem Item, string Station, Rank Rank, TimeSpan Since, TimeSpan Expires);
}
