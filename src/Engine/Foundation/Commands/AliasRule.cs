using System.Text.RegularExpressions;
using DxNode.Engine.Matching;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Commands;

/// <summary>A name of the sysop's, or a pattern of names, and the command with its first arguments that it stands for.</summary>
public sealed record AliasRule(int Line, string Name, Regex? Pattern, string Meaning)
{
    private static readonly TimeSpan LongestMatch = TimeSpan.FromMilliseconds(20);

    private Pattern? Sieve { get; init; }

    /// <summary>
    /// Only the library can tell what the brackets have captured. It may backtrack, so it sees only names that are known to
    /// match, and not for long.
    /// </summary>
    /// <exception cref="RefusalException">The pattern is faulty, too large, or needs backtracking.</exception>
    internal static AliasRule OfPattern(int line, string pattern, string meaning)
    {
        var sieve = new Pattern(pattern);
        try
        {
            return new(line, pattern, new Regex(pattern, RegexOptions.IgnoreCase, LongestMatch), meaning) { Sieve = sieve };
        }
        catch (RegexParseException fault)
        {
            throw PatternReader.Faulty(fault.Offset, fault.Error);
        }
    }

    /// <summary>The meaning of a typed name that fits the pattern, or null.</summary>
    internal string? Rewrite(string typed)
    {
        try
        {
            return Sieve?.IsMatch(typed) != false && Pattern?.Match(typed) is { Success: true } match
                ? match.Result(Meaning)
                : null;
        }
        catch (RegexMatchTimeoutException)
        {
            Work.Add((long)LongestMatch.TotalNanoseconds);
            return null;
        }
    }
}
