using System.Runtime.InteropServices;
using System.Text;
using DxNode.Engine.Matching;
using DxNode.Engine.Text;

namespace DxNode.Engine.Files;

/// <param name="Bytes">Null for a folder.</param>
internal sealed record AreaEntry(string Name, long? Bytes, DateTime Changed);

/// <summary>
/// The tree of text files that users may read. What a user types never becomes part of a path: each part is only compared
/// with the names that a folder lists. A link counts only if it ends inside the tree. Use it off the loop.
/// </summary>
internal sealed partial class FileArea(NodeSettings settings)
{
    public const string Folder = "packclus";

    private const int PathMax = 4096;

    /// <summary>The entries of a folder in the order of their names, or the one entry of a file.</summary>
    /// <returns>Null if there is nothing of that name.</returns>
    public List<AreaEntry>? List(string name, Wildcard glob) => Reading(name, () => Find(name) switch
    {
        null => null,
        (var root, _, DirectoryInfo folder) =>
            Directory.EnumerateFileSystemEntries(folder.FullName)
                .Where(path => glob.IsMatch(Path.GetFileName(path)))
                .Order(StringComparer.OrdinalIgnoreCase)
                .Select(path => Follow(root, path) is { } target ? Describe(Path.GetFileName(path), target) : null)
                .OfType<AreaEntry>().ToList(),
        var (_, listed, file) => [Describe(listed, file)],
    });

    /// <returns>Null if there is no file of that name.</returns>
    /// <exception cref="RefusalException">It is too large, or not text. The message does not give away its path.</exception>
    public string? Read(string name) => Reading(name, () => Find(name)?.Target switch
    {
        not FileInfo => null,

        // A pipe has no length either, and opening one would wait for ever.
        FileInfo { Length: 0 } => "",
        FileInfo file when file.Length > settings.Limits.FileBytes => throw new RefusalException(
            $"Sorry, {UserText.Excerpt(name)} is over the limit of {settings.Limits.FileBytes / 1024} KiB"),
        var file => TextOf(file, name),
    });

    private static T Reading<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusalException($"Sorry, the node cannot read {UserText.Excerpt(name.Length > 0 ? name : Folder)}");
        }
    }

    private static AreaEntry Describe(string name, FileSystemInfo target) =>
        new(UserText.Clean(name), (target as FileInfo)?.Length, target.LastWriteTimeUtc);

    private static FileSystemInfo? Follow(string root, string path) =>
        Path.GetFileName(path).StartsWith('.') || RealPath(path) is not { } real
        || !(real + '/').StartsWith(root + '/', StringComparison.Ordinal) ? null
        : Directory.Exists(real) ? new DirectoryInfo(real)
        : new FileInfo(real);

    // The manuals call the same area "bulletin" and "bulletins".
    private static string? Pick(DirectoryInfo folder, string part)
    {
        var other = part.ToLowerInvariant() switch { "bulletins" => "bulletin", "bulletin" => "bulletins", _ => null };
        return Directory.EnumerateFileSystemEntries(folder.FullName)
            .Select(path => (Path: path, Rank: Path.GetFileName(path) switch
            {
                var name when name == part => 1,
                var name when name.Equals(part, StringComparison.OrdinalIgnoreCase) => 2,
                var name => name.Equals(other, StringComparison.OrdinalIgnoreCase) ? 3 : 0,
            }))
            .Where(match => match.Rank > 0).OrderBy(match => match.Rank).Select(match => match.Path).FirstOrDefault();
    }

    // .NET resolves a link only in the last part of a path.
    private static string? RealPath(string path)
    {
        // Windows runs only the listener, which has no files to offer.
        if (OperatingSystem.IsWindows())
        {
            return null;
        }

        var resolved = new byte[PathMax];
        return RealPath(path, resolved) == 0 ? null : Encoding.UTF8.GetString(resolved, 0, Array.IndexOf(resolved, (byte)0));
    }

    [LibraryImport("libc", EntryPoint = "realpath", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint RealPath(string path, Span<byte> resolved);

    private string TextOf(FileSystemInfo file, string name)
    {
        try
        {
            return TextFile.Read(file.FullName, mostMiB: (settings.Limits.FileBytes >> 20) + 1).Text;
        }
        catch (RefusalException)
        {
            throw new RefusalException($"Sorry, {UserText.Excerpt(name)} is not a text file that the node can read");
        }
    }

    private (string Root, string Listed, FileSystemInfo Target)? Find(string name)
    {
        if (RealPath(settings.DataFile(Folder)) is not { } root || !Directory.Exists(root))
        {
            return null;
        }

        (string Listed, FileSystemInfo Target) found = ("", new DirectoryInfo(root));
        foreach (var part in name.Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries))
        {
            if (found.Target is not DirectoryInfo folder || Pick(folder, part) is not { } path
                || Follow(root, path) is not { } next)
            {
                return null;
            }

            found = (Path.GetFileName(path), next);
        }

        return (root, found.Listed, found.Target);
    }
}
