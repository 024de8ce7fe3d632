using DxNode.Engine.Filters;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Matching;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Control;

/// <summary>The words with which commands pick messages.</summary>
internal static class Selection
{
    public static bool Abbreviates(string word, string name, int least = 1) =>
        word.Length >= least && name.StartsWith(word, StringComparison.OrdinalIgnoreCase);

    /// <summary>Reads <c>7-12</c>, in either order.</summary>
    public static (int First, int Last)? Range(string word) =>
        word.Split('-') is [var one, var other] && UserText.TryNumber(one, out var first)
            && UserText.TryNumber(other, out var last)
            ? (Math.Min(first, last), Math.Max(first, last))
            : null;

    public static bool Holds(this (int First, int Last) range, Letter letter) =>
        letter.Number >= range.First && letter.Number <= range.Last;

    /// <summary>
    /// A call with <c>*</c> and <c>?</c>, which fits under any SSID; or, with other marks, a regular expression.
    /// </summary>
    public static Func<string, bool> Addresses(string pattern)
    {
        if (pattern.Length > 32 || !pattern.All(letter => char.IsAsciiLetterOrDigit(letter) || "*?-_/".Contains(letter)))
        {
            return Affordable(new Pattern(pattern)).IsMatch;
        }

        var wildcard = new Wildcard(pattern);
        return address => wildcard.IsMatch(address) || wildcard.IsMatch(Callsign.WithoutSsid(address));
    }

    /// <summary>The same for a message that is someone else's, so that the answer gives nothing away.</summary>
    public static RefusalException Missing(int number) => new($"Message {number} is not found");

    // It may be tried on every message, on the thread that all saves wait for.
    private static Pattern Affordable(Pattern pattern) =>
        Spender.AllowanceOf(Share.Filtering) is { } allowance && pattern.CostFor(TextTest.UsualCallLength) > allowance.OfCall / 16
            ? throw allowance.TooLarge()
            : pattern;
}
