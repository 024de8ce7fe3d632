using System.Formats.Tar;
using System.IO.Compression;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Safekeeping;

/// <summary>Puts a backup or a daily copy in place, in a directory that no node is using. What it replaces is kept.</summary>
public static class Restore
{
    internal const string Staging = ".restore";
    internal const string AsideStem = "before-restore";

    /// <returns>Lines that say what has been done.</returns>
    /// <exception cref="RefusalException">The source is faulty or does not fit on the disk, and nothing has changed.</exception>
    public static List<string> From(FileStream source, string directory, DateTime now) =>
        DatabaseFiles.Refusing($"{source.Name} cannot be restored", () =>
        {
            var staging = new DirectoryInfo(Path.Combine(directory, Staging));
            if (staging.Exists)
            {
                staging.Delete(recursive: true);
            }

            try
            {
                staging.Create();
                Stage(source, source.Name, staging.FullName);
                return Install(staging, directory, DatabaseFiles.Unused(Path.Combine(directory, AsideStem), now));
            }
            finally
            {
                staging.Delete(recursive: true);
            }
        });

    private static void Stage(FileStream source, string name, string staging)
    {
        var (database, start) = (Path.Combine(staging, Database.FileName), new byte[PageFile.HeaderBytes]);
        RandomAccess.Read(source.CanSeek ? source.SafeFileHandle : throw new IOException("it is not a plain file"), start, 0);
        if (PageFile.IsHeader(start))
        {
            Pour(source, database, null);
            if (File.Exists(source.Name + "-wal"))
            {
                File.Copy(source.Name + "-wal", database + "-wal");
            }
        }
        else if (start is [0x1F, 0x8B, ..])
        {
            Unpack(source, staging);
        }

        if (!File.Exists(database))
        {
            throw new RefusalException($"{name} is neither a whole backup of dxnode nor a daily copy; nothing has changed");
        }

        using (var file = new PageFile(database))
        {
            Migrations.RefuseIfNewer(file.Format ?? default, name);
            if (file.Format?.Number == 0)
            {
                throw new RefusalException($"{name} is some other program's database; nothing has changed");
            }
        }

        if (DatabaseFiles.FindDamage(database) is { } damage)
        {
            throw new RefusalException($"The database in {name} is damaged ({damage}); nothing has changed");
        }

        // This also plays its log into it, if it came with one.
        DatabaseFiles.OpenDraft(database).Dispose();
        DatabaseFiles.Seal(database, database);
    }

    private static void Unpack(FileStream source, string staging)
    {
        using var bytes = new GZipStream(source, CompressionMode.Decompress, leaveOpen: true);
        using var tar = new TarReader(bytes);
        var links = new HashSet<string>();
        while (tar.GetNextEntry() is { } entry)
        {
            var parts = entry.Name.Split('/').Where(part => part is not ("" or ".")).ToArray();
            if (parts.Contains("..")
                || Enumerable.Range(1, parts.Length).Any(count => links.Contains(Path.Combine(parts[..count]))))
            {
                throw new InvalidDataException($"its entry {UserText.Excerpt(entry.Name, 60)} leads out of the data directory");
            }

            var isDatabase = parts is [Database.FileName] && entry.DataStream is not null;
            if (parts is [] || (Backup.IsTransient(parts[0]) && !isDatabase))
            {
                continue;
            }

            var path = Path.Combine([staging, .. parts]);
            Directory.CreateDirectory(entry.EntryType == TarEntryType.Directory ? path : Path.GetDirectoryName(path)!);
            if (entry.EntryType == TarEntryType.SymbolicLink)
            {
                links.Add(Path.Combine(parts));
                File.CreateSymbolicLink(path, entry.LinkName);
            }
            else if (entry.EntryType is TarEntryType.RegularFile or TarEntryType.V7RegularFile)
            {
                Pour(entry.DataStream ?? Stream.Null, path, entry);
            }
        }

        // The checksum is at the very end.
        bytes.CopyTo(Stream.Null);
    }

    private static void Pour(Stream bytes, string path, TarEntry? entry)
    {
        using (var file = new FileStream(path, FileMode.CreateNew))
        {
            bytes.CopyTo(file);
            file.Flush();
            SyncedFile.Sync(file.SafeFileHandle);
            if (entry is not null && file.Length != entry.Length)
            {
                throw new InvalidDataException("it is cut short");
            }
        }

        if (entry is not null && !OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, entry.Mode & ~(UnixFileMode.SetUser | UnixFileMode.SetGroup));
            File.SetLastWriteTimeUtc(path, entry.ModificationTime.UtcDateTime);
        }
    }

    private static List<string> Install(DirectoryInfo staging, string directory, string aside)
    {
        var names = staging.GetFileSystemInfos().Select(entry => entry.Name).ToList();

        // The old journal and log go first: beside the new database they would be played into it.
        var replaced = SaveJournal.Endings.Concat(DatabaseFiles.Endings).Select(ending => Database.FileName + ending).Union(names)
            .Intersect(new DirectoryInfo(directory).GetFileSystemInfos().Select(entry => entry.Name)).ToList();
        replaced.ForEach(name => Move(name, directory, Directory.CreateDirectory(aside).FullName));
        names.ForEach(name => Move(name, staging.FullName, directory));
        SyncedFile.SyncFolderOf(aside);

        string?[] lines =
        [
            $"Restored in {directory}: {string.Join(", ", names.Order())}",
            replaced.Count > 0 ? $"What they replace is kept in {aside}" : null,
            names.Contains(Backup.SavedConfiguration)
                ? $"The configuration is unchanged; the backup's is {Path.Combine(directory, Backup.SavedConfiguration)}"
                : null,
        ];
        return [.. lines.OfType<string>()];
    }

    // Directory.Move is a plain rename, of a file or a link as well.
    private static void Move(string name, string from, string to) =>
        Directory.Move(Path.Combine(from, name), Path.Combine(to, name));
}
