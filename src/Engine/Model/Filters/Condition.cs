using System.Text;
using DxNode.Engine.Bands;
using DxNode.Engine.Matching;

namespace DxNode.Engine.Filters;

/// <summary>A node in the tree that a filter expression is parsed into. Trees never change, so any thread may test.</summary>
public abstract class Condition
{
    public static Condition Always { get; } = new AllOf([]);

    /// <summary>The most steps that an item of the usual size can take.</summary>
    internal virtual int Cost => Weight;

    /// <summary>The part of the cost that is not in matching text, and so is not counted as it happens.</summary>
    internal virtual int Weight => 3;

    public abstract bool Matches(IFilterable item);
}

internal sealed class AllOf(Condition[] parts) : Condition
{
    public Condition[] Parts => parts;

    internal override int Cost => 2 + parts.Sum(part => part.Cost);

    internal override int Weight => 2 + parts.Sum(part => part.Weight);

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

    internal override int Cost => 2 + parts.Sum(part => part.Cost);

    internal override int Weight => 2 + parts.Sum(part => part.Weight);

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

    internal override int Cost => 1 + inner.Cost;

    internal override int Weight => 1 + inner.Weight;

    public override bool Matches(IFilterable item) => !inner.Matches(item);
}

internal sealed class OnFrequency(FrequencyRange[] ranges) : Condition
{
    public FrequencyRange[] Ranges => ranges;

    internal override int Weight => base.Weight + (ranges.Length / 2);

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

    /// <summary>What looking its numbers up adds to the cost, since a stored line is read again at each login.</summary>
    public int ReadingCost { get; init; }

    internal override int Cost => Weight + ReadingCost;

    internal override int Weight => base.Weight + (numbers.Length / 16);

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

    internal override int Weight => base.Weight + states.Length;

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
internal sealed class TextTest(Party? party, ITextMatcher[] tests) : Condition
{
    public const int UsualCallLength = 10;

    private const int UsualTextLength = 40;

    public Party? Party => party;

    /// <summary>How the calls that pass must start, which spares a search the rest of its index. Empty if not known.</summary>
    public IReadOnlyList<string> Leads { get; init; } = [];

    internal override int Cost => Weight + tests.Sum(test => test.CostFor(party is null ? UsualTextLength : UsualCallLength));

    /// <summary>What comes before the first wildcard or brace of each item.</summary>
    public static string[] LeadsOf(IEnumerable<Token> items) => [.. items.Select(item => item.Text.Split('*', '?', '{', '\\')[0])
        .Select(lead => Ascii.IsValid(lead) ? lead.ToUpperInvariant() : "")];

    public override bool Matches(IFilterable item)
    {
        var text = party is { } named ? item.CallOf(named) : item.Text;
        foreach (var test in tests)
        {
            if (test.IsMatch(text))
            {
                return true;
            }
        }

        return false;
    }
}
