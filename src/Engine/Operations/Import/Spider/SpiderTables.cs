using DxNode.Engine.Access;
using DxNode.Engine.Bands;
using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Mail.Rules;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Spider;

/// <summary>Rewrites the tables that DXSpider keeps as Perl. Each row is tried on the reader that will later load it.</summary>
internal sealed class SpiderTables(SourceFolder source, Destination to)
{
    /// <summary>The band table that the node will have.</summary>
    public BandTable Bands { get; private set; } = BandTable.BuiltIn;

    public void Import()
    {
        to.Report.Try(() => Bands = BandTable.Load(to.Settings.DataDirectory));
        Convert(ConvertBands, "local_data/bands.pl");
        Convert(ConvertHops, "local_data/hop_table.pl", "data/hop_table.pl");
        Convert(file => ConvertMailTable(file, "@forward", MailTable.Forward, width: 5), "msg/forward.pl");
        Convert(file => ConvertMailTable(file, "@badmsg", MailTable.Unwanted, width: 3), "msg/badmsg.pl");
        source.Files("msg/distro").FindAll(path => path.EndsWith(".pl", StringComparison.Ordinal))
            .ForEach(path => Convert(ConvertList, path));
        new SpiderBarredLists(source, to).Import();
        Convert(Block, "local_data/badip.local");
        var downloads = source.Files("local_data")
            .FindAll(path => Path.GetFileName(path) is not "badip.local" and ['b', 'a', 'd', 'i', 'p', '.', ..])
            .FindAll(path => to.Report.Try(() => CopyAddresses(path)));
        to.Report.Advise(
            "These lists of addresses are copied as they are. To keep them fresh, download them and run load/badip",
            [.. downloads.Select(path => Path.GetFileName(path))]);
    }

    private static string Quoted(PerlValue pattern) => !pattern.IsTrue ? "*"
        : pattern.Text?.Contains('"') == true ? $"'{pattern.Text}'"
        : $"\"{pattern.Text}\"";

    private static string Word<T>(PerlValue letter)
        where T : struct, Enum =>
        Array.Find(Enum.GetNames<T>(), name => name[..1] == letter.Text)?.ToLowerInvariant() ?? "?";

    private static string Ranges(PerlValue edges) =>
        string.Join(',', edges.Texts.Chunk(2).Select(pair => string.Join('-', pair)));

    private void Convert(Action<TextFile> convert, params string[] names) => to.Report.Try(() =>
    {
        if (source.Read(names) is { } file)
        {
            convert(file);
        }
    });

    private void ConvertMailTable(TextFile file, string variable, string name, int width)
    {
        var rows = PerlData.Assigned(file, variable).Items.Chunk(width).Select(row => (row[0].Line, row switch
        {
            [var kind, var field, var pattern, .. var rest] when row.Length == width =>
                $"{Word<MailKind>(kind)} {Word<MailField>(field)} {Quoted(pattern)}" + rest switch
                {
                    [{ Text: "I" }, _] => " ignore",
                    [_, var nodes] => $" forward {string.Join(' ', nodes.Items.Select(node => node.Text))}".TrimEnd(),
                    _ => "",
                },
            _ => "",
        }));
        to.MergeTable(name, file, rows, table => MailTable.Parse(table, name));
    }

    private void ConvertList(TextFile file)
    {
        var list = PerlData.Parse(file);
        to.MergeTable(
            $"{DistributionLists.Folder}/{Path.GetFileNameWithoutExtension(file.Name)}",
            file, list.Texts.Select(call => (list.Line, call)), table => DistributionLists.Parse(table));
    }

    private void ConvertHops(TextFile file)
    {
        static IEnumerable<(int, string)> Rows(string node, PerlValue counts) =>
            counts.Pairs.Select(count => (count.Value.Line, $"{node} PC{count.Key} {count.Value.Text}".Trim()));

        var usual = PerlData.Assigned(file, "$def_hopcount");
        to.MergeTable(
            HopTable.FileName,
            file,
            [
                .. usual.Texts.Select(count => (usual.Line, $"default {count}")),
                .. Rows("", PerlData.Assigned(file, "%hopcount")),
                .. PerlData.Assigned(file, "%nodehops").Pairs.SelectMany(node => Rows(node.Key, node.Value)),
            ],
            table => HopTable.Parse(table));
    }

    // The built-in table's further sub-bands stay, since the mode of a spot is guessed from them.
    private void ConvertBands(TextFile file)
    {
        static string Row(string name, PerlValue band) => string.Join(' ',
        [
            $"band {name} {Ranges(band["band"])}",
            .. band.Pairs.Where(part => part.Key != "band").Select(part => $"{part.Key}={Ranges(part.Value)}"),
            .. BandTable.BuiltIn.Source.Lines().Select(line => UserText.Words(line.Text))
                .Where(words => words[0] == "band" && words[1] == name)
                .SelectMany(words => words[3..]).Where(part => !band[part.Split('=')[0]].IsTrue),
        ]);

        // Newer tables have both a band and a group named hf, of which the group counts.
        var (bands, regions) = (PerlData.Assigned(file, "%bands"), PerlData.Assigned(file, "%regions"));
        var rows = bands.Pairs.Where(band => !regions[band.Key].IsTrue)
            .Select(band => (band.Value.Line, Row(band.Key, band.Value)));
        var groups =
            from region in regions.Pairs
            let members = region.Value.Texts.Where(name => BandTable.NamesOf(name).Any(other => bands[other].IsTrue))
            select (region.Value.Line, $"group {region.Key} {string.Join(' ', members)}");
        to.MergeTable(BandTable.FileName, file, rows.Concat(groups), table => Bands = BandTable.Parse(table));
    }

    private void CopyAddresses(string path)
    {
        AddressList.Load(path);
        to.MergeFile(Path.GetFileName(path), [TextFile.Read(path, 16).Text]);
    }

    private void Block(TextFile file)
    {
        foreach (var (number, line) in file.Lines())
        {
            to.Report.Try(() =>
            {
                var network = file.At(number, () => $"{BlockedNetworks.Parse(UserText.FirstWord(line).Word)}");
                to.Add($"{network} in badip", "INSERT OR IGNORE INTO blocked_networks VALUES (?1)", network);
            });
        }
    }
}
