using DxNode.Engine.Storage;

namespace DxNode.Engine.Safekeeping;

/// <summary>What has become of one table of a damaged database.</summary>
internal sealed class SalvageTally(Table table)
{
    public Table Table { get; } = table;

    public int Saved { get; set; }

    public int LostRows { get; set; }

    /// <summary>How many rows these held is not known.</summary>
    public int LostPages { get; set; }

    public int FromCopy { get; set; }

    public bool IsWhole => LostRows + LostPages == 0;
}

/// <summary>Takes every row that can still be read from a damaged file into an empty database of the same format.</summary>
internal sealed class RowSalvager(PageFile file, Sql target)
{
    // Without the schema, a narrow row could as well be an entry of some index.
    private const int TellingWidth = 4;

    private readonly HashSet<long> seen = [];

    public List<SalvageTally> CopyRows(bool withHistory)
    {
        // The schema's columns are type, name, table, root page and SQL.
        var schema = Walk(1).SelectMany(page => page?.Rows ?? [null]).ToList();
        var roots = schema.Select(row => row?.Values is [_, string name, _, long root, _] ? (Name: name, Root: root) : default)
            .Where(tree => tree.Root > 0).DistinctBy(tree => tree.Name).ToDictionary();

        var tallies = Table.All(target).FindAll(table => table.IsKept || (withHistory && !table.IsDerived))
            .ConvertAll(table => new SalvageTally(table));
        foreach (var tally in tallies)
        {
            tally.Table.Clear(target);
            roots.Remove(tally.Table.Name, out var root);
            foreach (var page in Walk(root))
            {
                Take(tally, page);
            }
        }

        // The other trees are indexes, which are made anew, or are not wanted.
        var lostIndexPages = roots.Values.SelectMany(Walk).Count(page => page is null);
        var knowsAllTrees = lostIndexPages == 0 && !schema.Contains(null);
        Adopt(tallies.FindAll(tally => tally.LostPages > 0), knowsAllTrees);
        return tallies;
    }

    /// <summary>The pages of a tree, with null for each that is lost.</summary>
    private IEnumerable<TreePage?> Walk(long root)
    {
        var waiting = new Queue<long>([root]);
        while (waiting.TryDequeue(out var number))
        {
            var page = seen.Add(number) ? TreePage.Read(file, number) : null;
            yield return page;
            foreach (var child in page?.Children ?? [])
            {
                waiting.Enqueue(child);
            }
        }
    }

    private void Take(SalvageTally tally, TreePage? page)
    {
        tally.LostPages += page is null ? 1 : 0;
        foreach (var row in page?.Rows ?? [])
        {
            var isSaved = row is not null && tally.Table.Fits(row) && tally.Table.Insert(target, row);
            (tally.Saved, tally.LostRows) = (tally.Saved + (isSaved ? 1 : 0), tally.LostRows + (isSaved ? 0 : 1));
        }
    }

    // A lost page cuts off all those below it. They belong to the table that their rows fit, if just one does.
    private void Adopt(List<SalvageTally> bereft, bool knowsAllTrees)
    {
        seen.UnionWith(file.FreePages());
        for (long number = 2; number <= file.Count && bereft.Count > 0; number++)
        {
            if (seen.Contains(number) || TreePage.Read(file, number) is not { } page)
            {
                continue;
            }

            var rows = page.Rows.OfType<StoredRow>().ToList();
            var width = rows.Count > 0 ? rows.Max(row => row.Values.Count) : 0;
            var fitting = bereft.FindAll(tally => rows.TrueForAll(tally.Table.Fits)
                && (width == tally.Table.Width || width >= 2 * TellingWidth) && (knowsAllTrees || width >= TellingWidth));
            if (fitting is [var owner])
            {
                Take(owner, page);
            }
        }
    }
}
