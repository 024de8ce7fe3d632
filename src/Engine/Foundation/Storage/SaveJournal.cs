using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Storage;

/// <summary>
/// A second copy, beside the database, of the rows that were saved lately and of all that keep people out. It is written after
/// the commit and never synced, so it may lack a save but never has one that the database did not confirm. Use it where the
/// writer is used, outside a transaction.
/// </summary>
internal sealed class SaveJournal(string databasePath, Sql sql)
{
    /// <summary>What its files add to the database's name, the older one first.</summary>
    public static readonly string[] Endings = [".saves.old", ".saves"];

    // Past this, and what the guards take, the file becomes the older one.
    private const long MostBytes = 2 << 20;
    private const long BytesOfGuardRow = 256;

    private long mostBytes = MostBytes;

    private string Path => databasePath + Endings[1];

    public static bool Exists(string databasePath) => Array.Exists(Endings, ending => File.Exists(databasePath + ending));

    /// <summary>Every record that is whole, oldest first.</summary>
    public static IEnumerable<SaveRecord> Read(string databasePath)
    {
        foreach (var bytes in Endings.Select(ending => ReadOrEmpty(databasePath + ending)))
        {
            for (var start = 0; start < bytes.Length;)
            {
                var end = Array.IndexOf(bytes, (byte)'\n', start) is >= 0 and var found ? found : bytes.Length;
                if (SaveRecord.Parse(bytes.AsSpan(start..end)) is { } record)
                {
                    yield return record;
                }

                start = end + 1;
            }
        }
    }

    /// <summary>At a start: drops another database's journal, and adds what has changed among the guards without us.</summary>
    public void CatchUp(SaveCount save) => Attempt(() =>
    {
        var (known, isForeign) = (new Dictionary<RowName, int>(), false);
        foreach (var record in Read(databasePath))
        {
            isForeign |= record.Save.Lineage != save.Lineage;
            foreach (var (name, row) in record.Rows.Where(entry => sql.CheckedTable(entry.Name.Table)?.IsGuard == true))
            {
                known.Remove(name);
                _ = row is not null && known.TryAdd(name, RowSum.Of(name, row));
            }
        }

        if (isForeign)
        {
            known.Clear();
            Array.ForEach(Endings, ending => File.Delete(databasePath + ending));
        }

        var changed = Guards()
            .FindAll(guard => !known.Remove(guard.Name, out var sum) || sum != RowSum.Of(guard.Name, guard.Row!));
        Append(save, changed.Count + known.Count, changed.Concat(known.Keys.Select(name => (name, (object?[]?)null))));
    });

    /// <summary>Adds the rows that have changed since the last time.</summary>
    public void Record(SaveCount save) => Attempt(() =>
    {
        List<RowName> changed = [.. sql.ChangedRows ?? []];
        if (changed.Count > 0 && new FileInfo(Path) is { Exists: true } file && file.Length > mostBytes)
        {
            File.Move(Path, databasePath + Endings[0], overwrite: true);
            var guards = Guards();
            Append(save, guards.Count, guards);
        }

        Append(save, changed.Count, changed.Select(name => (name, sql.CheckedTable(name.Table)?.Find(sql, name.Key))));
        sql.ChangedRows?.Clear();
    });

    private static byte[] ReadOrEmpty(string path)
    {
        var bytes = Array.Empty<byte>();
        if (File.Exists(path))
        {
            Attempt(() => bytes = File.ReadAllBytes(path));
        }

        return bytes;
    }

    private static void Attempt(Action work)
    {
        try
        {
            work();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or SqliteException)
        {
            // The database has the data, and it reports a failing disk.
        }
    }

    private List<(RowName Name, object?[]? Row)> Guards()
    {
        List<(RowName, object?[]?)> rows =
        [
            .. sql.CheckedTables.Where(table => table.IsGuard)
                .SelectMany(table => table.Rows(sql).Select(row => (table.NameOf(row), (object?[]?)row))),
        ];
        mostBytes = MostBytes + (rows.Count * BytesOfGuardRow);
        return rows;
    }

    private void Append(SaveCount save, int count, IEnumerable<(RowName, object?[]?)> rows)
    {
        if (count == 0)
        {
            return;
        }

        var options = new FileStreamOptions { Mode = FileMode.Append, Access = FileAccess.Write, Share = FileShare.ReadWrite };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var file = new FileStream(Path, options);
        SaveRecord.Write(file, save, rows);
    }
}
