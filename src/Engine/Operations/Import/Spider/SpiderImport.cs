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
        ("usdb.v1", "the US call table; see help load/usdb"),
        ("qsl.v1", "QSL managers in an old form; those that the imported spots name are taken"),
        ("issue", "a text before the login"),
        ("logout", "a text at the end of a session"),
        ("motd_ax25", "a text of its own for radio users"),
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

        var (users, tables) = (new SpiderUsers(to), new SpiderTables(source, to));
        var links = new SpiderLinks(source, to, new SpiderJobs(source, commands));
        to.Part("Users and their settings", () =>
        {
            SpiderUserFile.Read(source, to.Report, (call, record) =>
            {
                if (!links.TakeIfNode(call, record))
                {
                    users.Take(call, record);
                }
            });
            users.Finish();
        });
        to.Part("Configuration", () => new SpiderConfiguration(source, to, links).Import(configuration));
        to.Part("Tables and barred entries", tables.Import);
        var language = new FilterLanguage(new BandPlan(tables.Bands), atlas, to.Settings.Limits);
        to.Part("Filters", new SpiderFilters(source, to, language, links.IsNode).Import);
        to.Part("Scripts", new SpiderScripts(source, to, commands).Import);
        to.Part("Texts and file areas", ImportTexts);
        to.Part("Mail", new SpiderMail(source, to, now).Import);
        to.Part("WWV and WCY", new SpiderSolarReports(source, to).Import);
        to.Part("Spots", new SpiderSpots(source, to, atlas, tables.Bands, now).Import);
        to.Part("QSL managers", new SpiderQslManagers(source, to).Import);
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
            .. source.Files("msg").Where(path => Path.GetFileName(path) == "swop.pl")
                .Select(path => $"{path}: headers are not rewritten here"),
            .. code.Where(path => !UsedFiles.Contains(Path.GetFileName(path)))
                .Select(path => $"{path}: Perl or its help, which this node does not run"),
        ];
        rest.ToList().ForEach(to.Report.LeaveOut);
        foreach (var folder in ((string[])["db", "local_data/db", "data/db"]).Where(name => source.Find(name) is not null))
        {
            // dbs.pl also defines those that are asked of another node, and have no file.
            var names = source.Files(folder).Select(path => Path.GetFileName(path)).Where(name => name != "dbs.pl");
            to.Report.Try(() => names = source.Read($"{folder}/dbs.pl") is { } list
                ? names.Union(PerlData.Parse(list).Pairs.Select(pair => pair.Key))
                : names);
            to.Report.LeaveOut(
                $"the databases in {source.Find(folder)}; dbexport there, then dbcreate and dbimport here, bring one over",
                [.. names]);
        }
    }
}
