using DxNode.Engine.Files;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Forwarding;

/// <summary>Stores the files that partners send with PC40 in the file areas, which no name and no link leads out of.</summary>
internal static class IncomingFiles
{
    private const string BulletinArea = "bulletin";
    private const int MostEntries = 1000;

    /// <returns>The areas and the file's name, or null if that is no name to store under.</returns>
    public static string[]? PathOf(string name, bool isBulletin)
    {
        var parts = name.ToLowerInvariant().Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries);
        parts = parts is [FileArea.Folder, .. var below] ? below : parts;
        parts = parts switch
        {
            [var file] => [isBulletin ? BulletinArea : "files", file],
            ["bulletins", .. var rest] => [BulletinArea, .. rest],
            _ => parts,
        };
        return parts.Length is >= 2 and <= 4 && parts.All(part => part is [not '.', ..] && part.Length <= 64
            && part.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '-' or '_'))
            ? parts
            : null;
    }

    /// <summary>The level that a partner needs. Outside the bulletins it could replace the sysop's own files.</summary>
    public static int LevelFor(string[] path) => path is [BulletinArea, _] ? 1 : 5;

    /// <summary>Writes and syncs the whole file, or nothing. Call it off the loop.</summary>
    /// <exception cref="RefusalException">It cannot be stored.</exception>
    public static string Store(string dataDirectory, string[] parts, IReadOnlyList<string> lines)
    {
        try
        {
            var root = Directory.CreateDirectory(Path.Combine(dataDirectory, FileArea.Folder));
            var isPlural = parts[0] == BulletinArea && Directory.Exists(Path.Combine(root.FullName, "bulletins"));
            parts = isPlural ? ["bulletins", .. parts[1..]] : parts;
            var path = Path.Combine([root.FullName, .. parts]);
            if (parts.Where((_, at) => new FileInfo(Path.Combine([root.FullName, .. parts[..(at + 1)]])).LinkTarget is not null)
                .Any())
            {
                throw new RefusalException("its path has a link in it");
            }

            var everywhere =
                new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.ReparsePoint };
            if (!File.Exists(path) && root.EnumerateFileSystemInfos("*", everywhere).Skip(MostEntries).Any())
            {
                throw new RefusalException($"the file areas hold over {MostEntries} files");
            }

            SyncedFile.Write(path, writer => lines.ToList().ForEach(writer.WriteLine));
            return path;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusalException(fault.Message);
        }
    }
}
