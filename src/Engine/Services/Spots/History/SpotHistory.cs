using DxNode.Engine.Filters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots.History;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Spots;

/// <summary>A stretch of time that includes its start but not its end.</summary>
public readonly record struct Period(DateTime From, DateTime Until)
{
    public static Period Always { get; } = new(DateTime.MinValue, DateTime.MaxValue);

    public bool Contains(DateTime time) => time >= From && time < Until;
}

/// <summary>
/// Every stored spot in the order of arrival. The newest are also in memory, more of them than one batch holds:
/// so a search sees a spot before it is on the disk, and most searches never go there.
/// </summary>
public sealed class SpotHistory
{
    internal const int KeptInMemory = 2 * Database.LargestBatch;

    private const int SpotsBetweenTrims = 1000;
    private const int MostTrimmedAtOnce = 5 * SpotsBetweenTrims;
    private const int BytesOfShortSpot = 64;

    // About what the definitions of the tables and their triggers take.
    private const int BytesOfSchema = 48 << 10;

    private readonly Database database;
    private readonly NodeSettings settings;
    private readonly EventLoop loop;
    private readonly SpotAddresses addresses;
    private readonly SpotIndex index;
    private Queue<(long Id, Spot Spot)> recent;
    private long nextId;
    private long firstSinceStepBack;
    private long firstSinceStepAhead;
    private int addedSinceTrim;
    private DateTime trimmedOn;

    public SpotHistory(Database database, NodeSettings settings, EventLoop loop)
    {
        (this.database, this.settings, this.loop) = (database, settings, loop);
        addresses = new SpotAddresses(database, settings, loop);
        var reader = new AddressReader(DateTime.MinValue);
        var newest = database.Load(sql => sql.List(
            row => (Id: row.GetInt64(12), Spot: new SpotRow(row, spot => reader.Find(sql, spot.Id, spot)).Materialize()),
            SpotRow.Select + " ORDER BY id DESC LIMIT ?1",
            KeptInMemory));
        recent = new(Enumerable.Reverse(newest));
        nextId = firstSinceStepAhead = database.Load(sql => sql.Number("SELECT max(id) FROM spots")) + 1;
        var oldest = database.Load(sql => sql.Number("SELECT min(id) FROM spots"));
        FirstInMemory = newest is [.., var last] && last.Id > oldest ? last.Id : 0;
        index = new SpotIndex(database, loop);
        index.Start(nextId);
        loop.Clock.Stepped += step => firstSinceStepBack = step < TimeSpan.Zero ? nextId : firstSinceStepBack;
        loop.Clock.Stepped += step => firstSinceStepAhead = step > TimeSpan.Zero ? nextId : firstSinceStepAhead;
        loop.Clock.LeapUndone += DateAnew;
    }

    public event Action<Spot>? Added;

    /// <summary>A spot, with its id, is from now on only in the table.</summary>
    internal event Action<long, Spot>? LeftMemory;

    internal event Action<IReadOnlySet<long>>? Removed;

    /// <summary>The spots that are in memory, oldest first.</summary>
    public IEnumerable<Spot> Recent => recent.Select(entry => entry.Spot);

    /// <summary>The spots before this id are only in the table. 0 if there are none.</summary>
    internal long FirstInMemory { get; private set; }

    /// <summary>Whether <see cref="Recent"/> holds all that was stored since a time.</summary>
    public bool RemembersSince(DateTime time) => FirstInMemory == 0 || (recent.TryPeek(out var first) && first.Spot.Time < time);

    public void Add(Spot spot) => Add(spot, isRelayed: false);

    /// <param name="isRelayed">No user of this node has posted it.</param>
    internal void Add(Spot spot, bool isRelayed)
    {
        var id = nextId++;
        recent.Enqueue((id, spot));
        Added?.Invoke(spot);
        if (recent.Count > KeptInMemory)
        {
            var leaving = recent.Dequeue();
            FirstInMemory = leaving.Id + 1;
            LeftMemory?.Invoke(leaving.Id, leaving.Spot);
        }

        database.Batch(sql => SpotRow.Insert(sql, id, spot), isRelayed);
        addresses.Add(id, spot);
        index.CatchUp(nextId);

        // Trimming rides on new spots, so that an idle node writes nothing.
        var today = loop.UtcNow.Date;
        if (++addedSinceTrim >= SpotsBetweenTrims || trimmedOn != today)
        {
            (addedSinceTrim, trimmedOn) = (0, today);
            var oldestKept = loop.Clock.Horizon(today.AddDays(-settings.HistoryDays));
            database.Batch(sql => Trim(sql, oldestKept), isRelayed);
        }
    }

    /// <summary>
    /// Shows a visitor the spots of a period, newest first, until it returns false. Older spots are visited off the
    /// loop, so the visitor may touch only its own state, and must not keep what it is shown.
    /// </summary>
    /// <param name="abandoned">Ends a long search that nobody waits for any more.</param>
    public Task VisitAsync(Period period, Func<IStoredSpot, bool> visit, Func<bool> abandoned) =>
        VisitAsync(Condition.Always, period, visit, abandoned);

