using System.Globalization;
using DxNode.Engine.Text;

namespace DxNode.Engine.Geography;

/// <summary>Finds the area of a callsign. Not changed once it is read, so any thread may use it.</summary>
public sealed class PrefixTable
{
    private const int LongestPrefix = 10;
    private const int FewestCountries = 300;

    // Endings that say how a station operates, not where. Several look like prefixes: M, N (naval club), LH, YL.
    private static readonly HashSet<string> Conditions =
        [
            "P", "M", "A", "B", "J", "N", "R", "T", "U", "QRP", "QRPP", "LH", "LGT",
            "LS", "LT", "FD", "FF", "YL", "AG", "AE", "KT", "BCN", "JOTA", "YOTA",
        ];

    private readonly AreaIndex prefixes = new();
    private readonly AreaIndex calls = new();
    private readonly Dictionary<string, Area> primaries = [];
    private readonly Dictionary<int, Area> byNumber = [];
    private readonly Dictionary<int, Continents> continents = [];
    private readonly string source;

    internal PrefixTable(string source) => this.source = source;

    public string Summary => $"{Plural.Of(CountryCount, "country", "countries")} and "
        + $"{Plural.Of(EntryCount, "prefix or call", "prefixes and calls")} read from {source}"
        + (Issued is { } day ? $", dated {ClusterTime.Date(day).Trim()}" : "")
        + (IsPartial ? ". The world has about 340; is the file cut short?" : "");

    public int CountryCount => primaries.Values.DistinctBy(area => area.Country).Count();

    public int EntryCount => prefixes.Count + calls.Count;

    /// <summary>The day of release, which AD1C enters as a call such as VER20260430.</summary>
    internal DateTime? Issued { get; private set; }

    internal bool IsPartial => CountryCount < FewestCountries;

    /// <summary>Whether parts of countries have positions of their own, as in wpxloc.raw.</summary>
    internal bool HasRegions { get; init; }

    internal IEnumerable<Area> Countries => primaries.Values;

    /// <summary>One area for each country number.</summary>
    internal IEnumerable<Area> Entities => byNumber.Values;

    // wpxloc.raw names no continents.
    private PrefixTable ContinentSource => HasRegions ? CountryFiles.BuiltIn : this;

    /// <summary>Where a call counts. A portable call counts where it is, not where it was issued.</summary>
    public Area Locate(string call)
    {
        call = Callsign.WithoutSsid(call);
        if (calls.Find(call) is { } listed)
        {
            return listed;
        }

        if (!call.Contains('/'))
        {
            return ByCall(call);
        }

        var parts = call.Split('/', StringSplitOptions.RemoveEmptyEntries).Select(Callsign.WithoutSsid).ToList();
        while (parts.Count > 1 && IsCondition(parts[^1]))
        {
            parts.RemoveAt(parts.Count - 1);
        }

        return parts switch
        {
            [] or [_, .., "MM" or "AM"] => Area.Unknown,
            [var home] => Locate(home),
            [var home, [>= '0' and <= '9' and var district]] => InDistrict(home, district),
            _ => calls.Find(string.Join('/', parts)) ?? InProvince(parts[0], parts[1]) ?? Abroad(parts[0], parts[1]),
        };
    }

    /// <summary>
    /// Every area that a prefix stands for, the main one first: all of the USA for K, but only the west coast for K6.
    /// Empty if the prefix is unknown.
    /// </summary>
    public IReadOnlyList<Area> AreasOf(string prefix)
    {
        if (MainAreaOf(prefix) is not { } main)
        {
            return [];
        }

        return [.. prefixes.Within(main.Country, prefix).Prepend(main).Distinct()];
    }

    public bool HasCountry(int number) => number == Area.Unknown.Country || byNumber.ContainsKey(number);

    /// <summary>The first of <see cref="AreasOf"/>, without the search for the others.</summary>
    internal Area? MainAreaOf(string prefix)
    {
        var main = primaries.GetValueOrDefault(prefix) ?? Locate(prefix);

        // GERMANY starts with a prefix of England, and USA with one of Ukraine.
        var isWord = prefix.Length > 2 && prefix.All(char.IsAsciiLetter) && !prefixes.Has(prefix);
        return isWord || ReferenceEquals(main, Area.Unknown) ? null : main;
    }

    internal Area? CountryNumbered(int number) => byNumber.GetValueOrDefault(number);

    /// <summary>The country that a user means by its number, a prefix or a call.</summary>
    /// <exception cref="RefusalException">There is none.</exception>
    internal Area CountryNamed(string word) => !UserText.TryNumber(word, out var number)
        ? CountryNumbered(AreaNamed(word).Country)!
        : HasCountry(number)
            ? CountryNumbered(number) ?? Area.Unknown
            : throw new RefusalException($"No country has the number {number}; show/prefix gives this node's numbers.");

