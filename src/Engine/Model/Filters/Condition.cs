using System.IO.Enumeration;
using System.Text;
using System.Text.RegularExpressions;
using DxNode.Engine.Bands;

namespace DxNode.Engine.Filters;

/// <summary>A node in the tree that a filter expression is parsed into. Trees never change, so any thread may test.</summary>
public abstract class Condition
{
    public static Condition Always { get; } = new AllOf([]);

    /// <summary>About how many simple tests one item can take.</summary>
    internal virtual int Weight => 1;

    public abstract bool Matches(IFilterable item);
}

internal sealed class AllOf(Condition[] parts) : Condition
{
    public Condition[] Parts => parts;

    internal override int Weight => parts.Sum(part => part.Weight);

    public override bool Matches(IFilterable item)
    {
        foreach (var part in parts)
        {
            if (!part.Matches(item))
            {
                return false;
            }
        }

        return true;
    }
}

internal sealed class AnyOf(Condition[] parts) : Condition
{
    public Condition[] Parts => parts;

    internal override int Weight => parts.Sum(part => part.Weight);

    public override bool Matches(IFilterable item)
    {
        foreach (var part in parts)
        {
            if (part.Matches(item))
            {
                return true;
            }
        }

        return false;
    }
}

internal sealed class Negation(Condition inner) : Condition
{
    public Condition Inner => inner;

    internal override int Weight => inner.Weight;

    public override bool Matches(IFilterable item) => !inner.Matches(item);
}

internal sealed class OnFrequency(FrequencyRange[] ranges) : Condition
{
    public FrequencyRange[] Ranges => ranges;

    public override bool Matches(IFilterable item)
    {
        var frequency = item.Frequency;
        foreach (var range in ranges)
        {
            if (range.Contains(frequency))
            {
                return true;
            }
        }

        return false;
    }
}

internal enum Numbering
{
    Country,
    CqZone,
    ItuZone,
}

internal sealed class InNumbered(Party party, Numbering numbering, int[] numbers) : Condition
{
    public Party Party => party;

    public Numbering Numbering => numbering;

    public int[] Numbers => numbers;

    public override bool Matches(IFilterable item)
    {
        var place = item.WhereaboutsOf(party);
        var number = numbering switch
        {
            Numbering.Country => place.Country,
            Numbering.CqZone => place.CqZone,
            _ => place.ItuZone,
        };
        return numbers.AsSpan().Contains(number);
    }
}

internal sealed class InState(Party party, string[] states) : Condition
{
    public Party Party => party;

    public override bool Matches(IFilterable item) => states.AsSpan().Contains(item.WhereaboutsOf(party).State);
}

internal sealed class InMode(Modes modes) : Condition
{
    public override bool Matches(IFilterable item) => (item.Mode & modes) != 0;
}

internal sealed class IsWeather : Condition
{
    public override bool Matches(IFilterable item) => item.IsWeather;
}

/// <summary>Tests a party's call, or with no party the item's text.</summary>
internal sealed class TextTest(Party? party, Func<string, bool>[] tests) : Condition
{
    public Party? Party => party;

    /// <summary>How the calls that pass must start, which spares a search the rest of its index. Empty if not known.</summary>
    public IReadOnlyList<string> Leads { get; init; } = [];

    internal override int Weight => tests.Length;

    /// <summary>What comes before the first wildcard or brace of each item.</summary>
    public static string[] LeadsOf(IEnumerable<Token> items) => [.. items.Select(item => item.Text.Split('*', '?', '{', '\\')[0])
        .Select(lead => Ascii.IsValid(lead) ? lead.ToUpperInvariant() : "")];

    public static Func<string, bool> StartsWith(string prefix) => text => text.StartsWith(prefix, StringComparison.Ordinal);

    public static Func<string, bool> Holds(string part) => text => text.Contains(part, StringComparison.OrdinalIgnoreCase);

    /// <summary>The whole text against <c>*</c> and <c>?</c>. The matcher does not backtrack.</summary>
    public static Func<string, bool> Fits(string wildcards)
    {
        // Most texts lack the longest plain part, and looking for that is several times faster.
        var part = wildcards.Split('*', '?', '\\').MaxBy(plain => plain.Length)!;
        return text => text.Contains(part, StringComparison.OrdinalIgnoreCase)
            && FileSystemName.MatchesSimpleExpression(wildcards, text);
    }

    public static Func<string, bool> Fits(Regex pattern) => pattern.IsMatch;

    public override bool Matches(IFilterable item)
    {
        var text = party is { } named ? item.CallOf(named) : item.Text;
        foreach (var test in tests)
        {
            if (test(text))
            {
                return true;
            }
        }

        return false;
    }
}
