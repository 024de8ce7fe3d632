using System.Runtime.InteropServices;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Spots;

/// <summary>
/// Keeps the search index. An ordinary index would dirty a flash page for each spot; this one is appended in bulk when a
/// segment of the table is finished, and never changed.
/// </summary>
internal sealed class SpotIndex(Database database, EventLoop loop)
{
    public const int SegmentBits = 13;
    public const int SegmentSize = 1 << SegmentBits;

    private long firstUnfinished;
    private bool isBuilding;

    /// <summary>Drops the index of segments that have no spots left, and tells how many bytes the rest holds.</summary>
    public static long Trim(Sql sql)
    {
        var first = sql.Number("SELECT min(id) FROM spots") >> SegmentBits;
        sql.Execute("DELETE FROM spot_segments WHERE segment < ?1", first);
        sql.Execute("DELETE FROM spot_index WHERE segment < ?1", first);
        return sql.Number("SELECT sum(index_bytes) FROM spot_segments");
    }

    /// <summary>Makes what is missing, as after an upgrade or an import. Searches are slower until it is done.</summary>
    public void Start(long nextId)
    {
        // After a loss of spots, their ids are given out again.
        var reused = nextId >> SegmentBits;
        if (database.Load(sql => sql.Number("SELECT count(*) FROM spot_segments WHERE segment >= ?1", reused)) > 0)
        {
            database.Batch(sql =>
            {
                sql.Execute("DELETE FROM spot_segments WHERE segment >= ?1", reused);
                sql.Execute("DELETE FROM spot_index WHERE segment >= ?1", reused);
            });
        }

        CatchUp(nextId);
    }

    public void CatchUp(long nextId)
    {
        if (nextId >> SegmentBits > firstUnfinished)
        {
            firstUnfinished = nextId >> SegmentBits;
            loop.Spawn(BuildMissingAsync);
        }
    }

    private static List<long> Missing(Sql sql, long end)
    {
        var built = sql.List(row => row.GetInt64(0), "SELECT segment FROM spot_segments").ToHashSet();
        var first = sql.Number("SELECT min(id) FROM spots") >> SegmentBits;
        return [.. Enumerable.Range(1, (int)Math.Max(0, end - first))
            .Select(back => end - back).Where(one => !built.Contains(one))];
    }

    private static int Build(Sql sql, long segment)
    {
        var (first, bytes) = (segment << SegmentBits, 0);
        sql.Execute("DELETE FROM spot_index WHERE segment = ?1", segment);

        // A field at a time, which holds a ninth of the memory.
        foreach (var field in Enum.GetValues<IndexField>())
        {
            foreach (var (number, chunk) in IndexChunk.Write(RowsByValue(sql, first, field)).Index())
            {
                // Comments are never looked up by their start, and may be long.
                var key = field == IndexField.Comment ? $"{number:D5}" : chunk.LastValue;
                sql.Execute("INSERT INTO spot_index VALUES (?1, ?2, ?3, ?4)", segment, (int)field, key, chunk.Bytes);
                bytes += chunk.Bytes.Length + key.Length + 16;
            }
        }

        return sql.Execute(
            """
            REPLACE INTO spot_segments
            SELECT ?1, coalesce(min(time), 0), coalesce(max(time), 0), ?2 FROM spots WHERE id >= ?3 AND id < ?4
            """,
            segment, bytes, first, first + SegmentSize);
    }

    private static KeyValuePair<string, List<int>>[] RowsByValue(Sql sql, long first, IndexField field)
    {
        var found = new Dictionary<string, List<int>>();
        using var rows = sql.Rows(SpotRow.Select + " WHERE id >= ?1 AND id < ?2 ORDER BY id", first, first + SegmentSize);
        var spot = new SpotRow(rows);
        while (rows.Read())
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(found, IndexValue.Of(field, spot), out _) ??= [])
                .Add((int)(spot.Id - first));
        }

        return [.. found.OrderBy(entry => entry.Key, StringComparer.Ordinal)];
    }

    // One segment a job, newest first, so that logins and saves get their turns.
    private async Task BuildMissingAsync()
    {
        if (isBuilding)
        {
            return;
        }

        isBuilding = true;
        try
        {
            for (var end = 0L; end != firstUnfinished;)
            {
                var until = end = firstUnfinished;
                foreach (var segment in await database.ReadAsync(sql => Missing(sql, until)))
                {
                    await database.SaveAsync(sql => Build(sql, segment));
                }
            }
        }
        catch (RefusalException)
        {
            // The database has told the sysop. The end of the next segment tries again.
        }
        finally
        {
            isBuilding = false;
        }
    }
}
