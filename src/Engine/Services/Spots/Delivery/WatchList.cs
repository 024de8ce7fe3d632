using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Matching;
using DxNode.Engine.Needs;
using DxNode.Engine.Text;

namespace DxNode.Engine.Spots;

/// <summary>The calls and countries whose spots a user wants before all others.</summary>
internal sealed class WatchList
{
    private const int LongestEntry = 24;

    private readonly HashSet<int> countries = [];
    private readonly List<Wildcard> calls = [];

    /// <param name="text">The entries, with spaces between.</param>
    public WatchList(string text, PrefixTable prefixes)
    {
        foreach (var entry in UserText.Words(text))
        {
            if (CountryOf(entry, prefixes) is { } country)
            {
                countries.Add(country.Country);
            }
            else
            {
                calls.Add(new Wildcard(entry));
            }
        }
    }

    public int Cost => 2 * calls.Sum(call => call.CostFor(TextTest.UsualCallLength));

    /// <summary>The country that an entry stands for, if any. VK9X is a prefix; VK9XX is a call.</summary>
    public static Area? CountryOf(string entry, PrefixTable prefixes) =>
        UserText.TryNumber(entry, out var number) ? prefixes.CountryNumbered(number) : prefixes.CountryPrefixed(entry);

    public static bool IsEntry(string entry, PrefixTable prefixes) =>
        entry.Length <= LongestEntry && (CountryOf(entry, prefixes) is not null || IsCall(entry));

    /// <summary>What a reader has named goes before a new country, and that before their other needs.</summary>
    public static Interest InterestOf(Spot spot, WatchList? watched, NeedKinds need) =>
        watched?.Has(spot.Dx) == true ? Interest.Watched
        : (need & NeedKinds.Country) != 0 ? Interest.NewCountry
        : need != NeedKinds.None ? Interest.Needed
        : Interest.None;

    public bool Has(Station station) => countries.Contains(station.Whereabouts.Country)
        || (calls.Count > 0 && Callsign.Home(station.Call) is var home
            && calls.Exists(call => call.IsMatch(station.Call) || call.IsMatch(home)));

    private static bool IsCall(string entry) => entry.AsSpan().ContainsAny('*', '?')
        ? entry.All(letter => char.IsAsciiLetterOrDigit(letter) || "/*?".Contains(letter))
        : Callsign.IsSpottable(entry) && entry.Any(char.IsAsciiDigit);
}
