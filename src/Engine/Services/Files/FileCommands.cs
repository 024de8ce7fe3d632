using DxNode.Engine.Commands;
using DxNode.Engine.Matching;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Files;

internal sealed class FileCommands(FileArea area, IWorker background)
{
    private const int MostListed = 1000;
    private const int LongestGlob = 64;
    private const int NameWidth = 10;

    public IEnumerable<Command> Declare() =>
    [
        new("show/files [<area> [<pattern>]]", "Lists the file areas, or the files in one.", request =>
            ListAsync(request, request.Text))
        {
            Help = """
                In a pattern, * stands for any text and ? for one character:
                  show/files bulletins arld*
                Read a file with type.
                """,
        },
        new("show/bulletins [<pattern>]", "Lists the files in the area of bulletins.", request =>
            ListAsync(request, $"bulletins {request.Text}"))
        {
            ShortForms = ["sh/bu"],
        },
        new("type [<area>/]<file>", "Shows a file from the file areas.", TypeAsync)
        {
            Aliases = [new("news", "news")],
            Help = "show/files lists what there is. news shows the file of that name.",
        },
    ];

    private static IEnumerable<string> Rows(List<AreaEntry> entries)
    {
        // DXSpider cuts names to fit two on a line, after which they cannot be typed.
        var width = Math.Max(NameWidth, entries.Max(entry => entry.Name.Length));
        return entries
            .Select(entry =>
                $"{entry.Name.PadRight(width)} {entry.Bytes?.ToString() ?? "DIR",7} {ClusterTime.DateAndTime(entry.Changed)}")
            .Chunk(width <= NameWidth + 2 ? 2 : 1).Select(row => string.Join(' ', row));
    }

    private async Task ListAsync(Request request, string name)
    {
        var parts = name.Split([' ', '/', '\\'], StringSplitOptions.RemoveEmptyEntries);
        var (folder, glob) = (string.Join('/', parts), "*");
        if (parts is [.. var front, { Length: <= LongestGlob } last] && last.AsSpan().ContainsAny('*', '?'))
        {
            (folder, glob) = (string.Join('/', front), last);
        }

        var entries = await background.RunAsync(() => area.List(folder, new Wildcard(glob)));
        if (entries is null && folder.Length > 0)
        {
            throw new RefusalException($"Sorry, there is no {UserText.Excerpt(folder)} in the file areas");
        }

        if (entries is null or [])
        {
            request.Say($"No files found");
            return;
        }

        request.Reply(Rows([.. entries.Take(MostListed)]));
        if (entries.Count > MostListed)
        {
            request.Say($"These are the first {MostListed} of {entries.Count} files. Give a pattern to see others.");
        }
    }

    // "type bulletins arld051" and "type/bulletins/arld051" are what AK1A's users type.
    private async Task TypeAsync(Request request)
    {
        var name = request.RequiredText();
        var text = await background.RunAsync(() => area.Read(name) ?? area.Read(string.Join('/', request.Words)));
        request.Reply(Prose.Lines(text ?? throw new RefusalException(
            $"Sorry, there is no file {UserText.Excerpt(name)}; show/files lists what there is")));
    }
}
