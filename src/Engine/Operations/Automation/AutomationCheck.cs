using DxNode.Engine.Commands;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Automation;

/// <summary>Reads the local commands, aliases, crontab and scripts, and looks up the commands that they name.</summary>
internal sealed class AutomationCheck(string directory, Func<CommandTable?> builtIn, Action<string> warn)
{
    private readonly LocalFolder local = new(directory);
    private Lazy<CommandTable?>? table;
    private bool lacksAliases;

    private CommandTable? Table => (table ??= new(WithPrograms)).Value;

    /// <summary>They must be run in order, since the scripts may use the aliases.</summary>
    public IEnumerable<Func<string>> Checks()
    {
        IEnumerable<Func<string>> Each(IEnumerable<string> names, Func<string, string> describe) =>
            names.Select(name => Path.Combine(directory, name)).Where(Path.Exists)
                .Select(path => (Func<string>)(() => $"{path}: {describe(path)}"));

        var scripts = List(Path.Combine(directory, Scripts.Folder));
        var callsOwn = scripts.FindAll(path => Callsign.TryParse(Path.GetFileName(path), out _));
        local.Remarks.ToList().ForEach(warn);
        return
        [
            .. Each(
                local.Files.Where(file => file.IsHelp).Select(file => file.Path),
                path => $"{Plural.Of(LocalCommands.ReadHelp(TextFile.Read(path)).Lines.Count, "line")} of help"),
            .. Each([AliasTable.FileName], CheckAliases),
            .. Each([Crontab.FileName], CheckCrontab),
            .. Each(
                MessageOfTheDay.FileNames,
                path => Plural.Of(MessageOfTheDay.Parse(TextFile.Read(path)).Split('\n').Length, "line")),
            .. Each(Scripts.SysopsOwn.Select(name => $"{Scripts.Folder}/{name}"), CheckScript),
            .. Each(callsOwn.Count > 0 ? [Scripts.Folder] : [], _ => CheckScriptsOfCalls(callsOwn)),
        ];
    }

    private List<string> List(string folder)
    {
        try
        {
            return Directory.Exists(folder) ? [.. Directory.GetFiles(folder).Order(StringComparer.Ordinal)] : [];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            warn($"{folder} is passed over: {fault.Message}");
            return [];
        }
    }

    private CommandTable? WithPrograms()
    {
        var commands = builtIn();
        commands?.SetPrograms([.. local.Programs.Select(program => new Command(program.Name, "", _ => { }))]);
        return commands;
    }

    private string CheckAliases(string path)
    {
        lacksAliases = true;
        var aliases = AliasTable.Parse(TextFile.Read(path));
        if (aliases.Rules.Count > 0 && Table is { } commands)
        {
            Judge([.. aliases.Faults(commands)], isSure: local.Gaps.Count == 0);
            commands.SetAliases(aliases.Rules);
        }

        lacksAliases = false;
        return Plural.Of(aliases.Rules.Count, "alias", "aliases");
    }

    private string CheckCrontab(string path)
    {
        var file = TextFile.Read(path);
        return Plural.Of(LookUp(file, [.. Crontab.Parse(file).Jobs.Select(job => (job.Line, job.Command))]), "job");
    }

    private string CheckScript(string path)
    {
        var file = TextFile.Read(path);
        return Plural.Of(LookUp(file, [.. Scripts.Commands(file)]), "command");
    }

    // Anyone can write one, and a stranger's slip must not fail the check.
    private string CheckScriptsOfCalls(List<string> paths)
    {
        foreach (var path in paths)
        {
            try
            {
                CheckScript(path);
            }
            catch (RefusalException fault)
            {
                warn(fault.Message.Split('\n')[0]);
            }
        }

        return Plural.Of(paths.Count, "call has a script", "calls have scripts");
    }

    /// <returns>The number of commands.</returns>
    private int LookUp(TextFile file, List<(int Line, string Command)> commands)
    {
        Judge(
            [
                .. commands.Select(entry => (entry.Line, Problem: Problem(entry.Command)))
                    .Where(entry => entry.Problem is not null).Select(entry => file.Fault(entry.Line, entry.Problem!).Message),
            ],
            isSure: local.Gaps.Count == 0 && !lacksAliases);
        return commands.Count;
    }

    // Only the first word is ever repeated: the rest may be a password.
    private string? Problem(string line)
    {
        var (name, arguments) = UserText.FirstWord(line);
        return name.Length == 0 || Table is not { } commands ? null : commands.Resolve(name)?.Command switch
        {
            null =>
                $"there is no command '{UserText.Excerpt(name)}'.{Spelling.Suggest(commands.Nearest(name, Privileges.Console))}",
            var command => command.MissingStroke(arguments),
        };
    }

    /// <param name="isSure">Every place that could define a name has been read.</param>
    private void Judge(List<string> faults, bool isSure)
    {
        if (isSure && faults.Count > 0)
        {
            throw new RefusalException(string.Join('\n', faults));
        }

        faults.ForEach(warn);
    }
}
