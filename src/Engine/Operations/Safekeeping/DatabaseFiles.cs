using DxNode.Engine.Spots;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Safekeeping;

/// <summary>Checks, makes and moves whole database files.</summary>
internal static class DatabaseFiles
{
    /// <summary>The SQL condition for a counter of AUTOINCREMENT that cannot be right.</summary>
    public const string BadCounter = "typeof(seq) != 'integer' OR seq NOT BETWEEN 0 AND 1000000000 OR name IS NULL "
        + "OR name NOT IN (SELECT name FROM sqlite_schema WHERE sql LIKE '%AUTOINCREMENT%')";

    public static readonly string[] Endings = ["-wal", "-shm", ""];

    /// <summary>Opens a file that nobody needs until it is complete, so its only sync is in <see cref="Seal"/>.</summary>
    /// <param name="format">The number of migrations to give it, if not all.</param>
    public static Sql OpenDraft(string path, int? format = null)
    {
        var sql = new Sql(path, SqliteOpenMode.ReadWriteCreate);
        try
        {
            sql.Execute("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF");
            sql.Execute("PRAGMA temp_store = MEMORY; PRAGMA cache_size = -256");
            Migrations.Apply(sql, format);
            return sql;
        }
        catch (SqliteException)
        {
            sql.Dispose();
            throw;
        }
    }

    /// <summary>Gives a closed draft its name, so that a power cut leaves all of it or nothing. It may hold secrets.</summary>
    public static void Seal(string draft, string path)
    {
        using (var file = File.OpenHandle(draft, access: FileAccess.ReadWrite))
        {
            SyncedFile.Sync(file);
        }

        KeepPrivate(draft);
        File.Move(draft, path, overwrite: true);
        SyncedFile.SyncFolderOf(path);
    }

    public static void KeepPrivate(string path)
    {
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        }
    }

    public static void Delete(string path) => Array.ForEach(Endings, ending => File.Delete(path + ending));

    /// <summary>A path with the time in it that nothing has yet, however wrong the clock is.</summary>
    public static string Unused(string stem, DateTime now) => Enumerable.Range(1, int.MaxValue - 1)
        .Select(serial => $"{stem}-{now:yyyyMMdd-HHmm}{(serial > 1 ? $"-{serial}" : "")}")
        .First(path => Array.TrueForAll(Endings, ending => !Path.Exists(path + ending)));

    /// <summary>Says what is wrong with a file that this process does not have open, without changing it.</summary>
    /// <param name="skimsSpots">Reads only the newest spots. All of them would take a Pi too long for a start.</param>
    /// <exception cref="RefusalException">It is from a newer version.</exception>
    public static string? FindDamage(string path, bool skimsSpots = false)
    {
        using (var file = new PageFile(path))
        {
            Migrations.RefuseIfNewer(file.Format ?? default, path);

            // Before SQLite opens it, which would settle for what comes before the damage.
            var damage = file.HeaderDamage ?? (file.IsCut ? "its end is cut off"
                : file.Log?.IsDamaged == true ? "its write-ahead log has a bad frame among confirmed saves"
                : null);
            if (damage is not null)
            {
                return damage;
            }
        }

        return Check(path, skimsSpots);
    }

    /// <summary>All that can be learnt through SQLite, which is safe while the node has the file open.</summary>
    public static string? Check(string path, bool skimsSpots = false)
    {
        // First, since a running node adds to it only after the commit.
        var journal = SaveJournal.Read(path).Select(record => record with { Rows = [] }).ToList();
        try
        {
            using var sql = Sql.OpenToRead(path);
            sql.Execute("BEGIN");
            return FindChangedDefinition(sql) ?? FindBrokenTree(sql, skimsSpots)
                ?? (RowChecks.AreIn(sql) ? RowChecks.FindDamage(sql) ?? FindWrongCount(sql, journal) : null);
        }
        catch (SqliteException fault) when (Database.MeansDamage(fault)
            || fault.SqliteErrorCode is SQLitePCL.raw.SQLITE_ERROR or SQLitePCL.raw.SQLITE_TOOBIG or SQLitePCL.raw.SQLITE_NOMEM)
        {
            return Database.Cause(fault);
        }
    }

    public static List<(string Name, string Text, string Place)> Definitions(Sql sql) => sql.List(
        row => (row.OptionalText(0) ?? "", row.GetString(1), row.OptionalText(2) ?? ""),
        "SELECT name, sql, typeof(sql) || type || tbl_name FROM sqlite_schema WHERE sql IS NOT NULL");

    /// <summary>Turns what a disk can do wrong into a refusal that starts with these words.</summary>
    public static T Refusing<T>(string words, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception fault)
            when (fault is SqliteException or IOException or UnauthorizedAccessException or InvalidDataException)
        {
            var cause = fault is SqliteException refusal ? Database.Cause(refusal) : fault.Message;
            throw new RefusalException(words + ": " + cause);
        }
    }

    // A schema with a changed letter may still be sound to SQLite, while none of our statements fits it.
    private static string? FindChangedDefinition(Sql sql)
    {
        var (stored, format) = (Definitions(sql), (int)Math.Clamp(sql.Number("PRAGMA user_version"), 0, Migrations.Latest));
        using var model = OpenDraft(Database.InMemory, format);
        return format == 0 && stored.Exists(definition => definition.Name == "users") ? "its header is wrong"
            : Definitions(model).Except(stored).Select(changed => $"the definition of {changed.Name} has changed")
                .FirstOrDefault();
    }

    private static string? FindBrokenTree(Sql sql, bool skimsSpots)
    {
        string? Verdict(string table) => sql.List(row => row.GetString(0), $"PRAGMA integrity_check({table})")
            is [not "ok" and var first, ..] ? UserText.Excerpt(first.Split('\n')[^1], 100) : null;

        if (!skimsSpots)
        {
            return Verdict("1");
        }

        sql.List(_ => 0, $"SELECT * FROM spots ORDER BY id DESC LIMIT {SpotHistory.KeptInMemory}");
        return Table.All(sql).Where(table => table.Name is not ("spots" or "spot_index"))
            .Select(table => Verdict($"'{table.Name}'")).FirstOrDefault(verdict => verdict is not null);
    }

    private static string? FindWrongCount(Sql sql, List<SaveRecord> journal) =>
        SaveCount.Read(sql) is not { } saves || sql.Number($"SELECT count(*) FROM {Table.Counters} WHERE {BadCounter}") > 0
            ? "one of its counters is wrong"
        : new RecentSaves(journal, saves).Missing is > 0 and var missing ? $"it lacks {Plural.Of(missing, "confirmed save")}"
        : null;
}
