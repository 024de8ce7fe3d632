using System.Text;
using DxNode.Engine.Text;

namespace DxNode.Engine.Databases;

/// <param name="Key">In upper case.</param>
internal sealed record Entry(string Key, string Text);

/// <summary>
/// AK1A's .FUL files: a key on a line, its text, then a line <c>&amp;&amp;</c>. As in DXSpider, a record whose key starts
/// with # is a comment, and so is one that ends with <c>%%</c>.
/// </summary>
internal static class Ak1aFile
{
    public const int MostMiB = 16;
    public const int LongestKey = 64;

    private const string End = "&&";
    private const int LongestText = 64 * 1024;

    /// <exception cref="RefusalException">Thrown when the enumeration reaches a fault.</exception>
    public static IEnumerable<Entry> Entries(TextFile file)
    {
        using var reader = new StringReader(file.Text);
        var (key, keyLine, text, hasEnds) = ("", 0, new StringBuilder(), false);
        for (var (number, line) = (1, (string?)""); line is not null; number++)
        {
            line = reader.ReadLine();
            var bare = line?.Trim() ?? End;
            var isEnd = bare.StartsWith(End, StringComparison.Ordinal);
            hasEnds |= isEnd && line is not null;
            if (isEnd || bare.StartsWith("%%", StringComparison.Ordinal))
            {
                if (isEnd && key is [not '#', ..] && string.Join('\n', Prose.Lines(text.ToString())) is { Length: > 0 } shown)
                {
                    yield return !hasEnds ? throw file.Fault(keyLine, $"no line {End} ends this record; is it an AK1A file?")
                        : key.Length > LongestKey ? throw file.Fault(keyLine, $"a key can have at most {LongestKey} characters")
                        : new Entry(key, shown);
                }

                (key, text.Length) = ("", 0);
            }
            else if (key.Length == 0)
            {
                (key, keyLine) = (string.Join(' ', UserText.Words(UserText.Clean(bare))).ToUpperInvariant(), number);
            }
            else if (text.Append(line).Append('\n').Length > LongestText)
            {
                throw file.Fault(keyLine, $"this record is over {LongestText / 1024} KiB; does a line {End} end it?");
            }
        }
    }

    public static void Write(TextWriter file, Entry entry) => file.Write($"{entry.Key}\n{entry.Text}\n{End}\n");
}
