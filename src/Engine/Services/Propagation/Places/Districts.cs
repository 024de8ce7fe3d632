using System.Globalization;
using DxNode.Engine.Geography;
using DxNode.Engine.Text;

namespace DxNode.Engine.Propagation.Places;

/// <summary>
/// Positions within the largest countries. From London, Boston and San Francisco are 30 degrees apart. Any thread.
/// </summary>
internal static class Districts
{
    private static readonly Lazy<ILookup<string, (string Part, Place Place)>> Table = new(() =>
        TextFile.Embedded("districts.txt").Lines().Select(line => UserText.Words(line.Text)).ToLookup(
            words => words[0],
            words => (words[1], new Place(words[2], new Position(Number(words[3]), Number(words[4])), Number(words[5])))));

    /// <summary>A country's call districts, or with <paramref name="states"/> its states too.</summary>
    public static IEnumerable<Place> Of(Area country, bool states = false) =>
        Table.Value[country.Prefix].Where(row => states || row.Part.Any(char.IsAsciiDigit)).Select(row => row.Place);

    /// <summary>The best place for a call or a prefix that counts in an area.</summary>
    /// <param name="state">The US state on its licence, or empty.</param>
    public static Place Refine(PrefixTable prefixes, Area area, string call, string state)
    {
        var rows = Table.Value[area.Prefix];
        Place? Row(string part) => rows.FirstOrDefault(row => row.Part == part).Place;

        // The place is the shortest part of a portable call that has a digit: W1AW/7, VE3/G4ABC.
        var where = Callsign.WithoutSsid(call).Split('/').Where(part => part.Any(char.IsAsciiDigit)).MinBy(part => part.Length);
        if (!rows.Any() || where is null || (where.Length > 1 && prefixes.Locate(where).Country != area.Country))
        {
            return Place.Of(area);
        }

        // wpxloc.raw has districts of its own, which the sysop has chosen.
        var stem = where[..(where.AsSpan().LastIndexOfAnyInRange('0', '9') + 1)];
        return Row(state)
            ?? (prefixes.HasRegions ? null : Row(stem) ?? Row($"Z{area.CqZone}") ?? Row(stem[^1..]))
            ?? Place.Of(area);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
