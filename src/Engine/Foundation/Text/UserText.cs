using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace DxNode.Engine.Text;

/// <summary>Turns what arrives from outside into text that is safe on anyone's terminal.</summary>
public static partial class UserText
{
    /// <summary>UTF-8 where the bytes are valid as such, else Latin-1.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes);

    /// <summary>
    /// Applies backspaces, turns tabs into spaces, and drops escape sequences and all other control characters.
    /// </summary>
    public static string Clean(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        var kept = new List<Rune>(text.Length);
        foreach (var rune in EscapeSequence().Replace(text, "").EnumerateRunes())
        {
            if (rune.Value is '\b' or 0x7F)
            {
                if (kept.Count > 0)
                {
                    kept.RemoveAt(kept.Count - 1);
                }
            }
            else if (Rune.IsWhiteSpace(rune))
            {
                kept.Add(new Rune(' '));
            }
            else if (Rune.GetUnicodeCategory(rune) is not (UnicodeCategory.Control or UnicodeCategory.Format))
            {
                kept.Add(rune);
            }
        }

        return string.Concat(kept);
    }

    /// <summary>Cleans a line of one of the sysop's texts, which may keep its tabs.</summary>
    public static string Printable(string line) => string.Join('\t', line.TrimEnd().Split('\t').Select(Clean));

    public static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Splits off the first word. The remainder keeps its inner spacing.</summary>
    public static (string Word, string Remainder) FirstWord(string text)
    {
        var parts = text.Split((char[]?)null, 2, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return (parts.ElementAtOrDefault(0) ?? "", parts.ElementAtOrDefault(1) ?? "");
    }

    /// <summary>Reads a number of plain digits, with no sign or spaces.</summary>
    public static bool TryNumber(ReadOnlySpan<char> text, out int number) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out number);

    /// <summary>Shortens text that an error message quotes, and makes it safe to show.</summary>
    public static string Excerpt(string text, int bytes = 30) =>
        Clean(Columns.Cut(text, bytes)) + (Columns.Width(text) > bytes ? "..." : "");

    [GeneratedRegex(@"\e(\[[0-?]{0,16}[@-~]|O[@-~])")]
    private static partial Regex EscapeSequence();
}
