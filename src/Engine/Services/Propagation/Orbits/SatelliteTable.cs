using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Propagation.Orbits;

/// <summary>The newest elements of each satellite. They stay in the database until someone asks.</summary>
internal sealed class SatelliteTable(Database database)
{
    public Task<List<ElementSet>> AllAsync() => database.ReadAsync(sql => sql.List(
        row => new ElementSet(row.GetString(0), row.GetString(1), row.GetString(2)) { Number = row.GetString(3) },
        "SELECT name, first, second, number FROM satellites ORDER BY name, number"));

    /// <summary>Keeps each set unless newer elements are on file, so an old bulletin does no harm.</summary>
    /// <param name="now">
    /// Elements dated more than a week after it give way to any others, or a mistake would stand for ever.
    /// </param>
    /// <returns>How many satellites are new or changed.</returns>
    public Task<int> MergeAsync(ElementText text, bool isTheFile, DateTime now) => database.SaveAsync(sql =>
    {
        var changed = text.Sets.Sum(set => sql.Execute(
            """
            INSERT INTO satellites VALUES (?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT DO UPDATE
            SET name = ?2, first = ?3, second = ?4, epoch = ?5, from_file = max(from_file, ?6)
            WHERE (epoch <= ?5 OR epoch > ?7) AND (name, first, second) != (?2, ?3, ?4)
            """,
            set.Number, set.Name, set.First, set.Second, ClusterTime.ToUnix(set.Epoch), isTheFile,
            ClusterTime.ToUnix(now.AddDays(7))));

        // A damaged set must not cost its satellite the last good elements.
        if (isTheFile && text.Faults.Count == 0)
        {
            var listed = $" {string.Join(' ', text.Sets.Select(set => set.Number))} ";
            sql.Execute("DELETE FROM satellites WHERE from_file AND instr(?1, ' ' || number || ' ') = 0", listed);
        }

        sql.Execute(
            "DELETE FROM satellites WHERE number IN (SELECT number FROM satellites ORDER BY epoch DESC LIMIT -1 OFFSET ?1)",
            ElementText.MostSets);
        return changed;
    });
}
