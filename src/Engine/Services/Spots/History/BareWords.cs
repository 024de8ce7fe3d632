using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;

namespace DxNode.Engine.Spots;

/// <summary>
/// Words of a search that have no keyword, and stand side by side with the same meaning: <c>20m 40m</c> is either band.
/// DXSpider takes any such word for the start of a call, so one that can be a prefix, such as 2m or cw, stays one as well.
/// </summary>
internal sealed class BareWords
{
    public const string Call = "call";

    private readonly List<(string Keyword, Token List)> meant = [];
    private readonly List<(string Keyword, Token List)> asPrefixes = [];

    public BareWords(string keyword, Token word, bool isAlsoPrefix = false)
    {
        meant.Add((keyword, word));
        asPrefixes.AddRange(isAlsoPrefix ? [(Call, word)] : []);
    }

    public string Keyword => meant[0].Keyword;

    /// <summary>Holds their place among the terms.</summary>
    public Token First => meant[0].List;

    public string Typed => string.Join(' ', meant.Select(term => term.List.Text));

    public static BareWords Read(Token word, BandTable bands, PrefixTable prefixes)
    {
        var items = word.Items().Select(item => item.Text.ToLowerInvariant()).ToList();
        var isPrefix = items.TrueForAll(item => item.All(char.IsAsciiLetterOrDigit) && IsPrefix(item, prefixes));
        return items.Count == 0 ? new(Call, word)
            : items.TrueForAll(item => IsSpectrum(item, bands)) ? new("on", word, isPrefix)
            : items.TrueForAll(ModeNames.All.ContainsKey) ? new("mode", word, isPrefix)
            : items.TrueForAll(item => Activities.IsProgramme(item) || Activities.IsReference(item)) ? new("activity", word)
            : !isPrefix && items.TrueForAll(item => item.Length > 2 && item.All(char.IsLetter))
                ? new("info", word, isAlsoPrefix: items.TrueForAll(item => item.Length < 10 && item.All(char.IsAscii)))
            : new(Call, word);
    }

    /// <summary>Takes in the next word if both cannot hold at once. Words of a comment can, and so can wildcards.</summary>
    public bool TryJoin(BareWords next)
    {
        var joins = next.Keyword == Keyword && Keyword != "info" && !$"{Typed}{next.Typed}".AsSpan().ContainsAny('*', '?');
        meant.AddRange(joins ? next.meant : []);
        asPrefixes.AddRange(joins ? next.asPrefixes : []);
        return joins;
    }

    /// <summary>Each way in which they can match, as a keyword and its list.</summary>
    /// <param name="hasCall">The search names a call elsewhere, so these are no prefixes.</param>
    public List<(string Keyword, Token List)> Terms(bool hasCall) => [.. meant, .. hasCall ? [] : asPrefixes];

    // No prefix starts with two digits or has a decimal point, so such a word is a band or a faulty one.
    private static bool IsSpectrum(string item, BandTable bands) =>
        item is [>= '0' and <= '9', (>= '0' and <= '9') or '.', ..]
        || (item.Split('/') is var parts && bands.Named(parts[0]) is { Count: > 0 } named && item != "all"
            && (parts.Length == 1 || named.Any(band => band.SubBands.Contains(parts[1]))));

    // 3CM starts with a prefix of Equatorial Guinea, but no call goes on so.
    private static bool IsPrefix(string item, PrefixTable prefixes) =>
        item is not [>= '0' and <= '9', _, _, ..] && prefixes.MainAreaOf(item.ToUpperInvariant()) is not null;
}
