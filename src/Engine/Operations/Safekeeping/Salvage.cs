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

    /// <param name="isThorough">Reads all of a large history too.</param>
    /// <exception cref="RefusalException">The database is from a newer version.</exception>
    public static string? FindDamage(string directory, bool isThorough)
    {
        var file = new FileInfo(Path.Combine(directory, Database.FileName));
        var hasJournal = SaveJournal.Exists(file.FullName);

        // A kill during the very first start leaves an empty file, and no copy.
        return !file.Exists ? hasJournal ? "it is missing" : null
            : file.Length == 0 && !hasJournal && !DailyCopy.Files(directory).Any() ? null
            : DatabaseFiles.FindDamage(file.FullName, skimsSpots: file.Length > LargestCheckedWhole && !isThorough);
    }

    /// <exception cref="RefusalException">The database is from a newer version, or there is no room to salvage it.</exception>
    /// <returns>The report, if there was damage.</returns>
    public List<string> RunIfNeeded()
    {
        List<string> report = [];
        if (Replacement is null && FindDamage() is { } damage)
        {
            log.Error($"{path} is damaged: {damage}. The node now saves what it can.");
            report = Writing(() => Rebuild(damage));
        }

        Writing(Swap);
        return report;
    }

    /// <summary>
    /// For a disk that takes no write: the file as it is if that will do, else all but its history in memory. Nothing is changed.
    /// </summary>
    /// <exception cref="RefusalException">The database is from a newer version, or cannot be read.</exception>
    public (OpenDatabase Database, List<string> Report) OpenUnwritable(string cause) =>
        DatabaseFiles.Refusing($"{path} cannot be opened", () => OpenOrPour(cause));

    private (OpenDatabase Database, List<string> Report) OpenOrPour(string cause)
    {
        // A salvage may have stopped between its renames.
        var source = Replacement ?? path;
        var (damage, exists) = (source == path ? FindDamage() : null, File.Exists(source));
        if (damage is null && exists)
        {
            var stored = Sql.OpenToRead(source);
            if (stored.Number("PRAGMA user_version") == Migrations.Latest)
            {
                return (new OpenDatabase(source, stored) { IsShared = true, Unwritable = cause }, []);
            }

            stored.Dispose();
        }

        var (memory, losses) = exists || damage is not null
            ? Pour(source, Database.InMemory, withHistory: false)
            : (DatabaseFiles.OpenDraft(Database.InMemory), []);
        memory.Execute("PRAGMA query_only = ON");
        List<string> report = damage is null ? []
            : [$"{path} is damaged: {damage}. The node runs on what it can read.", .. losses];
        return (new OpenDatabase(path, memory) { Unwritable = cause }, report);
    }

    private T Writing<T>(Func<T> work)
    {
        try
        {
            return DatabaseFiles.Refusing("it is damaged and cannot be salvaged", work);
        }
        catch (RefusalException refusal)
        {
            throw new UnwritableException(path, refusal.Message);
        }
    }

    private string? FindDamage()
    {
        if (!File.Exists(path) && DailyCopy.Files(directory).Any() && !SaveJournal.Exists(path))
        {
            log.Warning($"{path} is missing, so the node starts empty. dxnode restore can bring back a copy from "
                + Path.Combine(directory, DailyCopy.Folder));
        }

        try
        {
            return FindDamage(directory, isThorough: File.Exists(path + Database.SuspectEnding));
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
                File.Exists(path) ? $"The damaged database ({damage}) is kept as {aside}" : "The database was missing",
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
        List<string> Attempt(bool withHistory)
        {
            DatabaseFiles.Delete(Draft);
            var (draft, losses) = Pour(path, Draft, withHistory);
            draft.Dispose();
            return losses;
        }

        try
        {
            return Attempt(withHistory: true);
        }
        catch (SqliteException fault) when (fault.SqliteErrorCode == SQLitePCL.raw.SQLITE_FULL)
        {
            return [.. Attempt(withHistory: false), "The history of spots and messages is left behind, for want of room"];
        }
    }

    /// <returns>A database of today's format, and lines that say what was not whole.</returns>
    private (Sql Draft, List<string> Losses) Pour(string source, string target, bool withHistory)
    {
        using var file = new PageFile(source);
        var salvager = new RowSalvager(file);
        var format = salvager.Format();
        var (draft, origin) = (DatabaseFiles.OpenDraft(target, format), (string?)null);
        var copy = new Lazy<Sql?>(() =>
        {
            var found = DailyCopy.Open(directory, format);
            origin = found?.Path is { } name
                ? $"{name} of {ClusterTime.DateAndTime(File.GetLastWriteTimeUtc(name)).TrimStart()}"
                : null;
            return found?.Sql;
        });
        try
        {
            draft.Execute("BEGIN");
            var (tallies, audit) = salvager.CopyRows(draft, SaveJournal.Read(path), withHistory);
            var recovery = new RowRecovery(draft, tallies, audit, copy);
            var outcome = recovery.Run();
            draft.Execute("COMMIT");
            Migrations.Apply(draft);
            var tables = tallies.Select(tally => tally.Describe(origin)).OfType<string>();
            return (draft, [.. tables, .. outcome, .. recovery.ShutOutDoubtful()]);
        }
        catch
        {
            draft.Dispose();
            throw;
        }
        finally
        {
            (copy.IsValueCreated ? copy.Value : null)?.Dispose();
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
