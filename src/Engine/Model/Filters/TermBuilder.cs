using System.Net;
using DxNode.Engine.Bands;
using DxNode.Engine.Geography;
using DxNode.Engine.Matching;
using DxNode.Engine.Needs;
using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

/// <summary>Turns a keyword and its list into a condition, looking names up once so that no test has to.</summary>
internal sealed class TermBuilder(BandTable bands, PrefixTable prefixes)
{
    private const int MostItems = 400;
    private const int CostOfZonesOfPrefix = 100;

    private int itemCount;
    private int patternCount;

    /// <summary>The line was taken earlier, perhaps by a release that counted <c>{a|b}</c> as one item.</summary>
    public bool IsStored { get; init; }

    /// <summary>The writer is a sysop. Anyone else could find a spotter's address by trying ranges.</summary>
    public bool SeesAddresses { get; init; }

    /// <summary>Whether any term so far asks for a US state.</summary>
    public bool UsesStates { get; private set; }

    public FilterNotes Notes { get; } = new();

    public Condition Build(string keyword, Term term, Token[] items, string expression)
    {
        var condition = ConditionOf(term, items, expression);
        if (!IsStored)
        {
            Note(keyword, term, items, condition);
        }

        return condition;
    }

    /// <summary>The term meant by someone who wrote a band, a mode or a call with no keyword before it.</summary>
    public string? Meant(string word, FilterKind kind)
    {
        var first = word.ToLowerInvariant().Split('/', ',')[0];
        var keyword = bands.Named(first).Count > 0 ? "on"
            : ModeNames.All.ContainsKey(first) ? "mode"
            : Activities.IsProgramme(first) ? "activity"
            : Callsign.TryParse(first, out _) ? kind.Terms.ContainsKey("call") ? "call" : "by"
            : "";
        return kind.Terms.ContainsKey(keyword) ? $"{keyword} {UserText.Excerpt(word)}" : null;
    }

    private void Note(string keyword, Term term, Token[] items, Condition condition)
    {
        Notes.UsesNeeds |= term.Aspect == Aspect.Need;
        if (condition is InNumbered { Numbering: Numbering.Country } countries)
        {
            Notes.Chose(keyword, items, countries.Numbers.Select(number => prefixes.CountryNumbered(number)?.PlainName ?? "/MM"));
        }
        else if (condition is InNumbered zones && !items.All(item => UserText.TryNumber(item.Text, out _)))
        {
            Notes.Chose(keyword, items, zones.Numbers.Order().Select(zone => $"{zone}"));
        }

        if (condition is InNumbered or TextTest { Party: Party.Call or Party.By })
        {
            Array.ForEach(items, item => Notes.CheckForContinent(item.Text, term.Party, prefixes));
        }
    }

    private Condition ConditionOf(Term term, Token[] items, string expression)
    {
        T[] Each<T>(Func<string, IEnumerable<T>> read) => [.. items.SelectMany(item =>
        {
            try
            {
                CountItems(1);
                return read(item.Text).ToList();
            }
            catch (RefusalException fault)
            {
                throw new FilterException(expression, item.Start, fault.Phrase);
            }
        }).Distinct()];

        InNumbered InZones(Numbering numbering, int[] zones) => new(term.Party, numbering, zones)
        {
            ReadingCost = CostOfZonesOfPrefix * items.Count(item => ZoneRange(item.Text) is null),
        };

        UsesStates |= term.Aspect == Aspect.State;
        return term.Aspect switch
        {
            Aspect.Frequency => new OnFrequency(Each(bands.RangesOf)),
            Aspect.Mode => new InMode(Each<Modes>(item => [ModeNames.Parse(item)]).Aggregate((all, one) => all | one)),
            Aspect.Text => new TextTest(null, Each(TextTests)),
            Aspect.Call => new TextTest(term.Party, WithPrefixes(Each(CallTests), items)) { Leads = TextTest.LeadsOf(items) },
            Aspect.Continent => new InContinent(
                term.Party, Each<Continents>(item => [ContinentNames.Parse(item)]).Aggregate((all, one) => all | one), prefixes),
            Aspect.Activity => new TextTest(null, Each(Activities.Tests)),
            Aspect.Need => new IsNeeded(
                Each<NeedKinds>(item => [NeedNames.Parse(item)]).Aggregate((all, one) => all | one), WorkedCountries.None),
            Aspect.Country =>
                new InNumbered(term.Party, Numbering.Country, Each<int>(item => [prefixes.CountryNamed(item).Country])),
            Aspect.CqZone =>
                InZones(Numbering.CqZone, Each(item => Zones(item, "CQ", 40, area => area.CqZone))),
            Aspect.ItuZone =>
                InZones(Numbering.ItuZone, Each(item => Zones(item, "ITU", 90, area => area.ItuZone))),
            Aspect.State => new InState(term.Party, Each<string>(item => [UsCallTable.ParseState(item)])),
            Aspect.Address => new FromAddress(Each<IPNetwork>(item => SeesAddresses || IsStored
                ? [DetailTerms.Network(item)]
                : throw new RefusalException("Only a sysop can choose by address."))),
            Aspect.Decibels or Aspect.Wpm or Aspect.Bps or Aspect.Calling =>
                new OfSignal(Each<Func<Signal, bool>>(item => [DetailTerms.SignalTest(term.Aspect, item)])),
            _ => new AnyOf(Each<Condition>(item => [Weather(item)])),
        };
    }