    /// <summary>The same for the spots that meet a condition, which the index finds.</summary>
    public Task VisitAsync(Condition condition, Period period, Func<IStoredSpot, bool> visit, Func<bool> abandoned) =>
        VisitRowsAsync(condition, period, (_, spot) => visit(spot), abandoned);

    /// <summary>Removes spots for good. The index may go on naming their rows, which a search then does not find.</summary>
    internal async Task RemoveAsync(IReadOnlySet<long> ids)
    {
        await database.SaveAsync(sql => ids.Sum(id => sql.Execute("DELETE FROM spots WHERE id = ?1", id)));
        recent = new(recent.Where(entry => !ids.Contains(entry.Id)));
        Removed?.Invoke(ids);
    }

    /// <summary>Adds to the open batch what is waiting for a later one, and stops the timers.</summary>
    internal void Stop() => addresses.Stop();

    /// <summary>A visit that also gives each spot's id.</summary>
    internal Task VisitRowsAsync(Condition condition, Period period, Func<long, IStoredSpot, bool> visit, Func<bool> abandoned)
    {
        // By time, since a merge brings old spots in late; but those from before the clock was set back are not the newest.
        var latest = loop.Clock.LatestPossible;
        var newest = recent.Reverse().Where(entry => period.Contains(entry.Spot.Time))
            .OrderByDescending(entry => entry.Id >= firstSinceStepBack && entry.Spot.Time <= latest)
            .ThenBy(entry => entry.Spot.Time > latest).ThenByDescending(entry => entry.Spot.Time);
        return VisitAsync(newest, FirstInMemory, condition, period, visit, abandoned);
    }

    /// <summary>Visits the spots before an id in the order of arrival, backwards, which no later spot can change.</summary>
    internal Task VisitBeforeAsync(
        long id, Condition condition, Period period, Func<long, IStoredSpot, bool> visit, Func<bool> abandoned) => VisitAsync(
            recent.Reverse().Where(entry => entry.Id < id && period.Contains(entry.Spot.Time)),
            Math.Min(id, FirstInMemory), condition, period, visit, abandoned);

    // By count and not by id, or one spot with a wrong date would hold the window at the front for good.
    private static long IdAfterOldest(Sql sql, long count) => sql.Number(
        "SELECT coalesce((SELECT id FROM spots ORDER BY id LIMIT 1 OFFSET ?1), (SELECT max(id) + 1 FROM spots))", count);

    private async Task VisitAsync(
        IEnumerable<(long Id, Spot Spot)> inMemory, long storedBefore, Condition condition, Period period,
        Func<long, IStoredSpot, bool> visit, Func<bool> abandoned)
    {
        var oldest = addresses.Oldest;
        Spot Shown(Spot spot) => spot.Address is not null && spot.Time < oldest ? spot with { Address = null } : spot;

        var newest = inMemory.Select(entry => (entry.Id, Spot: Shown(entry.Spot))).ToList();
        var older = storedBefore > 0 ? new StoredSearch(condition, period, storedBefore, new(oldest), visit) : null;
        if (await SearchTurns.VisitAsync(newest, entry => entry.Spot, condition, entry => visit(entry.Id, entry.Spot))
            && older is not null)
        {
            await SearchTurns.RunAsync(older, database, abandoned);
        }
    }

    private void DateAnew(TimeSpan leap)
    {
        var (latest, first, seconds) = (loop.Clock.LatestPossible, firstSinceStepAhead, (long)Math.Round(leap.TotalMinutes) * 60);
        for (var left = recent.Count; left > 0; left--)
        {
            var (id, spot) = recent.Dequeue();
            recent.Enqueue((id, id >= first && spot.Time > latest ? spot with { Time = spot.Time.AddSeconds(-seconds) } : spot));
        }

        var limit = ClusterTime.ToUnix(latest);
        database.Batch(sql =>
        {
            sql.Execute("UPDATE spots SET time = time - ?1 WHERE time > ?2 AND id >= ?3", seconds, limit, first);
            sql.Execute("UPDATE spot_segments SET earliest = earliest - ?1 WHERE earliest > ?2", seconds, limit);
        });
    }

    // A little at a time, since each round must fit in memory and be committed with the batch.
    private void Trim(Sql sql, DateTime oldestKept)
    {
        sql.Execute(
            "DELETE FROM spots WHERE id < ?1 AND time < ?2",
            IdAfterOldest(sql, MostTrimmedAtOnce), ClusterTime.ToUnix(oldestKept));
        var used = (sql.Number("PRAGMA page_count") - sql.Number("PRAGMA freelist_count")) * sql.Number("PRAGMA page_size");

        // Neither the index nor what users have stored is counted, so that they cost nobody any spots.
        var room = (long)settings.HistoryMiB << 20;
        if (used - SpotIndex.Trim(sql) is var stored && stored > room
            && Math.Min(stored, SpotRow.BytesOfAll(sql) + BytesOfSchema) - room is > 0 and var excess)
        {
            // No more than needed: SQLite writes the pages that it frees, and again if they are not reused before a checkpoint.
            sql.Execute(
                "DELETE FROM spots WHERE id < ?1 AND id <= (SELECT max(id) FROM spots) - ?2",
                IdAfterOldest(sql, Math.Min(excess / BytesOfShortSpot, MostTrimmedAtOnce)), KeptInMemory);
        }
    }
}
