using DxNode.Engine.Storage;
using DxNode.Engine.Text;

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
        using var live = DatabaseFiles.OpenToRead(Path.Combine(directory, Database.FileName));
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

    private static string[] Paths(string directory) => Array.ConvertAll(Names, name => Path.Combine(directory, Folder, name));

    private static bool Holds(string path, List<Table> kept, Sql live)
    {
        if (DatabaseFiles.Check(path) is not null)
        {
            return false;
        }

        using var copy = DatabaseFiles.OpenToRead(path);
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
