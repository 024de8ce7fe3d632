using DxNode.Engine.Lookups;
using DxNode.Engine.Spots;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Target;

/// <summary>
/// Works days of old spots into the history, oldest day first. Its rows must stay in order of time, so those from the first such
/// day on move to the end of the table, a day at a time.
/// </summary>
internal sealed class SpotMerger(Sql sql)
{
    private const int MostMovedAtOnce = 50_000;

    private readonly long lastOld = sql.Number("SELECT max(id) FROM spots");
    private long? firstUnmoved;
    private long added;

    /// <returns>How many were not here yet.</returns>
    public int Add(DateTime day, IEnumerable<Spot> spots)
    {
        firstUnmoved ??= FirstFrom(day, 0);
        MoveUpTo(FirstFrom(day, firstUnmoved.Value));
        var here = Lift(FirstFrom(day.AddDays(1), firstUnmoved.Value));

        // A node that has been linked to the old one has many of the same spots, and DXSpider drops the spotter's SSID.
        static (DateTime, long, string, string) Identity(Spot spot) =>
            (spot.Time, spot.Frequency.WholeKilohertz, spot.Dx.Call, Callsign.WithoutSsid(spot.Spotter.Call));

        var known = here.Select(Identity).ToHashSet();
        var fresh = spots.Where(spot => !known.Contains(Identity(spot))).ToList();
        Append(here.Concat(fresh).OrderBy(spot => spot.Time));
        fresh.ForEach(spot => QslManagers.Note(sql, spot));
        return fresh.Count;
    }

    public void Finish()
    {
        MoveUpTo(lastOld + 1);

        // The node makes the index again when it starts.
        if (firstUnmoved is not null)
        {
            sql.Execute("DELETE FROM spot_segments; DELETE FROM spot_index");
        }
    }

    private long FirstFrom(DateTime time, long start) =>
        sql.Number("SELECT id FROM spots WHERE id BETWEEN ?1 AND ?2 AND time >= ?3 ORDER BY id LIMIT 1", start, lastOld,
            ClusterTime.ToUnix(time))
            is > 0 and var id ? id : lastOld + 1;

    private void MoveUpTo(long end)
    {
        while (firstUnmoved < end)
        {
            Append(Lift(Math.Min(end, firstUnmoved.Value + MostMovedAtOnce)));
        }
    }

    private List<Spot> Lift(long end)
    {
        var spots = sql.List(
            row => new SpotRow(row).Materialize(), SpotRow.Select + " WHERE id >= ?1 AND id < ?2 ORDER BY id", firstUnmoved, end);
        sql.Execute("DELETE FROM spots WHERE id >= ?1 AND id < ?2", firstUnmoved, end);
        firstUnmoved = end;
        return spots;
    }

    private void Append(IEnumerable<Spot> spots)
    {
        foreach (var spot in spots)
        {
            SpotRow.Insert(sql, lastOld + ++added, spot);
        }
    }
}