    /// <exception cref="RefusalException">It is no prefix or call.</exception>
    internal Area AreaNamed(string prefix) =>
        prefix.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '/')
        && MainAreaOf(prefix.ToUpperInvariant()) is { } area
            ? area
            : throw new RefusalException($"'{UserText.Excerpt(prefix)}' is not a number or a known prefix.");

    /// <summary>More than one for a country such as Turkey, where <see cref="ContinentOf"/> must decide.</summary>
    internal Continents ContinentsOf(int country) => ContinentSource.continents.GetValueOrDefault(country);

    internal Continents ContinentOf(string call) => ContinentSource.Locate(call).Continent;

    /// <summary>The area of a text that is a prefix and no more, such as G, GX, G4 or VK9X.</summary>
    internal Area? CountryPrefixed(string text) => primaries.GetValueOrDefault(text)
        ?? (Callsign.IsStation(text) ? null : prefixes.Find(text))
        ?? (text is [.. var stem, >= '0' and <= '9'] ? prefixes.Find(stem) : null)
        ?? (text is [>= 'A' and <= 'Z' and var letter, >= 'A' and <= 'Z'] ? prefixes.Find($"{letter}") : null);

    /// <summary>Adds a prefix, or with a leading <c>=</c> a whole call. The first entry for each stands.</summary>
    internal void Add(string entry, Area area)
    {
        (entry[0] == '=' ? calls : prefixes).Add(entry.AsSpan().TrimStart('='), area);
        continents[area.Country] = continents.GetValueOrDefault(area.Country) | area.Continent;
        if (entry is ['=', 'V', 'E', 'R', .. var date]
            && DateTime.TryParseExact(date, "yyyyMMdd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var day))
        {
            Issued = day;
        }
    }

    /// <param name="isPart">It shares its number with a country, whose name the number then goes by.</param>
    internal void AddCountry(Area area, bool isPart = false)
    {
        primaries.TryAdd(area.Prefix, area);
        byNumber[area.Country] = isPart ? byNumber.GetValueOrDefault(area.Country, area) : area;
    }

    private static bool IsCondition(string ending) =>
        Conditions.Contains(ending) || (ending.Length > 1 && ending.All(char.IsAsciiDigit))
            || (ending.Length > 2 && ending.All(char.IsAsciiLetter));

    private Area ByPrefix(ReadOnlySpan<char> text)
    {
        for (var length = Math.Min(text.Length, LongestPrefix); length > 0; length--)
        {
            if (prefixes.Find(text[..length]) is { } area)
            {
                return area;
            }
        }

        return Area.Unknown;
    }

    // The country files leave these rules to the program.
    private Area ByCall(string call) => ByPrefix(call switch
    {
        // Only KG4 with two letters is Guantanamo Bay.
        ['K', 'G', '4', _] or ['K', 'G', '4', _, _, _] => "K4",

        // The listeners' numbers of the Netherlands and of Britain.
        ['N', 'L', '-', ..] or ['N', 'L', _, _, _, >= '0' and <= '9'] or ['N', 'L', _, _, _, _, >= '0' and <= '9'] => "PA",
        ['B', 'R', 'S', '-' or (>= '0' and <= '9'), ..] => "G",
        _ => call,
    });

    // In Argentina and Uruguay the letters after the digit name the province, and a traveller signs those of another.
    private Area? InProvince(string home, string ending)
    {
        var digit = home.AsSpan().LastIndexOfAnyInRange('0', '9');
        var isProvince = digit > 0 && digit < home.Length - 1 && (ByPrefix(home.AsSpan(..(digit + 1))).Prefix, ending)
            is ("LU" or "CX", [>= 'A' and <= 'Z']) or ("LU", ['G' or 'X', >= 'A' and <= 'Z'] and not ("GM" or "GW" or "XE"));
        return isProvince ? ByPrefix($"{home[..(digit + 1)]}{ending}") : null;
    }

    private Area InDistrict(string home, char district)
    {
        var digit = home.AsSpan().LastIndexOfAnyInRange('0', '9');
        if (digit < 1)
        {
            return ByCall(home);
        }

        // A US call signs /4 in the fourth district, even one from Hawaii; KP4 or KG4 would be another country.
        var isUsCall = home is ['K' or 'N' or 'W', ..] or ['A', >= 'A' and <= 'L', ..];
        var moved = ByPrefix(isUsCall ? $"K{district}" : $"{home[..digit]}{district}{home[(digit + 1)..]}");
        return ReferenceEquals(moved, Area.Unknown) ? ByCall(home) : moved;
    }

    private Area Abroad(string first, string second)
    {
        // The place is the part that is a bare prefix, or else the shorter one, on either side of the stroke.
        var secondIsPlace = prefixes.Has(first) != prefixes.Has(second)
            && Math.Abs(first.Length - second.Length) < 2
            ? prefixes.Has(second)
            : second.Length < first.Length;
        var (place, home) = secondIsPlace ? (second, first) : (first, second);
        var area = ByPrefix(place);
        return ReferenceEquals(area, Area.Unknown) ? Locate(home) : area;
    }
}
