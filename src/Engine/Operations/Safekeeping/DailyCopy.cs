using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Safekeeping;

/// <summary>The copy of what cannot be replaced: the node's database without its history. Use it off the loop.</summary>
internal static class DailyCopy
{
    public const string Folder = "backup";

    // Older ones cost no writes, and outlast a mistake that is noticed only days later.
    private static readonly string[] Names = ["daily.db", "daily.1.db", "daily.2.db"];

    /// <summary>The copies that there are, newest first.</summary>
    public static IEnumerable<string> Files(string directory) => Paths(directory).Where(File.Exists);

    /// <returns>The copy, or null if nothing has changed since the last.</returns>
    /// <exception cref="RefusalException">It cannot be written, and the earlier ones stand.</exception>
    public static string? Refresh(string directory) => DatabaseFiles.Refusing("The daily copy cannot be written", () =>
    {
        var paths = Paths(directory);
        using var live = Sql.OpenToRead(Path.Combine(directory, Database.FileName));
        live.Execute("BEGIN");
        var kept = Table.All(live).FindAll(table => table.IsKept);
        if (File.Exists(paths[0]) ? Holds(paths[0], kept, live) : kept.TrueForAll(table => table.IsEmpty(live)))
        {
            return null;
        }

        var draft = paths[0] + ".draft";
        Directory.CreateDirectory(Path.GetDirectoryName(draft)!);
        try
        {
            Write(draft, kept, live);
            for (var older = paths.Length - 1; older > 0; older--)
            {
                if (File.Exists(paths[older - 1]))
                {
                    File.Move(paths[older - 1], paths[older], overwrite: true);
                }
            }

            DatabaseFiles.Seal(draft, paths[0]);
            return paths[0];
        }
        finally
        {
            DatabaseFiles.Delete(draft);
        }
    });

    /// <summary>Opens the newest copy that is sound, in a given format.</summary>
    /// <returns>Null if none will do.</returns>
    public static (Sql Sql, string Path)? Open(string directory, int format)
    {
        foreach (var path in Files(directory))
        {
            try
            {
                if (DatabaseFiles.FindDamage(path) is null)
                {
                    return (Upgraded(path, format), path);
                }
            }
            catch (Exception fault)
                when (fault is RefusalException or IOException or UnauthorizedAccessException or SqliteException)
            {
                // An older one may serve.
            }
        }

        return null;
    }

    // The file must stay as it is, and the disk may take no other.
    private static Sql Upgraded(string path, int format)
    {
        using var stored = Sql.OpenToRead(path);
        if (stored.Number("PRAGMA user_version") == format)
        {
            return Sql.OpenToRead(path);
        }

        var upgraded = new Sql(Database.InMemory, SqliteOpenMode.ReadWriteCreate);
        stored.CopyTo(upgraded);
        Migrations.Apply(upgraded, format);
        return upgraded;
    }

    private static string[] Paths(string directory) => Array.ConvertAll(Names, name => Path.Combine(directory, Folder, name));

    private static bool Holds(string path, List<Table> kept, Sql live)
    {
        if (DatabaseFiles.Check(path) is not null)
        {
            return false;
        }

        using var copy = Sql.OpenToRead(path);
        return copy.Number("PRAGMA user_version") == live.Number("PRAGMA user_version")
            && kept.TrueForAll(table => table.IsSame(live, copy));
    }

    private static void Write(string path, List<Table> kept, Sql live)
    {
        DatabaseFiles.Delete(path);
        using var copy = DatabaseFiles.OpenDraft(path);
        copy.Execute("BEGIN");
        foreach (var table in kept)
        {
            table.Clear(copy);
            table.Copy(live, copy);
        }

        copy.Execute("COMMIT");
    }
}
