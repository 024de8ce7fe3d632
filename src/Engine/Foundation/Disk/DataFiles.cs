using System.Runtime.InteropServices;

namespace DxNode.Engine.Disk;

/// <summary>Finds the sysop's files, any of which may be a symbolic link to a download elsewhere.</summary>
internal static partial class DataFiles
{
    private const int WriteAccess = 2;

    /// <summary>The file that a path leads to. A link's own time and length say nothing of that file.</summary>
    public static FileInfo Behind(string path)
    {
        var file = new FileInfo(path);
        try
        {
            return file.LinkTarget is null ? file : (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // Links in a circle, for one. Whoever reads the file will be told.
            return file;
        }
    }

    /// <summary>False for a file or directory that is on a read-only disk, or that this user may not change.</summary>
    public static bool MayWrite(string path) =>
        OperatingSystem.IsWindows() || !Path.Exists(path) || Access(path, WriteAccess) == 0;

    /// <summary>The path of the most recently changed file with one of these names, in any case; or null.</summary>
    public static string? Newest(string directory, IReadOnlyList<string> names) =>
        (Directory.Exists(directory) ? new DirectoryInfo(directory).EnumerateFiles() : [])
            .Where(file => names.Contains(file.Name, StringComparer.OrdinalIgnoreCase))
            .MaxBy(file => Behind(file.FullName) is { Exists: true } target ? target.LastWriteTimeUtc : file.LastWriteTimeUtc)
            ?.FullName;

    [LibraryImport("libc", EntryPoint = "access", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Access(string path, int mode);
}
