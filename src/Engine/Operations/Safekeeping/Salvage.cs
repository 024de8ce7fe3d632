using DxNode.Engine.Logging;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Safekeeping;

/// <summary>Before the database is opened: sets a damaged one aside, and makes a new one of all that can be saved.</summary>
internal sealed class Salvage(string directory, DateTime now, Log log)
{
    private const string AsideStem = Database.FileName + ".damaged";
    private const string NewEnding = ".new";
    private const long LargestCheckedWhole = 16 << 20;

    private readonly string path = Path.Combine(directory, Database.FileName);

    private string Draft => path + ".draft";

    // Named after the place where the damaged one is to go.
    private string? Replacement => Directory.EnumerateFiles(directory, AsideStem + "*" + NewEnding).FirstOrDefault();

    /// <summary>The reports that the sysop has not yet deleted.</summary>
    public static IEnumerable<string> Reports(string directory) => Directory.EnumerateFiles(directory, AsideStem + "*.txt");

    /// <exception cref="RefusalException">The database is from a newer version, or there is no room to salvage it.</exception>
    /// <returns>The report, if there was damage.</returns>
    public List<string> RunIfNeeded()
    {
        List<string> report = [];
        if (Replacement is null && FindDamage() is { } damage)
        {
            log.Error($"{path} is damaged: {damage}. The node now saves what it can.");
            report = DatabaseFiles.Refusing($"{path} is damaged and cannot be salvaged; it is untouched", () => Rebuild(damage));
        }

        DatabaseFiles.Refusing($"{path} cannot be replaced", Swap);
        return report;
    }

    private static string Describe(SalvageTally tally, string? copy)
    {
        string?[] parts =
        [
            $"{tally.Saved} saved",
            tally.LostRows > 0 ? $"{tally.LostRows} unreadable" : null,
            tally.LostPages > 0 ? $"an unknown number lost with {tally.LostPages} of its pages" : null,
            tally.FromCopy > 0 ? $"{tally.FromCopy} brought back as they were in {copy}" : null,
        ];
        return $"Rows of {tally.Table.Name}: {string.Join(", ", parts.OfType<string>())}";
    }

    private string? FindDamage()
    {
        var (file, hasCopy) = (new FileInfo(path), DailyCopy.Files(directory).Any());
        if (!file.Exists && hasCopy)
        {
            log.Warning($"{path} is missing, so the node starts empty. dxnode restore can bring back a copy from "
                + Path.Combine(directory, DailyCopy.Folder));
        }

        try
        {
            // A kill during the very first start leaves an empty file, and no copy.
            return !file.Exists || (file.Length == 0 && !hasCopy) ? null : DatabaseFiles.FindDamage(
                path, skimsSpots: file.Length > LargestCheckedWhole && !File.Exists(path + Database.SuspectEnding));
        }
        catch (Exception fault) when (fault is SqliteException or IOException or UnauthorizedAccessException)
        {
            // Not the file's fault. Opening it will say more.
            return null;
        }
    }

    private List<string> Rebuild(string damage)
    {
        try
        {
            var losses = PourWhatFits();
            var aside = DatabaseFiles.Unused(Path.Combine(directory, AsideStem), now);
            List<string> report =
            [
                $"The damaged database ({damage}) is kept as {aside}",
                .. losses.DefaultIfEmpty("Every row could be read, so nothing is lost"),
            ];
            SyncedFile.Replace(aside + ".txt", report);
            DatabaseFiles.Seal(Draft, aside + NewEnding);
            return report;
        }
        finally
        {
            DatabaseFiles.Delete(Draft);
        }
    }

    private List<string> PourWhatFits()
    {
        try
        {
            return Pour(withHistory: true);
        }
        catch (SqliteException fault) when (fault.SqliteErrorCode == SQLitePCL.raw.SQLITE_FULL)
        {
            return [.. Pour(withHistory: false), "The history of spots and messages is left behind, for want of room"];
        }
    }

    /// <returns>A line for each table that is not whole.</returns>
    private List<string> Pour(bool withHistory)
    {
        DatabaseFiles.Delete(Draft);
        using var file = new PageFile(path);
        using var draft = DatabaseFiles.OpenDraft(Draft, file.Format is > 0 ? file.Format : null);
        draft.Execute("BEGIN");
        var hurt = new RowSalvager(file, draft).CopyRows(withHistory).FindAll(tally => !tally.IsWhole);
        draft.Execute("COMMIT");
        Migrations.Apply(draft);
        var copy = DailyCopy.Files(directory).FirstOrDefault(copy => FillGaps(hurt, draft, copy));
        var origin = copy is null ? null : $"{copy} of {ClusterTime.DateAndTime(File.GetLastWriteTimeUtc(copy)).TrimStart()}";
        return hurt.ConvertAll(tally => Describe(tally, origin));
    }

    /// <returns>False if the copy is of no use.</returns>
    private bool FillGaps(List<SalvageTally> hurt, Sql draft, string copy)
    {
        // It may be of an earlier format, and must stay as it is.
        var upgraded = path + ".copy";
        try
        {
            File.Copy(copy, upgraded, overwrite: true);
            if (DatabaseFiles.FindDamage(upgraded) is not null)
            {
                return false;
            }

            using var source = DatabaseFiles.OpenDraft(upgraded);
            draft.Execute("BEGIN");
            var upgradedTables = Table.All(draft).Join(hurt, table => table.Name, one => one.Table.Name, ValueTuple.Create);
            foreach (var (table, tally) in upgradedTables)
            {
                // Without a key, a row that was saved could not be told from its twin.
                tally.FromCopy = table.HasKey || table.IsEmpty(draft) ? table.Copy(source, draft) : 0;
            }

            draft.Execute("COMMIT");
            return true;
        }
        catch (Exception fault) when (fault is RefusalException or IOException)
        {
            return false;
        }
        finally
        {
            DatabaseFiles.Delete(upgraded);
        }
    }

    // Only renames, each of which the next start carries on from if the power fails. The log goes first: beside the
    // new file it would be played into it.
    private bool Swap()
    {
        if (File.Exists(path + Database.SuspectEnding))
        {
            File.Delete(path + Database.SuspectEnding);
        }

        if (Replacement is not { } replacement)
        {
            return false;
        }

        var aside = replacement[..^NewEnding.Length];
        File.Delete(path + "-shm");
        foreach (var ending in DatabaseFiles.Endings.Where(ending => File.Exists(path + ending)))
        {
            File.Move(path + ending, aside + ending);
        }

        SyncedFile.SyncFolderOf(path);
        DatabaseFiles.Seal(replacement, path);
        return true;
    }
}
