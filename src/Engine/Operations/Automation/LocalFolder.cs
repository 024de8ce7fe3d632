namespace DxNode.Engine.Automation;

/// <summary>A file under <c>local_cmd</c>. Two listings of it are equal unless it has been changed.</summary>
/// <param name="Name">The command that it is, or gives help for.</param>
internal sealed record LocalFile(string Name, string Path, bool IsHelp, bool IsExecutable, DateTime Changed, long Length);

/// <summary>One listing of <c>local_cmd</c> and two levels below it.</summary>
internal sealed class LocalFolder
{
    public const string Name = "local_cmd";

    private const string HelpEnding = ".help";
    private const int MostInFolder = 1000;
    private const int MostInAll = 4000;
    private const int MostDepth = 2;
    private const UnixFileMode Executable = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    private readonly string root;
    private readonly List<LocalFile> files = [];
    private readonly List<string> gaps = [];
    private int entriesLeft = MostInAll;

    /// <param name="entering">Is told of each folder before it is listed.</param>
    public LocalFolder(string dataDirectory, Action<string>? entering = null)
    {
        root = Path.Combine(dataDirectory, Name);
        var folders = new Queue<(string Path, int Depth)>(Directory.Exists(root) ? [(root, 0)] : []);
        while (entriesLeft > 0 && folders.TryDequeue(out var folder))
        {
            entering?.Invoke(folder.Path);
            foreach (var entry in List(folder.Path))
            {
                if (entry is DirectoryInfo && folder.Depth < MostDepth)
                {
                    folders.Enqueue((entry.FullName, folder.Depth + 1));
                }
                else if (entry is FileInfo file && Describe(file) is { } found)
                {
                    files.Add(found);
                }
            }
        }

        if (folders.Count > 0)
        {
            gaps.Add($"{folders.Peek().Path} and any further folders are passed over: {Name} has over {MostInAll} entries");
        }
    }

    public IReadOnlyList<LocalFile> Files => files;

    public IEnumerable<LocalFile> Programs =>
        files.Where(file => file is { IsHelp: false, IsExecutable: true }).DistinctBy(file => file.Name);

    /// <summary>A line for each folder that could not be listed.</summary>
    public IReadOnlyList<string> Gaps => gaps;

    /// <summary>A line for each thing that the sysop may have meant to be a command, and is none.</summary>
    public IEnumerable<string> Remarks => files.Where(file => file is { IsHelp: false, IsExecutable: false })
        .Select(file => $"{file.Path} is not executable; chmod +x makes it the command {file.Name}").Concat(gaps);

    private static string Stem(string name, params string[] endings) => endings.Aggregate(
        name, (stem, ending) => stem.EndsWith(ending, StringComparison.Ordinal) ? stem[..^ending.Length] : stem);

    // Whole or not at all, since a program without its help file would be open to everyone.
    private List<FileSystemInfo> List(string folder)
    {
        try
        {
            var entries = new DirectoryInfo(folder)
                .EnumerateFileSystemInfos("*", new EnumerationOptions { IgnoreInaccessible = false })
                .Take(MostInFolder + 1).ToList();
            entriesLeft -= entries.Count;
            if (entries.Count <= MostInFolder)
            {
                return [.. entries.OrderBy(entry => entry.Name, StringComparer.Ordinal)];
            }

            gaps.Add($"{folder} is passed over: it has over {MostInFolder} entries");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            gaps.Add($"{folder} is passed over: {fault.Message}");
        }

        return [];
    }

    private LocalFile? Describe(FileInfo file)
    {
        // Notepad adds .txt, and a level that was overlooked for that would leave the command open to all.
        var relative = Path.GetRelativePath(root, file.FullName).ToLowerInvariant();
        var isHelp = Stem(relative, ".txt").EndsWith(HelpEnding, StringComparison.Ordinal);
        var name = Stem(isHelp ? Stem(relative, ".txt", HelpEnding) : relative, ".sh", ".py");

        // An editor's leftovers, such as tide~ and tide.orig, are executable too.
        return AliasTable.IsName(name) && file.Exists
            ? new(name, file.FullName, isHelp, (file.UnixFileMode & Executable) != 0, file.LastWriteTimeUtc, file.Length)
            : null;
    }
}
