using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Text;

namespace DxNode.Engine.Automation;

/// <summary>
/// Makes a command of each executable under <c>local_cmd</c>: <c>local_cmd/show/tide</c> is <c>show/tide</c>. A file of
/// the same name with <c>.help</c> may give its level and its help.
/// </summary>
internal sealed class LocalCommands(NodeSettings settings, CommandTable table, ProgramRunner runner, Log log)
    : ICommandRule, IDisposable
{
    private readonly FolderWatch watch = new();
    private readonly Dictionary<string, int> lastGoodLevels = [];
    private LocalFolder? seen;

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

    /// <summary>Brings the table up to date. Unless something has changed, it costs one system call.</summary>
    public void Refresh()
    {
        if (watch.TakeChange() && List() is var now
            && !(now.Files.SequenceEqual(seen?.Files ?? []) && now.Gaps.SequenceEqual(seen?.Gaps ?? [])))
        {
            Apply(now);
        }
    }

    /// <summary>Reads everything again, and lists the commands and what is passed over.</summary>
    public void Load(Request request)
    {
        var folder = List();
        Apply(folder);
        request.Reply(table.Programs.Select(program => $"{program.Name,-20} privilege {program.Privilege}"));
        request.Reply(folder.Remarks.Select(UserText.Clean));
        request.Reply($"Local commands: {table.Programs.Count}");
    }

    public void Dispose() => watch.Dispose();

    private LocalFolder List() => new(settings.DataDirectory, watch.Add);

    private void Apply(LocalFolder folder)
    {
        seen = folder;
        folder.Gaps.ToList().ForEach(log.Recurring);
        var helpFiles = folder.Files.Where(file => file.IsHelp).ToLookup(file => file.Name, file => file.Path);
        table.SetPrograms(
        [
            .. folder.Programs.OrderBy(program => program.Name, StringComparer.Ordinal)
                .Select(program => Declare(program.Name, program.Path, helpFiles[program.Name].FirstOrDefault())),
        ]);
    }

    private Command Declare(string name, string path, string? helpFile)
    {
        var replaced = table.BuiltIn(name);
        var (privilege, help) = (replaced?.Privilege ?? 0, new List<string>());
        try
        {
            (var stated, help) = helpFile is not null ? ReadHelp(TextFile.Read(helpFile)) : (null, []);
            lastGoodLevels[name] = privilege = stated ?? privilege;
        }
        catch (RefusalException fault)
        {
            privilege = lastGoodLevels.GetValueOrDefault(name, Privileges.Console);
            log.Warning($"{fault.Message}; until that is mended, {name} needs privilege {privilege}");
        }

        return new Command($"{name} [<argument> ...]", help.FirstOrDefault() ?? "A command of this node's own.", request =>
            runner.RunAsync(name, path, request))
        {
            Privilege = privilege,
            HoldsSecret = replaced?.HoldsSecret ?? false,
            Help = string.Join('\n', help.Skip(1)),
        };
    }
}
