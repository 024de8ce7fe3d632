using System.Text;
using System.Text.RegularExpressions;
using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Spider;

/// <summary>DXSpider's records of users and nodes: from its database, or from the export that it writes every week.</summary>
internal static partial class SpiderUserFile
{
    public static void Read(SourceFolder source, ImportReport report, Action<string, PerlValue> take)
    {
        var done = new HashSet<string>();
        void Take(string path, string key, string raw) => report.Try(() =>
        {
            var call = Callsign.TryParse(key, out var parsed) ? parsed
                : throw new RefusalException($"{path}: {UserText.Excerpt(key)} is not a callsign that can log in here");

            // The Perl form hides line ends and high bytes behind a percent sign.
            var text = raw.StartsWith('{') ? raw : Percent().Replace(raw, code => Unhide(code.Value));
            var record = PerlData.Parse(new TextFile($"{path}, the record of {call}", SourceFolder.Decode(text)));
            if (done.Add(call))
            {
                take(call, record);
            }
        });

        var database = source.Find("local_data/users.v3j", "data/users.v3j");
        if (database is not null && report.Try(() => ReadDatabase(database, Take)))
        {
            return;
        }

        var export = source.Find("local_data/user_json", "data/user_json", "local_data/user_asc", "data/user_asc")
            ?? throw new RefusalException(
                "There is neither a sound users.v3j nor an export. Type export_users at DXSpider's console, and import again");
        report.Advise($"Users are read from {export}, of {ClusterTime.Date(File.GetLastWriteTimeUtc(export)).Trim()}. "
            + "For what is newer, type export_users at DXSpider's console and import again.");
        foreach (var (_, line) in SourceFolder.RawLines(export).SkipWhile(line => line.Text != "__DATA__"))
        {
            if (line.Split('\t', 2) is [var key, var raw])
            {
                Take(export, key, raw);
            }
        }
    }

    private static void ReadDatabase(string path, Action<string, string, string> take)
    {
        using var tree = new BerkeleyBTree(path);
        foreach (var (key, value) in tree.Records())
        {
            take(path, Encoding.Latin1.GetString(key), Encoding.Latin1.GetString(value));
        }
    }

    private static string Unhide(string code) =>
        (char)Convert.ToByte(code[1..], 16) is var letter && letter >= ' ' ? $"{letter}" : " ";

    [GeneratedRegex("%(25|[0189A-F][0-9A-F])")]
    private static partial Regex Percent();
}
