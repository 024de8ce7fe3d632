using System.Numerics;
using DxNode.Engine.Storage;

namespace DxNode.Engine.Safekeeping;

/// <summary>
/// Lets into a draft only those rows of a damaged file that are as they were saved. Either the row or its checksum may be the
/// damaged one.
/// </summary>
/// <param name="checks">The checksums that could be read. It takes out each whose row turns up.</param>
/// <param name="hasAllChecks">If so, a row without one was deleted or never saved.</param>
internal sealed class RowAudit(Sql draft, Dictionary<RowName, long?> checks, bool hasAllChecks, RecentSaves journal)
{
    private readonly List<(SalvageTally Tally, RowName Name, object?[] Row, long Sum)> suspects = [];
    private readonly HashSet<long?> accounted = [];

    /// <summary>The rows that were saved and have not turned up, with their checksums.</summary>
    public Dictionary<RowName, long?> Missing => checks;

    public bool HasAllChecks => hasAllChecks;

    public RecentSaves Journal => journal;

    /// <summary>Takes a row that was found in its table.</summary>
    public void Offer(SalvageTally tally, object?[] row)
    {
        if (draft.CheckedTable(tally.Table.Name) is null)
        {
            Admit(tally, row);
        }
        else if (!TryClaim(tally, row, isInPlace: true))
        {
            var name = tally.Table.NameOf(row);
            var sum = RowSum.Of(name, row);
            if (hasAllChecks || checks.ContainsKey(name) || (tally.Table.IsGuard && journal.Rows.ContainsKey(name)))
            {
                suspects.Add((tally, name, row, sum));
            }
            else
            {
                accounted.Add(sum);
                tally.Unverified += Admit(tally, row) ? 1 : 0;
            }
        }
    }

    /// <summary>Takes a row only if a checksum is waiting for it.</summary>
    /// <param name="isInPlace">It was found in its table, which is enough for a row that was edited by hand.</param>
    public bool TryClaim(SalvageTally tally, object?[] row, bool isInPlace)
    {
        var name = tally.Table.NameOf(row);
        return checks.TryGetValue(name, out var sum) && (sum is null ? isInPlace : sum == RowSum.Of(name, row))
            && Admit(tally, row) && checks.Remove(name);
    }

    /// <summary>Judges the rows that did not match, once all have been offered.</summary>
    public void Settle()
    {
        var waiting = checks.Values.ToHashSet();
        foreach (var (tally, name, row, sum) in suspects)
        {
            // No one wrong bit in a row changes only one bit of its CRC.
            var isRight = waiting.Contains(sum)
                || (checks.GetValueOrDefault(name) is { } stored && BitOperations.IsPow2((uint)(stored ^ sum)))
                || (journal.Rows.GetValueOrDefault(name).Row is { } saved && RowSum.Of(name, saved) == sum);
            if (isRight && Admit(tally, row))
            {
                accounted.Add(sum);
                checks.Remove(name);
            }
            else if (!isRight)
            {
                tally.SetAside++;
            }
        }

        // These are the checksums whose own keys are damaged.
        checks.Where(check => accounted.Contains(check.Value)).ToList().ForEach(check => checks.Remove(check.Key));
    }

    private bool Admit(SalvageTally tally, object?[] row)
    {
        var isSaved = tally.Table.Insert(draft, row);
        (tally.Saved, tally.LostRows) = (tally.Saved + (isSaved ? 1 : 0), tally.LostRows + (isSaved ? 0 : 1));
        return isSaved;
    }
}
