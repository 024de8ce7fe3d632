using System.Text.RegularExpressions;
using DxNode.Engine.Commands;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

internal sealed partial class BarredCommands(BarredLists barred, NodeSettings settings, IWorker background)
{
    private const string StemFile = "badword.new";

    private static readonly string[] DxFiles = ["baddx", "baddx.pl"];
    private static readonly string[] WordFiles = ["badwords", StemFile];

    public static IEnumerable<EditedFile> Files(NodeSettings settings) =>
        new[] { (Names: DxFiles, Command: "load/baddx"), (Names: WordFiles, Command: "load/badwords") }
            .Where(file => file.Names.Select(settings.DataFile).Any(Path.Exists))
            .Select(file => new EditedFile(LoadCommand: file.Command));

    public IEnumerable<Command> Declare() =>
    [
        .. DeclareList(barred.Dx, "call", "DX calls", "Drops spots of exactly this call.", BarredLists.DxEntry),
        .. DeclareList(
            barred.Spotters, "call", "spotters", "Drops what this call sends, under any SSID.", BarredLists.SpotterEntry),
        .. DeclareList(barred.Nodes, "node", "nodes", "Drops what starts at this node. The SSID counts.", BarredLists.NodeEntry),
        .. DeclareList(
            barred.Words, "word", "words", "Drops traffic whose text holds this whole word.", BarredWords.Entry,
            BarredWords.FormsOf, """
                With a star it is a stem, as all of DXSpider's are: rubbish* also bars
                rubbishy, rub1sh and r.u.b.i.s.h, and is listed as RUBISH*.
                """),
        new("load/baddx", "Adds the calls in the file baddx to the barred DX calls.", request =>
            LoadAsync(request, barred.Dx, DxFiles, file => ReadFile(file, BarredLists.DxEntry)))
        {
            Privilege = 9,
            Help = """
                The file is in the data directory and holds calls, any number to a line;
                # starts a comment. DXSpider's baddx and baddx.pl are read as they are.
                """,
        },
        new("load/badwords", "Adds the words in the file badwords to the barred words.", request =>
            LoadAsync(request, barred.Words, WordFiles, ReadWords))
        {
            Privilege = 9,
            Help = """
                The file is in the data directory and holds words or stems, any number to a
                line; # starts a comment. DXSpider's badword.new is read too, all as stems.
                """,
        },
    ];

    private static IEnumerable<Command> DeclareList(
        BarredList list, string item, string items, string does, Func<string, string> read,
        Func<string, IEnumerable<string>>? formsOf = null, string help = "")
    {
        List<string> Entries(Request request) => [.. UserText.Words(request.RequiredText()).Select(read)];

        async Task BarAsync(Request request)
        {
            var entries = Entries(request);
            await list.AddAsync(entries);
            request.Reply(entries.Select(entry => $"{entry} is now barred"));
        }

        async Task AllowAsync(Request request)
        {
            var entries = Entries(request)
                .SelectMany(entry => (formsOf?.Invoke(entry) ?? []).Where(list.Contains).DefaultIfEmpty(entry)).ToList();
            List<string> reply =
                [.. entries.Select(entry => list.Contains(entry) ? $"{entry} is allowed again" : $"{entry} was not barred")];
            await list.RemoveAsync(entries);
            request.Reply(reply);
        }

        void Show(Request request) =>
            request.Reply([$"Barred {items}: {list.Entries.Count}", .. Columns.Grid(list.Entries.Order())]);

        return
        [
            new($"set/{list.Name} <{item}> ...", does, BarAsync) { Privilege = 8, Help = help },
            new($"unset/{list.Name} <{item}> ...", $"Takes {items} off the barred list.", AllowAsync) { Privilege = 8 },
            new($"show/{list.Name}", $"Lists the barred {items}.", Show) { Privilege = 1 },
        ];
    }

    private static List<string> ReadFile(TextFile file, Func<string, string> read) =>
    [
        .. file.Lines().SelectMany(line => UserText.Words(PerlWrapping().Replace(line.Text.Split('#')[0], " "))
            .Select(word => file.At(line.Number, () => read(word)))),
    ];

    private static List<string> ReadWords(TextFile file) =>
        ReadFile(file, Path.GetFileName(file.Name) == StemFile ? BarredWords.Stem : BarredWords.Entry);

    private async Task LoadAsync(Request request, BarredList list, string[] names, Func<TextFile, List<string>> read)
    {
        var files = await background.RunAsync(() => names.Select(settings.DataFile).Where(Path.Exists)
            .DefaultIfEmpty(settings.DataFile(names[0])).Select(path => (path, read(TextFile.Read(path)))).ToList());
        foreach (var (path, entries) in files)
        {
            var before = list.Entries.Count;
            await list.AddAsync(entries);
            request.Reply($"{entries.Count} read from {path}, {list.Entries.Count - before} of them new");
        }
    }

    // All but the entries in DXSpider's two forms: "@baddx = qw( ... );" and "bless( { CALL => time, ... }, 'DXHash' )".
    [GeneratedRegex(@"^package .*|^1;$|@\w+\s*=\s*qw|^bless\(|\bname\s*=>\s*'\w+'|=>\s*'?[0-9]+'?|'DXHash'|[(){},;'""]")]
    private static partial Regex PerlWrapping();
}
