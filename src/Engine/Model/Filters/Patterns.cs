using System.Buffers;
using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

/// <summary>Regular expressions that users write. They match in linear time, and cost enough memory to be rationed.</summary>
public static class Patterns
{
    internal const int MostPerOwner = 4;
    private const int LongestPattern = 200;
    private static readonly SearchValues<char> Operators = SearchValues.Create(@"\^$.?*+()[]{}");

    // The library's default of 10,000 lets a short pattern such as .{999} hold megabytes.
    static Patterns() => AppContext.SetData("REGEX_NONBACKTRACKING_MAX_AUTOMATA_SIZE", 500);

    /// <exception cref="RefusalException">The pattern is faulty, too large, or needs backtracking.</exception>
    public static Regex Build(string pattern) => Build(pattern, captures: false);

    /// <param name="captures">Whether brackets capture, which costs time.</param>
    public static Regex Build(string pattern, bool captures)
    {
        var options = RegexOptions.NonBacktracking | RegexOptions.IgnoreCase | (captures ? 0 : RegexOptions.ExplicitCapture);
        try
        {
            return pattern.Length <= LongestPattern
                ? new Regex(pattern, options)
                : throw new RefusalException($"A regular expression can have at most {LongestPattern} characters.");
        }
        catch (RegexParseException fault)
        {
            throw new RefusalException($"This regular expression is faulty at its character {fault.Offset} ({fault.Error}).");
        }
        catch (NotSupportedException)
        {
            throw new RefusalException("This regular expression is too large, or uses look-around or a back-reference.");
        }
    }

    /// <summary>Whether a pattern is only words joined by <c>|</c>, which needs no regular expression.</summary>
    internal static bool IsPlain(string pattern) => !pattern.AsSpan().ContainsAny(Operators);

    /// <summary>The patterns in a sound expression that count against the limits.</summary>
    internal static IEnumerable<string> In(string expression)
    {
        var tokens = expression.Contains('{') ? Token.Split(expression) : [];
        return tokens.Skip(1).Zip(tokens).SelectMany(pair => pair.First.Items().Select(item => item.Text)
            .Where(item => item is ['{', .. var pattern, '}'] && !(pair.Second.Is("info") && IsPlain(pattern))));
    }
}
