using DxNode.Engine.Spots;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Safekeeping;

/// <summary>Checks, makes and moves whole database files.</summary>
internal static class DatabaseFiles
{
    public static readonly string[] Endings = ["-wal", "-shm", ""];

    /// <summary>A read-only connection never writes the log back into the file.</summary>
    public static Sql OpenToRead(string path)
    {
        var sql = new Sql(path, SqliteOpenMode.ReadOnly);
        try
        {
            sql.Execute("PRAGMA cache_size = -256");
            return sql;
        }
        catch (SqliteException)
        {
            sql.Dispose();
            throw;
        }
    }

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
            RandomAccess.FlushToDisk(file);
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
            Migrations.RefuseIfNewer(file.Format ?? 0, path);
            if (file.Format is null || file.IsCut)
            {
                return file.Format is null ? "it has no header" : "its end is cut off";
            }
        }

        return Check(path, skimsSpots) ?? FindChangedDefinition(path);
    }

    /// <summary>SQLite's own opinion, which is safe to ask while the node has the file open.</summary>
    public static string? Check(string path, bool skimsSpots = false)
    {
        try
        {
            using var sql = OpenToRead(path);
            string? Verdict(string table) => sql.List(row => row.GetString(0), $"PRAGMA integrity_check({table})")
                is [not "ok" and var first, ..] ? UserText.Excerpt(first.Split('\n')[^1], 100) : null;

            if (!skimsSpots)
            {
                return Verdict("1");
            }

            sql.List(_ => 0, $"SELECT * FROM spots ORDER BY id DESC LIMIT {SpotHistory.KeptInMemory}");
            return Table.All(sql).Where(table => table is { Name: not "spots", IsDerived: false })
                .Select(table => Verdict($"'{table.Name}'")).FirstOrDefault(verdict => verdict is not null);
        }
        catch (SqliteException fault) when (Database.MeansDamage(fault) || fault.SqliteErrorCode == SQLitePCL.raw.SQLITE_ERROR)
        {
            return Database.Cause(fault);
        }
    }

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
    private static string? FindChangedDefinition(string path)
    {
        static List<(string Name, string Text)> Definitions(Sql sql) => sql.List(
            row => (row.GetString(0), row.GetString(1)), "SELECT name, sql FROM sqlite_schema WHERE sql IS NOT NULL");

        using var stored = OpenToRead(path);
        using var model = OpenDraft(":memory:", (int)stored.Number("PRAGMA user_version"));
        return Definitions(model).Except(Definitions(stored)).Select(changed => $"the definition of {changed.Name} has changed")
            .FirstOrDefault();
    }
}
