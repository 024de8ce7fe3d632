using DxNode.Engine.Text;

namespace DxNode.Engine.LinKt;

/// <summary>One line of a BBS's list. A field that the layout lacks is empty.</summary>
internal sealed record BoxMessage(
    string Number, string Date, string Bytes, string Lifetime, string To, string At, string From, string Subject);

/// <summary>How one kind of BBS lists its messages: a block of <c>boxcheck.dat</c>.</summary>
internal sealed class BoxLayout(string name)
{
    public const string FileName = "boxcheck.dat";

    private const string FieldLetters = "srndvblt";
    private const int WidestLine = 500;

    private readonly Dictionary<char, (int Start, int Width)> fields = [];
    private readonly List<(int Start, string Text)> marks = [];
    private string? header;

    public string Name { get; } = name;

    /// <summary>A layout without a header is known by its fixed texts alone.</summary>
    public bool HasHeader => header is not null;

    public static List<BoxLayout> BuiltIn() => Parse(TextFile.Embedded(FileName));

    /// <exception cref="RefusalException">The file is faulty.</exception>
    public static List<BoxLayout> Parse(TextFile file)
    {
        var layouts = new List<(int Line, BoxLayout Layout)>();
        foreach (var (number, line) in file.Lines())
        {
            if (line[0] == '-')
            {
                layouts.Add((number, new BoxLayout(UserText.Clean(line[1..]).Trim())));
            }
            else if ((layouts is [.., var (_, open)] ? open.Take(line) : "a layout starts with a line '- NAME'") is { } problem)
            {
                throw file.Fault(number, problem);
            }
        }

        return [.. layouts.Select(block =>
            !block.Layout.fields.ContainsKey('n') && !block.Layout.fields.ContainsKey('t')
                ? throw file.Fault(block.Line, "this layout needs a field n or t")
            : block.Layout is { HasHeader: false, marks: [] }
                ? throw file.Fault(block.Line, "this layout needs a header (:) or a fixed text (f) to be known by")
            : block.Layout)];
    }

    public bool IsHeader(string line) => header is not null && Squeeze(line).Contains(header, StringComparison.OrdinalIgnoreCase);

    /// <returns>Null if the line is not one of the list.</returns>
    public BoxMessage? Read(string line)
    {
        string Field(char letter) => fields.TryGetValue(letter, out var at) ? Cut(line, at.Start, at.Width).Trim() : "";

        var isListed = line.Trim().Length > 0 && marks.All(mark => Cut(line, mark.Start, mark.Text.Length) == mark.Text)
            && (!fields.ContainsKey('n') || Field('n') is [>= '0' and <= '9', ..]);
        return isListed
            ? new(Field('n'), Field('d'), Field('b'), Field('l'), Field('r'), Field('v').TrimStart('@'), Field('s'), Field('t'))
            : null;
    }

    private static string Cut(string line, int start, int width) =>
        start < line.Length ? line.Substring(start, Math.Min(width, line.Length - start)) : "";

    private static string Squeeze(string text) => string.Join(' ', UserText.Words(text));

    /// <returns>What is wrong with the line, or null.</returns>
    private string? Take(string line)
    {
        var (letter, parts) = (char.ToLowerInvariant(line[0]), line[1..].Split(',', 2));
        if (letter == ':')
        {
            header = line.Length > 1 ? Squeeze(line[1..]) : null;
            return null;
        }

        // The manual's example counts columns from 1.
        var column = parts.Length == 2 && UserText.TryNumber(parts[0].Trim(), out var read) && read <= WidestLine ? read : -1;
        if (letter == 'f' && column > 0)
        {
            marks.Add((column - 1, parts[1].Length > 0 ? parts[1] : " "));
            return null;
        }

        if (!FieldLetters.Contains(letter) || column < 0 || !UserText.TryNumber(parts[1].Trim(), out var width)
            || (column == 0 && width > 0))
        {
            return "expected ': HEADER', 'f COLUMN,TEXT', or one of s r n d v b l t and 'COLUMN,WIDTH', with columns from 1";
        }

        if (width > 0)
        {
            fields[letter] = (column - 1, width);
        }

        return null;
    }
}
