using DxNode.Engine.Automation;
using DxNode.Engine.Commands;
using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Spider;

/// <summary>
/// Aliases, scripts, the crontab and connect scripts. A line that cannot run here stays in its file as a comment.
/// </summary>
internal sealed class SpiderScripts(SourceFolder source, Destination to, CommandTable commands)
{
    private static readonly string[] Variables = ["maxspots", "reqreg", "regreq", "passwdreq", "passwdpost"];

    public void Import()
    {
        // First, since the scripts may use them.
        to.Report.Try(ImportAliases);
        foreach (var path in source.Files(Scripts.Folder))
        {
            to.Report.Try(() => Copy(path, $"{Scripts.Folder}/{Path.GetFileName(path).ToLowerInvariant()}", CheckCommand));
        }

        if (source.Find("local_cmd/crontab") is { } crontab)
        {
            to.Report.Try(() => Copy(crontab, Crontab.FileName, line => CheckCommand(Crontab.ReadJob(0, line).Command)));
        }

        foreach (var path in source.Files(ConnectScript.Folder))
        {
            to.Report.Try(() => ImportConnectScript(TextFile.Read(path)));
        }
    }

    private static IEnumerable<PerlValue[]> AliasesIn(TextFile? file) => file is null ? []
        : PerlData.Assigned(file, "%alias").Pairs.SelectMany(letter => letter.Value.Items.Chunk(3)).Where(row => row.Length > 1);

    private static string AliasRow(string pattern, string? meaning) =>
        $"{(pattern is ['^', .. var name, '$'] && AliasTable.IsName(name) ? name : "^" + pattern.TrimStart('^'))} = {meaning}";

    // Sysops often start from a copy of the shipped file, whose aliases are built in here.
    private void ImportAliases()
    {
        if (source.Read("local_cmd/Aliases") is not { } file)
        {
            return;
        }

        var shipped = AliasesIn(source.Read("cmd/Aliases")).Select(row => (row[0].Text, row[1].Text)).ToHashSet();
        to.MergeTable(
            AliasTable.FileName,
            file,
            AliasesIn(file).Where(row => !shipped.Contains((row[0].Text, row[1].Text)))
                .Select(row => (row[0].Line, AliasRow(row[0].Text ?? "", row[1].Text))),
            table => AliasTable.Parse(table).Apply(commands));
    }

    private void Copy(string path, string name, Action<string> check)
    {
        var file = TextFile.Read(path);
        var lines = file.Text.Split('\n');
        foreach (var (number, line) in file.Lines())
        {
            if (name == $"{Scripts.Folder}/startup" && UserText.Words(line.Replace('=', ' '))
                is [_, SpiderJobs.SpotterCheck or SpiderJobs.SkimmersNeeded, _] or ["set/rbn", ..])
            {
                lines[number - 1] = $"# now in the configuration: {line}";
            }
            else if (!to.Report.Try(() => check(UserText.Clean(line)), $"{path}:{number}"))
            {
                lines[number - 1] = $"# not taken: {line}";
            }
        }

        to.MergeFile(name, lines);
    }

    // Only the first word is ever repeated: the rest may be a password.
    private void CheckCommand(string line)
    {
        var (word, rest) = UserText.FirstWord(line);
        var variable = rest.Split('=', ' ')[0];
        var problem = commands.Resolve(word) switch
        {
            null => $"there is no command '{UserText.Excerpt(word)}' here",
            { Command.Name: "set/var" } when !Variables.Contains(variable.Split("::")[^1]) =>
                $"there is no variable '{UserText.Excerpt(variable)}' here",
            { Command: var command } => command.MissingStroke(rest),
        };
        if (problem is not null)
        {
            throw new RefusalException(problem);
        }
    }

    private void ImportConnectScript(TextFile file)
    {
        var name = $"{ConnectScript.Folder}/{Path.GetFileName(file.Name)}";
        to.MergeFile(name, [file.Text]);
        try
        {
            if (ConnectScript.Parse(file).Target is Network.Partners.Ax25Target { Port: var port })
            {
                to.Report.Advise($"{name} needs a [[port]] named {UserText.Excerpt(port)}.");
            }
        }
        catch (RefusalException fault)
        {
            to.Report.Advise($"Mend {name}, which is copied as it is: {fault.Message}");
        }
    }
}
