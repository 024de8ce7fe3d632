using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Text;

namespace DxNode.Engine.Automation;

/// <summary>
/// Makes a command of each executable under <c>local_cmd</c>: <c>local_cmd/show/tide</c> is <c>show/tide</c>. A file of
/// the same name with <c>.help</c> may give its level and its help.
/// </summary>
internal sealed class LocalCommands(NodeSettings settings, CommandTable table, ProgramRunner runner, Log log)
{
    public const string Folder = "local_cmd";

    private const string HelpEnding = ".help";
    private const int MostFiles = 400;
    private const UnixFileMode Executable = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    private readonly DirectoryInfo folder = new(settings.DataFile(Folder));
    private readonly Dictionary<string, int> lastGoodLevels = [];
    private List<(string Path, DateTime Changed, long Length)> seen = [];

    public static IEnumerable<string> HelpFiles(string directory) =>
        Files(new DirectoryInfo(Path.Combine(directory, Folder))).Where(IsHelp).Select(file => file.FullName);

    /// <summary>Reads a help file: perhaps a line <c>privilege 5</c>, then a summary, then more.</summary>
    public static (int? Privilege, List<string> Lines) ReadHelp(TextFile file)
    {
        var (privilege, lines) = ((int?)null, new List<string>());
        foreach (var (number, text) in file.Lines())
        {
            // A level that was taken for help would leave the command open to all.
            var words = UserText.Words(text.Split('#')[0].Replace('=', ' ').Replace(':', ' '));
            var mayBeLevel = lines.Count == 0 || text.Length <= 14 || words.Take(3).Any(word => word is [>= '0' and <= '9', ..]);
            if (!text.StartsWith("priv", StringComparison.OrdinalIgnoreCase) || !mayBeLevel)
            {
                lines.Add(UserText.Clean(text));
                continue;
            }

            privilege = words is [_, [>= '0' and <= '9' and var digit]]
                ? digit - '0'
                : throw file.Fault(number, "write the level as: privilege 5");
        }

        return (privilege, lines);
    }

    /// <summary>Brings the table up to date. With no such folder it costs one look at the disk's cache.</summary>
    public void Refresh(bool always = false)
    {
        var files = Files(folder).Where(file => IsHelp(file) || (file.UnixFileMode & Executable) != 0).ToList();
        var now = files.ConvertAll(file => (file.FullName, file.LastWriteTimeUtc, file.Length));
        if (always || !now.SequenceEqual(seen))
        {
            seen = now;
            table.SetPrograms(
                [.. files.Where(file => !IsHelp(file)).Select(file => Declare(file, files))
                    .OfType<Command>().DistinctBy(found => found.Name)]);
        }
    }

    // Notepad adds .txt, and a level that was overlooked for that would leave the command open to all.
    private static bool IsHelp(FileInfo file) =>
        Stem(file.Name.ToLowerInvariant(), ".txt").EndsWith(HelpEnding, StringComparison.Ordinal);

    private static string Stem(string name, params string[] endings) =>
        endings.Aggregate(
            name, (stem, ending) => stem.EndsWith(ending, StringComparison.Ordinal) ? stem[..^ending.Length] : stem);

    private string NameOf(FileInfo file) =>
        Stem(Path.GetRelativePath(folder.FullName, file.FullName).ToLowerInvariant(), IsHelp(file)
            ? [".txt", HelpEnding, ".sh", ".py"]
            : [".sh", ".py"]);

    private static List<FileInfo> Files(DirectoryInfo folder)
    {
        try
        {
            var options = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 2 };
            return Directory.Exists(folder.FullName)
                ? [.. folder.EnumerateFiles("*", options).OrderByDescending(IsHelp)
                    .Take(MostFiles).OrderBy(file => file.FullName, StringComparer.Ordinal)]
                : [];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    private Command? Declare(FileInfo file, List<FileInfo> all)
    {
        // An editor's leftovers, such as tide~ and tide.orig, are executable too.
        var name = NameOf(file);
        if (!AliasTable.IsName(name))
        {
            return null;
        }

        var (replaced, helpFile) = (table.BuiltIn(name), all.Find(other => IsHelp(other) && NameOf(other) == name));
        var (privilege, help) = (replaced?.Privilege ?? 0, new List<string>());
        try
        {
            (var stated, help) = helpFile is not null ? ReadHelp(TextFile.Read(helpFile.FullName)) : (null, []);
            lastGoodLevels[name] = privilege = stated ?? privilege;
        }
        catch (RefusalException fault)
        {
            privilege = lastGoodLevels.GetValueOrDefault(name, Privileges.Console);
            log.Warning($"{fault.Message}; until that is mended, {name} needs privilege {privilege}");
        }

        return new Command($"{name} [<argument> ...]", help.FirstOrDefault() ?? "A command of this node's own.", request =>
            runner.RunAsync(name, file.FullName, request))
        {
            Privilege = privilege,
            HoldsSecret = replaced?.HoldsSecret ?? false,
            Help = string.Join('\n', help.Skip(1)),
        };
    }
}
