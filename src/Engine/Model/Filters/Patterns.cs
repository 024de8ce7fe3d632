using System.Buffers;
using System.Text.RegularExpressions;
using DxNode.Engine.Matching;
using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

/// <summary>Regular expressions that users write. The node itself matches them with <see cref="Pattern"/>.</summary>
public static class Patterns
{
    internal const int MostPerOwner = 4;

    private static readonly SearchValues<char> Operators = SearchValues.Create(@"\^$.?*+()[]{}");

    /// <summary>Builds one with the library. Its time is linear in the text, but its memory grows with use.</summary>
    /// <exception cref="RefusalException">The pattern is faulty, too large, or needs backtracking.</exception>
    public static Regex Build(string pattern) => Build(pattern, captures: false);

    /// <param name="captures">Whether brackets capture, which costs time.</param>
    public static Regex Build(string pattern, bool captures)
    {
        // The library's default of 10,000 lets a short pattern such as .{999} hold megabytes.
        AppContext.SetData("REGEX_NONBACKTRACKING_MAX_AUTOMATA_SIZE", 500);
        var options = RegexOptions.NonBacktracking | RegexOptions.IgnoreCase | (captures ? 0 : RegexOptions.ExplicitCapture);
        try
        {
            return pattern.Length <= PatternReader.Longest ? new Regex(pattern, options) : throw PatternReader.TooLong();
        }
        catch (RegexParseException fault)
        {
            throw PatternReader.Faulty(fault.Offset, fault.Error);
        }
        catch (NotSupportedException)
        {
            throw PatternReader.Unsupported();
        }
    }

    /// <summary>Whether a pattern is only words joined by <c>|</c>, which needs no regular expression.</summary>
    internal static bool IsPlain(string pattern) => !pattern.AsSpan().ContainsAny(Operators);

    /// <summary>The patterns in an expression that count against the limits. One that cannot be read has none.</summary>
    internal static IEnumerable<string> In(string expression)
    {
        try
        {
            var tokens = expression.Contains('{') ? Token.Split(expression) : [];
            return [.. tokens.Skip(1).Zip(tokens).SelectMany(pair => pair.First.Items().Select(item => item.Text)
                .Where(item => item is ['{', .. var pattern, '}'] && !(pair.Second.Is("info") && IsPlain(pattern))))];
        }
        catch (FilterException)
        {
            return [];
        }
    }
}
