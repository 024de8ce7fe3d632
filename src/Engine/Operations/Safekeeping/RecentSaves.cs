using DxNode.Engine.Storage;

namespace DxNode.Engine.Safekeeping;

/// <summary>What the journal of saves knows, set against what a database holds.</summary>
internal sealed class RecentSaves
{
    private readonly HashSet<long> counts = [];

    /// <param name="inDatabase">Null if that is lost, and the journal has to be taken for this database's.</param>
    public RecentSaves(IEnumerable<SaveRecord> journal, SaveCount? inDatabase)
    {
        (InDatabase, Last) = (inDatabase?.Count ?? long.MaxValue, inDatabase);
        foreach (var (save, rows) in journal.Where(record => record.Save.Lineage == (Last ?? record.Save).Lineage))
        {
            Last = Last?.Count > save.Count ? Last : save;
            counts.Add(save.Count);
            rows.ForEach(entry => Rows[entry.Name] = (entry.Row, save.Count));
        }
    }

    /// <summary>The latest that is known of each row, which is null if it was deleted, and the save that it is from.</summary>
    public Dictionary<RowName, (object?[]? Row, long Save)> Rows { get; } = [];

    /// <summary>The last save that either of them has.</summary>
    public SaveCount? Last { get; }

    public long InDatabase { get; }

    /// <summary>The number of confirmed saves that the database lacks.</summary>
    public long Missing => Math.Max(0, (Last?.Count ?? 0) - InDatabase);

    /// <summary>Those of them that the journal lacks too.</summary>
    public long Lost => Missing - counts.Count(count => count > InDatabase);
}
