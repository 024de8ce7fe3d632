using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

/// <summary>
/// The two kinds of entry in the list of barred words. A word is barred where it stands whole. A stem, which ends in a star,
/// is barred by DXSpider's rules (BadWords.pm): at the start of any word, with 0 for O and 1 for I, with any letter repeated,
/// and with spaces or punctuation between the letters.
/// </summary>
internal static partial class BarredWords
{
    private const char StemMark = '*';
    private const int LongestStem = 40;

    /// <summary>The entry for what a sysop has written: GRUNGE for grunge, and RUBISH* for rubbish*.</summary>
    /// <exception cref="RefusalException">It is neither a word nor a stem.</exception>
    public static string Entry(string text) => text is [.. var word, StemMark] ? Stem(word) : Whole(text);

    /// <exception cref="RefusalException">It is not one word, or is too long.</exception>
    public static string Stem(string word)
    {
        var letters = Whole(word).Select(Plain).ToArray();
        var stem = string.Concat(letters.Where((letter, at) => at == 0 || letter != letters[at - 1]));
        return stem.Length <= LongestStem
            ? stem + StemMark
            : throw new RefusalException($"'{UserText.Excerpt(word)}' is over the limit of {LongestStem} letters");
    }

    /// <summary>What lifting an entry may mean: whoever allows a word again need not know how it was barred.</summary>
    public static IEnumerable<string> FormsOf(string entry) =>
        entry[^1] == StemMark || entry.Length > LongestStem ? [entry] : [entry, Stem(entry)];

    /// <summary>An underscore may be part of a barred word, but hides none.</summary>
    public static string? WholeIn(string text, HashSet<string> entries) =>
        Word().Matches(text.ToUpperInvariant()).SelectMany(word => word.Value.Split('_').Prepend(word.Value))
            .FirstOrDefault(entries.Contains);

    /// <returns>The first stretch of the text that fits a stem.</returns>
    public static string? StemIn(string text, HashSet<string> entries)
    {
        var lookup = entries.GetAlternateLookup<ReadOnlySpan<char>>();
        Span<char> stem = stackalloc char[LongestStem + 1];
        text = text.ToUpperInvariant();
        foreach (var word in Word().EnumerateMatches(text))
        {
            for (var (at, length) = (word.Index, 0); at < text.Length && length < LongestStem; at++)
            {
                if ((char.IsLetterOrDigit(text[at]) || text[at] == '_')
                    && (length == 0 || Plain(text[at]) != Plain(text[at - 1])))
                {
                    stem[length++] = Plain(text[at]);
                    stem[length] = StemMark;
                    if (lookup.Contains(stem[..(length + 1)]))
                    {
                        return text[word.Index..(at + 1)];
                    }
                }
            }
        }

        return null;
    }

    private static string Whole(string word) => word.Length > 0 && Word().Match(word).Length == word.Length
        ? word.ToUpperInvariant()
        : throw new RefusalException($"'{UserText.Excerpt(word)}' is not one word of letters and digits");

    private static char Plain(char letter) => letter switch { '0' => 'O', '1' => 'I', _ => letter };

    [GeneratedRegex(@"[\p{L}\p{N}_]+")]
    private static partial Regex Word();
}
