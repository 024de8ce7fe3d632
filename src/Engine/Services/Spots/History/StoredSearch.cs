using System.Collections;
using System.Diagnostics;
using DxNode.Engine.Filters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Spots.History;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Spots;

/// <summary>One search of the table, newest first, a segment at a time. It runs off the loop.</summary>
/// <param name="before">The first id that it leaves out.</param>
internal sealed class StoredSearch(
    Condition condition, Period period, long before, AddressReader addresses, Func<long, IStoredSpot, bool> visit)
{
    // A segment is searched in one piece, while all other searches wait.
    private const int MostStepsPerSegment = 20_000_000;

    private static readonly TimeSpan Turn = TimeSpan.FromMilliseconds(15);

    private readonly bool isCharged = Spender.AllowanceOf(Share.Work) is not null;
    private readonly int weight = condition.Weight;
    private readonly long from = ClusterTime.ToUnix(period.From);
    private readonly long until = ClusterTime.ToUnix(period.Until);
    private Dictionary<long, bool>? indexedInPeriod;
    private long segment = (before - 1) >> SpotIndex.SegmentBits;
    private long oldest;
    private long lastStep;

    private SegmentMatcher Sieve => field ??= new(condition, addresses, CheckSteps);

    /// <summary>Searches for a moment, so that a long search does not make a short one wait.</summary>
    /// <returns>Whether there is more to do.</returns>
    public bool Continue(Sql sql)
    {
        if (indexedInPeriod is null)
        {
            oldest = sql.Number("SELECT min(id) FROM spots") >> SpotIndex.SegmentBits;
            indexedInPeriod = sql.List(
                row => (row.GetInt64(0), row.GetBoolean(1)),
                "SELECT segment, latest >= ?1 AND earliest < ?2 FROM spot_segments",
                [from, until]).ToDictionary();
        }

        for (var start = Stopwatch.GetTimestamp(); segment >= oldest; segment--)
        {
            if (Stopwatch.GetElapsedTime(start) > Turn)
            {
                return true;
            }

            lastStep = Work.Added + MostStepsPerSegment;
            var isIndexed = indexedInPeriod.TryGetValue(segment, out var isInPeriod);
            if ((isInPeriod || !isIndexed) && !(isIndexed && condition != Condition.Always ? LookUp(sql) : Scan(sql)))
            {
                break;
            }
        }

        return false;
    }

    private void CheckSteps()
    {
        if (isCharged && Work.Added > lastStep)
        {
            throw new ShareException("Sorry, that search is past your share of filtering for stored spots; use fewer patterns");
        }
    }

    private bool Scan(Sql sql)
    {
        var first = segment << SpotIndex.SegmentBits;
        return Visit(sql, Rows(sql, first, first + SpotIndex.SegmentSize));
    }

    private bool LookUp(Sql sql)
    {
        var (marked, first) = (Sift(sql), segment << SpotIndex.SegmentBits);
        if (marked.HasAllSet())
        {
            return Scan(sql);
        }

        for (var row = marked.HasAnySet() ? marked.Length - 1 : -1; row >= 0; row--)
        {
            if (marked[row] && !Visit(sql, Rows(sql, first + row, first + row + 1)))
            {
                return false;
            }
        }

        return true;
    }

    private BitArray Sift(Sql sql)
    {
        try
        {
            return Sieve.Sift(sql, segment);
        }
        catch (Exception fault)
            when (fault is ArgumentException or IndexOutOfRangeException or FormatException or OverflowException)
        {
            // The index is damaged here. Each row is tested anyway, so the search is only slower.
            return new BitArray(SpotIndex.SegmentSize, true);
        }
    }

    private SqliteDataReader Rows(Sql sql, long first, long end) => sql.Rows(
        SpotRow.Select + " WHERE id >= ?1 AND id < ?2 AND time >= ?3 AND time < ?4 ORDER BY id DESC",
        first, Math.Min(end, before), from, until);

    private bool Visit(Sql sql, SqliteDataReader rows)
    {
        using (rows)
        {
            var (spot, wantsMore) = (new SpotRow(rows, row => addresses.Find(sql, row.Id, row)), true);
            while (wantsMore && rows.Read())
            {
                Work.Add(weight);
                CheckSteps();
                wantsMore = !condition.Matches(spot) || visit(spot.Id, spot);
            }

            return wantsMore;
        }
    }
}
