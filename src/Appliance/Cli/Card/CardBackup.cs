using DxNode.Appliance.Hosting;
using DxNode.Engine.Safekeeping;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli.Card;

/// <summary>Restores the backup that lies on the FAT partition, if the node has never run on this card.</summary>
internal static class CardBackup
{
    /// <summary>In the data directory for as long as a restore is under way, so that one which is cut is done again.</summary>
    public const string Unfinished = ".restoring";

    /// <exception cref="RefusalException">The backup is faulty. The node must stay off, to keep the card fresh.</exception>
    public static void RestoreIfFresh(string folder, string data, TextWriter output)
    {
        var mark = Path.Combine(data, Unfinished);
        var isFresh = File.Exists(mark) || !File.Exists(Path.Combine(data, "dxnode.db"));

        // The names that dxnode backup gives sort by date.
        if (isFresh && Directory.EnumerateFiles(folder).Where(IsBackup).Max(StringComparer.Ordinal) is { } backup)
        {
            using var claim = DataDirectory.Claim(data);
            using var source = File.OpenRead(backup);
            SyncedFile.Write(mark, []);
            output.WriteLine($"Restoring {backup}");
            Restore.From(source, data, DateTime.UtcNow).ForEach(output.WriteLine);
            Posix.SyncDisks();
        }

        // For good: were the mark to come back after a power cut, the backup would replace newer data.
        if (File.Exists(mark))
        {
            File.Delete(mark);
            Posix.SyncDisks();
        }
    }

    // macOS leaves a file that starts with a dot beside each one that it copies, and Windows has its Thumbs.db.
    private static bool IsBackup(string path) => Path.GetFileName(path).ToLowerInvariant() is [not '.', ..] name
        && name != "thumbs.db" && Path.GetExtension(name) is ".gz" or ".tgz" or ".db";
}
