using System.Text.RegularExpressions;
using DxNode.Engine.Matching;
using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

/// <summary>The award programmes that a comment can name, by a word of its own or by the form of a reference.</summary>
internal static partial class Activities
{
    private static readonly (string Name, Func<Regex> Mention)[] Programmes =
    [
        ("pota", Parks), ("sota", Summits), ("wwff", Reserves), ("iota", Islands), ("bota", Bunkers), ("wca", Castles),
        ("gma", Mountains), ("lighthouse", Lighthouses),
    ];

    private static string Names => string.Join(' ', Programmes.Select(programme => programme.Name));

    public static bool IsProgramme(string word) =>
        Array.Exists(Programmes, programme => programme.Name.Equals(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether a word is one programme's reference, such as <c>US-1044</c>.</summary>
    public static bool IsReference(string word) => word.Contains('-')
        && Array.Exists(Programmes, programme => programme.Mention().Match(word).Length == word.Length);

    /// <param name="item">A programme, <c>any</c>, or one reference.</param>
    /// <exception cref="RefusalException">It is none of these.</exception>
    public static IEnumerable<ITextMatcher> Tests(string item)
    {
        var name = item.ToLowerInvariant() switch { "cota" => "wca", "wwbota" => "bota", "all" => "any", var other => other };
        return name == "any" || IsProgramme(name)
            ? Programmes.Where(one => name == "any" || one.Name == name).Select(one => new FixedTest(one.Mention().IsMatch))
            : IsReference(item) ? [new FixedTest(comment => HasReference(comment, item))]
            : throw new RefusalException($"'{UserText.Excerpt(item)}' is none of {Names + " any"}.");
    }

    private static bool HasReference(string comment, string reference) =>
        comment.IndexOf(reference, StringComparison.OrdinalIgnoreCase) is >= 0 and var at
        && !char.IsAsciiLetterOrDigit(comment.ElementAtOrDefault(at - 1))
        && !char.IsAsciiDigit(comment.ElementAtOrDefault(at + reference.Length));

    // A park has its country's ISO code, or before 2024 its prefix. Castles are written alike, but follow their programme's word.
    [GeneratedRegex(
        @"(?<![A-Z])POTA(?![A-Z])|\bP2P\b"
        + @"|(?<![\w/-]|WCA:? ?|COTA:? ?|WLOTA ?)(?!UP|DX|CQ|DB|HZ|FF)([A-Z][A-Z0-9]?|[0-9][A-Z])-[0-9]{4,5}\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex Parks();

    [GeneratedRegex(
        @"(?<![A-Z])SOTA(?![A-Z])|\bS2S\b|(?<![\w/]|GMA:? ?)[A-Z0-9]{1,4}/[A-Z]{2}-[0-9]{3}\b", RegexOptions.IgnoreCase)]
    private static partial Regex Summits();

    [GeneratedRegex(@"(?<![A-Z])WWFF(?![A-Z])|\b(?!OFF)[A-Z0-9]{1,3}FF-?[0-9]{4}\b", RegexOptions.IgnoreCase)]
    private static partial Regex Reserves();

    // With a space it takes a zero in front, since "as 100" and "EU 599" are plain talk.
    [GeneratedRegex(
        @"(?<![A-Z])IOTA(?![A-Z])|(?<![\w/])(AF|AN|AS|EU|NA|OC|SA)(-?[0-3][0-9]{2}|-[0-9]{2}| 0[0-9]{2})\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex Islands();

    [GeneratedRegex(@"(?<![A-Z])(WW|UK|US)?BOTA(?![A-Z])|\bB/[A-Z0-9]{1,3}-[0-9]{4}\b", RegexOptions.IgnoreCase)]
    private static partial Regex Bunkers();

    [GeneratedRegex(@"(?<![A-Z])(WCA|COTA)(?![A-Z])", RegexOptions.IgnoreCase)]
    private static partial Regex Castles();

    [GeneratedRegex(@"(?<![A-Z])GMA(?![A-Z])", RegexOptions.IgnoreCase)]
    private static partial Regex Mountains();

    [GeneratedRegex(@"(?<![A-Z])(ARLHS|ILLW|WLOTA|LIGHTHOUSE)(?![A-Z])", RegexOptions.IgnoreCase)]
    private static partial Regex Lighthouses();
}
