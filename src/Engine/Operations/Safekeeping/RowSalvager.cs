using DxNode.Engine.Storage;

namespace DxNode.Engine.Safekeeping;

/// <summary>Takes every row that can still be read from a damaged file into an empty database of the same format.</summary>
internal sealed class RowSalvager
{
    // Without the schema, a narrow row could as well be an entry of some index.
    private const int TellingWidth = 4;

    private readonly HashSet<long> seen = [];
    private readonly PageFile file;
    private readonly List<StoredRow?> schema;
    private readonly Dictionary<string, long> roots;

    public RowSalvager(PageFile file)
    {
        // The schema's columns are type, name, table, root page and SQL. A table has its name twice, and one may be wrong.
        this.file = file;
        schema = [.. Walk(1).SelectMany(page => page?.Rows ?? [null])];
        roots = schema.SelectMany<StoredRow?, (string Name, long Root)>(row => row?.Values switch
        {
            ["table", string name, string table, long root, _] => [(name, root), (table, root)],
            [_, string name, _, long root, _] => [(name, root)],
            _ => [],
        }).Where(tree => tree.Root > 0).DistinctBy(tree => tree.Name).ToDictionary();
    }

    /// <summary>The number of migrations that the file has had. Where its header is in doubt, its schema decides.</summary>
    public int Format()
    {
        long[] stated = file.Format is { } format ? [format.Number, format.Marked] : [];
        var candidates = stated.Append(Migrations.Latest).Where(one => one > 0 && one <= Migrations.Latest).Distinct().ToList();
        var texts = schema.Select(row => row?.Values.LastOrDefault()).OfType<string>().ToHashSet();
        return (int)candidates.MinBy(candidate =>
        {
            using var model = DatabaseFiles.OpenDraft(Database.InMemory, (int)candidate);
            var expected = DatabaseFiles.Definitions(model).ConvertAll(definition => definition.Text);
            return texts.Except(expected).Count() + (schema.Contains(null) ? 0 : expected.Except(texts).Count());
        });
    }

    public (List<SalvageTally> Tallies, RowAudit Audit) CopyRows(Sql target, IEnumerable<SaveRecord> journal, bool withHistory)
    {
        var audit = ReadChecks(target, journal);
        var tallies = Table.All(target).FindAll(table => table.IsKept || (withHistory && !table.IsDerived))
            .ConvertAll(table => new SalvageTally(table));
        void Take(SalvageTally tally, TreePage? page)
        {
            var rows = page?.Rows.ToList() ?? [];
            var fitting = rows.OfType<StoredRow>().Where(row => tally.Table.Fits(row.Id, row.Values)).ToList();
            tally.LostRows += rows.Count - fitting.Count;
            tally.LostPages += page is null || (rows.Count == fitting.Count && !page.AddsUp) ? 1 : 0;
            fitting.ForEach(row => audit.Offer(tally, tally.Table.RowOf(target, row.Id, row.Values)));
        }

        foreach (var tally in tallies)
        {
            tally.Table.Clear(target);
            foreach (var page in Walk(tally.Table.Name))
            {
                Take(tally, page);
            }
        }

        // The other trees are indexes, which are made anew, or are not wanted.
        var taken = seen.ToHashSet();
        var lostIndexPages = roots.Values.Distinct().Where(root => !taken.Contains(root)).SelectMany(Walk)
            .Count(page => page is null);
        var knowsAllTrees = lostIndexPages == 0 && !schema.Contains(null);
        seen.UnionWith(file.FreePages());
        foreach (var (tally, page) in Orphans(tallies.FindAll(tally => tally.LostPages > 0), knowsAllTrees))
        {
            Take(tally, page);
        }

        audit.Settle();

        // A checksum knows its row wherever that lies.
        var wanting = tallies.FindAll(tally => audit.Missing.Keys.Any(name => name.Table == tally.Table.Name));
        foreach (var row in wanting.Count == 0 ? [] : PagesBut(taken).SelectMany(page => page.Rows).OfType<StoredRow>())
        {
            _ = wanting.Exists(tally => tally.Table.Fits(row.Id, row.Values)
                && audit.TryClaim(tally, tally.Table.RowOf(target, row.Id, row.Values), isInPlace: false));
        }

        return (tallies, audit);
    }

    private RowAudit ReadChecks(Sql target, IEnumerable<SaveRecord> journal)
    {
        var checks = new Dictionary<RowName, long?>();
        if (!RowChecks.AreIn(target))
        {
            return new RowAudit(target, checks, hasAllChecks: false, new RecentSaves([], null));
        }

        bool Read(StoredRow? row) => row is { Id: null, Values: [string table, string key, null or long] values }
            && target.CheckedTable(table) is not null && checks.TryAdd(new RowName(table, key), (long?)values[2]);

        var isWhole = true;
        foreach (var page in Walk("row_checks"))
        {
            isWhole &= page is not null && page.Rows.Sum(row => Read(row) ? 0 : 1) == 0 && page.AddsUp;
        }

        if (!isWhole)
        {
            _ = PagesBut([.. seen, .. file.FreePages()]).Where(page => !page.HasRowIds).SelectMany(page => page.Rows).Count(Read);
        }

        var counted = Walk("save_count").SelectMany(page => page?.Rows ?? []).FirstOrDefault()?.Values;
        var saves = counted is [_, var lineage, var count, var sum] ? SaveCount.From(lineage, count, sum) : null;
        return new RowAudit(target, checks, isWhole && file.Log?.HasBadPages != true, new RecentSaves(journal, saves));
    }

    private IEnumerable<TreePage?> Walk(string tree) => Walk(roots.GetValueOrDefault(tree));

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

    private IEnumerable<TreePage> PagesBut(HashSet<long> others)
    {
        for (long number = 2; number <= file.Count; number++)
        {
            if (!others.Contains(number) && TreePage.Read(file, number) is { } page)
            {
                yield return page;
            }
        }
    }

    // A lost page cuts off all those below it. They belong to the table that their rows fit, if just one does.
    private IEnumerable<(SalvageTally Owner, TreePage Page)> Orphans(List<SalvageTally> bereft, bool knowsAllTrees)
    {
        foreach (var page in bereft.Count > 0 ? PagesBut(seen) : [])
        {
            var rows = page.Rows.OfType<StoredRow>().ToList();
            var width = rows.Count > 0 ? rows.Max(row => row.Values.Count) : 0;
            var fitting = bereft.FindAll(tally => rows.TrueForAll(row => tally.Table.Fits(row.Id, row.Values))
                && (width == tally.Table.Width || width >= 2 * TellingWidth) && (knowsAllTrees || width >= TellingWidth));
            if (fitting is [var owner])
            {
                yield return (owner, page);
            }
        }
    }
}
