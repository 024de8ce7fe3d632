using System.Formats.Tar;
using System.IO.Compression;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Safekeeping;

/// <summary>Writes the data directory to a .tar.gz. It takes no lock, so the node may be running.</summary>
public static class Backup
{
    /// <summary>A configuration from outside the directory. Under its own name it would hide that one after a restore.</summary>
    internal const string SavedConfiguration = "dxnode.toml.saved";

    /// <returns>A line that says what has been written.</returns>
    /// <exception cref="RefusalException">It cannot be done, and nothing is left behind.</exception>
    public static string Write(string directory, string? configuration, string path)
    {
        var database = Path.Combine(directory, Database.FileName);
        if (!File.Exists(database) || Path.Exists(path))
        {
            throw new RefusalException(File.Exists(database)
                ? $"{path} exists already; name a new file"
                : $"{database} does not exist, or this user may not see it; name the node's directory with --data");
        }

        var scratch = $"{path}.{Environment.ProcessId}.draft";
        return DatabaseFiles.Refusing($"{path} cannot be written", () =>
        {
            try
            {
                Snapshot(database, scratch + ".db");
                var files = Pack(directory, configuration, scratch);
                DatabaseFiles.Seal(scratch, path);
                var kib = (new FileInfo(path).Length + 1023) / 1024;
                return $"{path} holds the database and {Plural.Of(files, "other file")} in {kib} KiB";
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException && fault.Message.Contains(scratch))
            {
                throw new RefusalException($"{path} cannot be written: {SyncedFile.Cause(fault)}");
            }
            finally
            {
                Array.ForEach(Array.FindAll([scratch, scratch + ".db"], File.Exists), File.Delete);
            }
        });
    }

    /// <summary>Whether a name at the top of the directory is the running node's own, or an earlier state of it.</summary>
    internal static bool IsTransient(string name) =>
        name is DailyCopy.Folder or Restore.Staging || Path.GetExtension(name) is ".lock" or ".sock" or ".pcap" or ".new"
        || name.StartsWith(Database.FileName, StringComparison.Ordinal)
        || name.StartsWith(Restore.AsideStem, StringComparison.Ordinal);

    // One read transaction, so it holds each of the node's saves wholly or not at all.
    private static void Snapshot(string database, string target)
    {
        File.Create(target).Dispose();
        DatabaseFiles.KeepPrivate(target);
        DatabaseFiles.Refusing($"{database} cannot be copied", () =>
        {
            using var live = Sql.OpenToRead(database);
            return live.Execute("VACUUM INTO ?1", target);
        });
        if (DatabaseFiles.Check(target) is { } damage)
        {
            throw new RefusalException($"{database} is damaged: {damage}. The node salvages it when it next starts.");
        }
    }

    private static int Pack(string directory, string? configuration, string scratch)
    {
        using var file = new FileStream(scratch, FileMode.CreateNew);
        DatabaseFiles.KeepPrivate(scratch);
        using var tar = new TarWriter(new GZipStream(file, CompressionLevel.Optimal), TarEntryFormat.Pax);

        // Earlier backups in the directory would double its size each time.
        var entries = new DirectoryInfo(directory).EnumerateFileSystemInfos()
            .Where(entry => !IsTransient(entry.Name) && !entry.Name.EndsWith(".tar.gz", StringComparison.Ordinal))
            .SelectMany(Tree).Where(entry => !entry.FullName.StartsWith(scratch, StringComparison.Ordinal))
            .Select(entry => (entry.FullName, Name: Path.GetRelativePath(directory, entry.FullName))).ToList();
        if (configuration is not null && Path.GetFullPath(configuration) is var full
            && !entries.Exists(entry => entry.FullName == full))
        {
            entries.RemoveAll(entry => entry.Name == SavedConfiguration);
            entries.Add((File.ResolveLinkTarget(full, returnFinalTarget: true)?.FullName ?? full, SavedConfiguration));
        }

        entries.ForEach(entry => tar.WriteEntry(entry.FullName, entry.Name));

        // Last, so that an archive which is cut short anywhere lacks it.
        tar.WriteEntry(scratch + ".db", Database.FileName);
        return entries.Count(entry => !Directory.Exists(entry.FullName));
    }

    // A link is kept as a link.
    private static IEnumerable<FileSystemInfo> Tree(FileSystemInfo entry) => entry is DirectoryInfo { LinkTarget: null } folder
        ? folder.EnumerateFileSystemInfos().SelectMany(Tree).Prepend(folder)
        : [entry];
}
