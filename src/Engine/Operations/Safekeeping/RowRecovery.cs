using DxNode.Engine.Access;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Safekeeping;

/// <summary>Brings back what a salvaged draft lacks, from the journal of saves and the daily copy.</summary>
/// <param name="copy">The daily copy in the draft's format, if there is one.</param>
internal sealed class RowRecovery(Sql draft, List<SalvageTally> tallies, RowAudit audit, Lazy<Sql?> copy)
{
    private const int MostNamed = 50;

    // No password matches it.
    private const string LostPassword = "lost";

    private readonly List<RowName> lost = [];
    private readonly List<RowName> outdated = [];
    private readonly List<RowName> unproven = [];

    private RecentSaves Journal => audit.Journal;

    /// <returns>Lines for the report.</returns>
    public List<string> Run()
    {
        var later = Journal.Rows.Where(entry => entry.Value.Save > Journal.InDatabase).ToDictionary();
        foreach (var (name, sum) in audit.Missing.Where(missing => !later.ContainsKey(missing.Key)))
        {
            Recover(name, sum);
        }

        // Where checksums are lost along with rows, it is not known which rows those were.
        var gaps = tallies.FindAll(tally => (!tally.IsWhole || tally.SetAside > 0) && tally.Table.IsKept && !audit.HasAllChecks);
        gaps.ForEach(FillGaps);
        foreach (var (name, (row, _)) in later)
        {
            TallyOf(name)?.Table.Delete(draft, name.Key);
            _ = row is not null && TallyOf(name)?.Table.Insert(draft, row) == true;
        }

        Journal.Last?.Write(draft);
        MendCounters();
        string?[] lines =
        [
            Journal.Missing == 0 ? null : $"Confirmed saves that the database lacked: {Journal.Missing}. "
                + (Journal.Lost == 0 ? "All are" : $"{Journal.Lost} are lost; the others are")
                + " back from the journal of saves",
            Name("Back only as they were earlier", outdated),
            Name("Lost", lost),
            Journal.Lost > 0 || (Journal.Rows.Count == 0 && gaps.Exists(tally => tally.Table.IsGuard))
                ? "Passwords, lockouts or blocks may be missing, and it is not known which. Set the latest ones again"
                : null,
        ];
        return [.. lines.OfType<string>()];
    }

    /// <summary>What is not known to be right opens no door. The draft must have today's format by now.</summary>
    /// <returns>Lines for the report.</returns>
    public List<string> ShutOutDoubtful()
    {
        var doubtful = lost.Concat(outdated).Concat(unproven).ToLookup(name => name.Table, name => name.Key);
        foreach (var call in doubtful["users"])
        {
            draft.Execute("UPDATE users SET privilege = 0 WHERE call = ?1 AND privilege != 0", call);
        }

        return
        [
            .. doubtful["accounts"].Distinct().Select(call =>
            {
                Accounts.Change(draft, call, account => account with
                {
                    IsLockedOut = true,
                    PasswordHash = account.PasswordHash ?? LostPassword,
                    Passphrase = null,
                });
                return $"{call} is locked out, since its account was damaged. Give it a password, and then unset/lockout";
            }),
        ];
    }

    private static string? Name(string heading, List<RowName> names) => names.Count == 0 ? null
        : $"{heading}: {string.Join(", ", names.Take(MostNamed).Select(name => UserText.Excerpt($"{name}", 80)))}"
            + (names.Count > MostNamed ? $" and {names.Count - MostNamed} more" : "");

    private SalvageTally? TallyOf(RowName name) => tallies.Find(tally => tally.Table.Name == name.Table);

    private void Recover(RowName name, long? sum)
    {
        var tally = TallyOf(name)!;
        bool IsExact(object?[]? row) => row is not null && RowSum.Of(name, row) == sum;

        if (tally.Table.RowOf(name.Key) is var spelt && IsExact(spelt))
        {
            tally.Saved += tally.Table.Insert(draft, spelt!) ? 1 : 0;
            return;
        }

        var (isJournalled, recent) = (Journal.Rows.TryGetValue(name, out var entry), entry.Row);
        var daily = IsExact(recent) || copy.Value is null ? null : tally.Table.Find(copy.Value, name.Key);
        var best = IsExact(daily) || !isJournalled ? daily : recent;
        if (best is null || !tally.Table.Insert(draft, best))
        {
            lost.Add(name);
            return;
        }

        _ = best == recent ? tally.FromJournal++ : tally.FromCopy++;
        (IsExact(best) ? null : outdated)?.Add(name);
    }

    private void FillGaps(SalvageTally tally)
    {
        var table = tally.Table;
        tally.FromJournal += Journal.Rows.Count(
            entry => entry.Key.Table == table.Name && entry.Value.Row is { } row && table.Insert(draft, row));

        // Without a key, a row that was saved could not be told from its twin.
        foreach (var row in copy.Value is not null && (table.HasKey || table.IsEmpty(draft)) ? table.Rows(copy.Value) : [])
        {
            if (!Journal.Rows.ContainsKey(table.NameOf(row)) && table.Insert(draft, row))
            {
                tally.FromCopy++;
                unproven.Add(table.NameOf(row));
            }
        }
    }

    // SQLite's counters can have no triggers, and so no checksums.
    private void MendCounters()
    {
        if (tallies.Exists(tally => tally.Table.Name == Table.Counters))
        {
            draft.Execute($"DELETE FROM {Table.Counters} WHERE {DatabaseFiles.BadCounter}");
        }
    }
}