    private static (int Low, int High)? ZoneRange(string item) =>
        item.Split('-') is { Length: <= 2 } ends
        && UserText.TryNumber(ends[0], out var first) && UserText.TryNumber(ends[^1], out var last)
            ? (Math.Min(first, last), Math.Max(first, last))
            : null;

    private static bool IsPrefix(string item) => !item.AsSpan().ContainsAny("*?{");

    private static ITextMatcher[] WithPrefixes(ITextMatcher[] others, Token[] items) =>
        items.Select(item => item.Text.ToUpperInvariant()).Where(IsPrefix).ToList() is [_, ..] starts
            ? [new Prefixes(starts), .. others]
            : others;

    private static Condition Weather(string item) => item switch
    {
        "1" => new IsWeather(),
        "0" => new Negation(new IsWeather()),
        _ => throw new RefusalException("wx takes 1 or 0."),
    };

    private void CountItems(int more)
    {
        if ((itemCount += more) > MostItems)
        {
            throw new RefusalException($"One expression can list at most {MostItems} items.");
        }
    }

    private IEnumerable<ITextMatcher> CallTests(string item)
    {
        if (item is ['{', .. var pattern, '}'])
        {
            return [PatternTest(pattern)];
        }

        var call = item.ToUpperInvariant();
        if (call.Length > 40 || !call.All(letter => char.IsAsciiLetterOrDigit(letter) || "/-*?#".Contains(letter)))
        {
            throw new RefusalException($"'{UserText.Excerpt(item)}' is not a call or a prefix.");
        }

        return IsPrefix(call) ? [] : [new Wildcard(call)];
    }

    private IEnumerable<ITextMatcher> TextTests(string item) => item switch
    {
        ['{', .. var pattern, '}'] => Patterns.IsPlain(pattern) ? WordTests(pattern.Split('|')) : [PatternTest(pattern)],
        ['"', .. var phrase, '"'] => [new Substring(phrase)],
        { Length: <= 40 } when item.Contains('*') => [new Wildcard($"*{item}*")],
        _ => [new Substring(item)],
    };

    private IEnumerable<ITextMatcher> WordTests(string[] words)
    {
        CountItems(IsStored ? 0 : words.Length - 1);
        return words.Select(word => new Substring(word));
    }

    private Pattern PatternTest(string pattern) => ++patternCount <= Patterns.MostPerOwner
        ? new Pattern(pattern)
        : throw new RefusalException($"You can have at most {Patterns.MostPerOwner} regular expressions.");

    private IEnumerable<int> Zones(string item, string scheme, int highest, Func<Area, int> zoneOf) =>
        ZoneRange(item) is not var (low, high) ? AreasOf(item).Select(zoneOf)
        : low >= 1 && high <= highest ? Enumerable.Range(low, high - low + 1)
        : throw new RefusalException($"{scheme} zones run from 1 to {highest}.");

    private IReadOnlyList<Area> AreasOf(string prefix)
    {
        prefixes.AreaNamed(prefix);
        return prefixes.AreasOf(prefix.ToUpperInvariant());
    }
}
