using System.Text;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Storage;

/// <summary>A plain file that is no longer as a command saved it.</summary>
/// <param name="IsDamaged">Nobody has written to it since. Otherwise it was edited or removed, which a sysop may do.</param>
internal sealed record ChangedFile(string Name, string Path, string SavedText, DateTime SavedAt, bool IsDamaged);

/// <summary>The text files that commands write, such as a user's script. The database has a copy of each.</summary>
internal sealed class SavedFiles(string directory, Database database, IWorker background)
{
    /// <summary>Writes the lines, or removes the file if there are none.</summary>
    /// <exception cref="RefusalException">It cannot be written, and the old file stands.</exception>
    public async Task ReplaceAsync(string path, IReadOnlyList<string> lines)
    {
        var (name, now) = (Path.GetRelativePath(directory, path), DateTime.UtcNow);
        var before = await database.SaveAsync(
            sql => Exchange(sql, name, lines.Count > 0 ? [name, now.Ticks, string.Join('\n', lines) + "\n"] : null));
        try
        {
            await background.RunAsync(() => Write(path, lines, now));
        }
        catch (RefusalException)
        {
            database.Batch(sql => Exchange(sql, name, before));
            throw;
        }
    }

    public static List<ChangedFile> FindChanged(Sql sql, string directory)
    {
        var changed = new List<ChangedFile>();
        using var rows = sql.Rows("SELECT name, modified, text FROM saved_files");
        while (rows.Read())
        {
            var (name, ticks, text) = (rows.GetString(0), rows.GetInt64(1), rows.GetString(2));
            var file = new FileInfo(Path.Combine(directory, name));
            if (!Holds(file, Encoding.UTF8.GetBytes(text)))
            {
                var isDamaged = file.Exists && file.LastWriteTimeUtc.Ticks == ticks;
                changed.Add(new ChangedFile(name, file.FullName, text, file.LastWriteTimeUtc, isDamaged));
            }
        }

        return changed;
    }

    /// <summary>At a start: writes each damaged file anew, and lets go of those that the sysop has changed.</summary>
    /// <returns>A line for each.</returns>
    public List<string> Mend() => database.Load(sql => FindChanged(sql, directory)).ConvertAll(file =>
    {
        if (!file.IsDamaged)
        {
            database.Batch(sql => Exchange(sql, file.Name, null));
            return $"{file.Path} has been changed or removed since a command saved it. The node takes it as it is now.";
        }

        try
        {
            Write(file.Path, [file.SavedText[..^1]], file.SavedAt);
            return $"{file.Path} was damaged, and is restored from its copy in the database";
        }
        catch (RefusalException refusal)
        {
            return $"{file.Path} is damaged, and cannot be restored. {refusal.Message}";
        }
    });

    private static object?[]? Exchange(Sql sql, string name, object?[]? row)
    {
        var table = sql.CheckedTable("saved_files")!;
        var before = table.Find(sql, name);
        table.Delete(sql, name);
        _ = row is not null && table.Insert(sql, row);
        return before;
    }

    private static int Write(string path, IReadOnlyList<string> lines, DateTime time)
    {
        SyncedFile.Replace(path, lines);
        try
        {
            File.SetLastWriteTimeUtc(path, time);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // It is removed; or else damage to it will pass for an edit, which is reported too.
        }

        return lines.Count;
    }

    private static bool Holds(FileInfo file, byte[] bytes)
    {
        try
        {
            return file.Exists && file.Length == bytes.Length && File.ReadAllBytes(file.FullName).AsSpan().SequenceEqual(bytes);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // A file that is only closed to us is not changed.
            return fault is UnauthorizedAccessException;
        }
    }
}
