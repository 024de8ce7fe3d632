using System.Text;

namespace DxNode.Engine.Text;

/// <summary>Fixed-width fields. Widths count UTF-8 bytes, because logging programs read spot lines by byte offset.</summary>
public static class Columns
{
    public static int Width(string text) => Encoding.UTF8.GetByteCount(text);

    /// <summary>Cuts text to a width, never inside a character.</summary>
    public static string Cut(string text, int width)
    {
        var length = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            if ((width -= rune.Utf8SequenceLength) < 0)
            {
                break;
            }

            length += rune.Utf16SequenceLength;
        }

        return text[..length];
    }

    /// <summary>Cuts or pads text to exactly this width.</summary>
    public static string Fit(string text, int width)
    {
        var cut = Cut(text, width);
        return cut + new string(' ', Math.Max(0, width - Width(cut)));
    }

    /// <summary>Lays calls or other short words out in rows.</summary>
    public static IEnumerable<string> Grid(IEnumerable<string> cells, int perRow = 5) =>
        cells.Chunk(perRow).Select(row => string.Join(' ', row.Select(cell => cell.PadRight(12))).TrimEnd());

    /// <summary>A line for each field that has a value.</summary>
    public static IEnumerable<string> Fields(params (string Label, object? Value)[] fields) =>
        fields.Where(field => field.Value is not null).Select(field => $"{field.Label,-13}: {field.Value}".TrimEnd());

    /// <summary>Fills lines with words for an 80-column terminal.</summary>
    public static IEnumerable<string> Wrap(IEnumerable<string> words, string indent = "")
    {
        var line = "";
        foreach (var word in words)
        {
            if (line.Length > 0 && line.Length + 1 + word.Length > 78)
            {
                yield return line;
                line = "";
            }

            line += (line.Length == 0 ? indent : " ") + word;
        }

        if (line.Length > 0)
        {
            yield return line;
        }
    }
}
