using DxNode.Engine.Filters;
using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Spider;

/// <summary>The barred calls and words. Each entry is read as the command that bars it would read it.</summary>
internal sealed class SpiderBarredLists(SourceFolder source, Destination to)
{
    private static readonly (string List, Func<string, string> Entry)[] CallLists =
        [("baddx", BarredLists.DxEntry), ("badspotter", BarredLists.SpotterEntry), ("badnode", BarredLists.NodeEntry)];

    private static readonly (string Name, Func<string, string> Entry)[] OlderWordFiles =
        [("badword", BarredWords.Entry), ("badw_regex", BarredWords.Stem)];

    public void Import()
    {
        foreach (var (list, entry) in CallLists)
        {
            Take(source.Find($"local_data/{list}", $"data/{list}"), list, entry);
        }

        // Since 2022 the words are stems in badword.new, which ended the use of the two older files. The latest versions read
        // every badword.* and those two again.
        var stems = source.Files("local_data").Concat(source.Files("data"))
            .Where(path => Path.GetFileName(path).StartsWith("badword.", StringComparison.Ordinal))
            .DistinctBy(path => Path.GetFileName(path)).ToList();
        stems.ForEach(path => Take(path, "badword", BarredWords.Stem));
        foreach (var (name, entry) in OlderWordFiles)
        {
            var path = source.Find($"local_data/{name}", $"data/{name}");
            if (path is not null && stems.Count > 0 && !ReadsOlderFiles())
            {
                to.Report.LeaveOut($"{path}: an older list of barred words, which badword.new has replaced");
            }
            else
            {
                Take(path, "badword", stems.Count > 0 ? BarredWords.Stem : entry);
            }
        }
    }

    private static IEnumerable<(int Line, string Word)> WordsIn(TextFile file) => file.Text.Contains("=>")
        ? PerlData.Parse(file).Pairs.Where(pair => pair.Key != "name").Select(pair => (pair.Value.Line, pair.Key))
        : file.Lines().SelectMany(line =>
            UserText.Words(line.Text).TakeWhile(word => word[0] != '#').Select(word => (line.Number, word)));

    private bool ReadsOlderFiles() => source.Read("perl/BadWords.pm")?.Text.Contains("_load_legacy_regex") == true;

    private void Take(string? path, string list, Func<string, string> read) => to.Report.Try(() =>
    {
        foreach (var (line, word) in path is null ? [] : WordsIn(TextFile.Read(path)))
        {
            to.Report.Try(
                () => to.Add($"{read(word)} in {list}", "INSERT OR IGNORE INTO barred VALUES (?1, ?2)", list, read(word)),
                $"{path}:{line}");
        }
    });
}
