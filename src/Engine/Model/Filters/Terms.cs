using System.Text;
using DxNode.Engine.Bands;
using DxNode.Engine.Geography;
using DxNode.Engine.Matching;
using DxNode.Engine.Needs;
using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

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

internal sealed class InContinent(Party party, Continents continents, PrefixTable prefixes) : Condition
{
    public Party Party => party;

    /// <summary>The countries that lie there, wholly or in part.</summary>
    public int[] Countries =>
        [.. prefixes.Entities.Select(area => area.Country).Where(country => (prefixes.ContinentsOf(country) & continents) != 0)];

    internal override int Weight => 2 * base.Weight;

    public override bool Matches(IFilterable item)
    {
        var possible = prefixes.ContinentsOf(item.WhereaboutsOf(party).Country);
        return (possible & continents) != 0
            && ((possible & ~continents) == 0 || (prefixes.ContinentOf(item.CallOf(party)) & continents) != 0);
    }
}

/// <summary>Whether the reader needs the station in one of these ways. Filters are shared, so each reader binds a copy.</summary>
internal sealed class IsNeeded(NeedKinds kinds, WorkedCountries worked) : Condition
{
    public NeedKinds Kinds => kinds;

    /// <summary>The countries of which the reader has all that is asked for.</summary>
    public int[] Unneeded => (kinds & ~(NeedKinds.Country | NeedKinds.CountryQsl)) != 0
        ? []
        : [.. worked.Countries.Where(country => (worked.NeedOf(country, default, Modes.None) & kinds) == 0)];

    internal override int Weight => 4 * base.Weight;

    // A wrong guess at the mode would hide a wanted spot.
    public override bool Matches(IFilterable item) =>
        (worked.NeedOf(item.WhereaboutsOf(Party.Call).Country, item.Frequency, item.Mode, Slots.AllModes) & kinds) != 0;

    internal override Condition For(WorkedCountries worked) => new IsNeeded(kinds, worked);
}

internal sealed class IsSelfSpot : Condition
{
    internal override int Weight => 10 * base.Weight;

    public override bool Matches(IFilterable item) =>
        Callsign.Home(item.CallOf(Party.Call)) == Callsign.Home(item.CallOf(Party.By));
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
