using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Files;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Languages;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Import.Spider;

/// <summary>The parts of an import from DXSpider, in their order, and what has no place here.</summary>
internal sealed class SpiderImport(SourceFolder source, Destination to)
{
    private static readonly string[] UsedFiles = ["DXVars.pm", "Listeners.pm", "cluster.lck", "Aliases", "crontab"];

    private static readonly (string Name, string Remedy)[] DataLeft =
    [
        ("log", "the log, with past announcements and talk"),
        ("db", "databases; dbcreate and dbimport make them anew"),
        ("usdb.v1", "the US call table; see help load/usdb"),
        ("dxqsl.v1j", "QSL managers gathered from spots"),
        ("qsl.v1", "QSL managers gathered from spots"),
        ("issue", "a text before the login"),
        ("logout", "a text at the end of a session"),
        ("motd_ax25", "a text of its own for radio users"),
        ("badw_regex", "patterns of barred words; only whole words are barred here"),
        ("wpxloc.raw", "to use it in place of the built-in countries, copy it to the data directory"),
    ];

    public static bool Recognises(SourceFolder source) =>
        source.Find("local/DXVars.pm", "local_data/users.v3j", "local_data/spots", "data/spots") is not null;

    public void Run(string? configuration, Atlas atlas, CommandTable commands, DateTime now)
    {
        if (source.Find("local_data/cluster.lck", "local/cluster.lck") is { } claim)
        {
            to.Report.Advise(
                $"{claim} shows that DXSpider may be running. Stop it and import once more before you start dxnode.");
        }

        var (users, nodes, tables) = (new SpiderUsers(to), new SpiderConfiguration(source, to), new SpiderTables(source, to));
        to.Part("Users and their settings", () => SpiderUserFile.Read(source, to.Report, (call, record) =>
        {
            if (!nodes.TakeIfNode(call, record))
            {
                users.Take(call, record);
            }
        }));
        to.Part("Configuration", () => nodes.Import(configuration));
        to.Part("Tables and barred entries", tables.Import);
        to.Part("Filters",
            new SpiderFilters(source, to, new FilterLanguage(new BandPlan(tables.Bands), atlas, to.Settings.Limits)).Import);
        to.Part("Scripts", new SpiderScripts(source, to, commands).Import);
        to.Part("Texts and file areas", ImportTexts);
        to.Part("Mail", new SpiderMail(source, to, now).Import);
        to.Part("WWV and WCY", new SpiderSolarReports(source, to).Import);
        to.Part("Spots", new SpiderSpots(source, to, atlas, tables.Bands, now).Import);
        to.Part("The rest", ListTheRest);
    }

    private string? FindData(string name) => source.Find($"local_data/{name}", $"data/{name}");

    private void ImportTexts()
    {
        var greetings =
            from name in (string[])["motd", "motd_nor"]
            from language in Catalogue.Languages.Prepend(null)
            select language is null ? (name, name) : ($"{name}_{language}", $"{name}.{language}");
        foreach (var (theirs, ours) in greetings.Where(names => FindData(names.Item1) is not null))
        {
            to.Report.Try(() =>
            {
                // A backslash starts a macro here.
                var file = TextFile.Read(FindData(theirs)!);
                MessageOfTheDay.Parse(file);
                to.MergeFile(ours, [file.Text.Replace(@"\", @"\\")]);
            });
        }

        var areas = source.Files(FileArea.Folder, withSubfolders: true)
            .Select(path => (path, Path.GetRelativePath(source.Root, path)));
        foreach (var (path, name) in FindData("offline") is { } offline ? areas.Append((offline, "offline")) : areas)
        {
            to.Report.Try(() => to.MergeFile(name, [TextFile.Read(path, 8).Text]));
        }
    }

    private void ListTheRest()
    {
        var code = source.Files("local").Concat(source.Files("local_cmd", withSubfolders: true));
        IEnumerable<string> rest =
        [
            .. DataLeft.Where(left => source.Find($"local_data/{left.Name}") is not null
                || (left.Name != "wpxloc.raw" && FindData(left.Name) is not null))
                .Select(left => $"{FindData(left.Name)}: {left.Remedy}"),
            .. source.Files("local_data")
                .Where(path => Path.GetFileName(path) is not "badip.local" and ['b', 'a', 'd', 'i', 'p', '.', ..])
                .Select(path => $"{path}: a downloaded list of addresses, which would go stale here"),
            .. source.Files("msg").Where(path => Path.GetFileName(path) == "swop.pl")
                .Select(path => $"{path}: headers are not rewritten here"),
            .. code.Where(path => !UsedFiles.Contains(Path.GetFileName(path)))
                .Select(path => $"{path}: Perl or its help, which this node does not run"),
        ];
        rest.ToList().ForEach(to.Report.LeaveOut);
    }
}
