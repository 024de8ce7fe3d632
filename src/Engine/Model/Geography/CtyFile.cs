using System.Globalization;
using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Geography;

/// <summary>Reads AD1C's cty.dat and cty.csv, which hold the same data. Both count longitude and time westwards.</summary>
internal sealed partial class CtyFile
{
    // A country that is newer than the table of numbers gets one from here up, which no real country has.
    private const int FirstProvisionalNumber = 700;

    private readonly TextFile file;
    private readonly PrefixTable table;
    private readonly Dictionary<string, int> numbers = CountryNumbers.ByPrefix();
    private readonly Dictionary<string, Area> variants = [];
    private int provisionalNumber = FirstProvisionalNumber;

    private CtyFile(TextFile file)
    {
        this.file = file;
        table = new PrefixTable(file.Name);
    }

    /// <summary>A header of eight fields for each country, then lines of prefixes up to a semicolon.</summary>
    public static PrefixTable ReadDat(TextFile file)
    {
        var reader = new CtyFile(file);
        (Area? Area, int Line) open = default;
        foreach (var (number, line) in file.Lines())
        {
            if (open.Area is not null)
            {
                reader.AddEntries(number, line, open.Area);
                open = line.EndsWith(';') ? default : open;
            }
            else if (line.Split(':', StringSplitOptions.TrimEntries)
                is [var name, var cq, var itu, var continent, var lat, var lon, var time, var prefix, ..])
            {
                open = (reader.AddCountry(number, name, prefix, [cq, itu, lat, lon, time, continent]), number);
            }
            else
            {
                throw file.Fault(number, "expected a country's line of eight fields, each ended by a colon");
            }
        }

        return open.Area is null
            ? reader.table
            : throw file.Fault(open.Line, "this country has no closing semicolon; is the file cut short?");
    }

    /// <summary>One line for each country: prefix, name, ADIF number, continent, zones, position, time, prefixes.</summary>
    public static PrefixTable ReadCsv(TextFile file)
    {
        var reader = new CtyFile(file);
        foreach (var (number, line) in file.Lines())
        {
            // Counted from both ends, since a name may hold commas.
            var fields = Fields(line);
            if (fields.All(field => field is "" or ";"))
            {
                continue;
            }

            if (fields is not [var prefix, _, .., _, var continent, var cq, var itu, var lat, var lon, var time, var entries]
                || !entries.EndsWith(';'))
            {
                throw file.Fault(number, "expected ten fields separated by commas, the last ended by a semicolon");
            }

            var name = string.Join(' ', fields[1..^8]);
            reader.AddEntries(number, entries, reader.AddCountry(number, name, prefix, [cq, itu, lat, lon, time, continent]));
        }

        return reader.table;
    }

    internal static double Number(TextFile file, int line, string text, string what, double least, double most) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
            ? value
            : throw file.Fault(line, $"'{UserText.Excerpt(text)}' is not {what} ({least} to {most})");

    internal static bool IsEntry(ReadOnlySpan<char> entry) => EntryForm().IsMatch(entry);

    // A spreadsheet may have saved the file with tabs, or with semicolons and decimal commas.
    private static string[] Fields(string line)
    {
        var separator = line.Contains('\t') ? '\t' : line.Count(';') >= 9 ? ';' : ',';
        var fields = line.TrimEnd(separator == ';' ? ' ' : separator)
            .Split(separator).Select(field => field.Trim(' ', '"')).ToArray();
        if (separator == ';' && fields is [.. var front, var entries, ""])
        {
            fields = [.. front, entries + ";"];
        }

        return [.. fields.Select((field, at) => at < fields.Length - 1 ? field.Replace(',', '.') : field)];
    }

    private Area AddCountry(int line, string name, string prefix, string[] figures)
    {
        // A star marks a part of a country that counts by itself only for the WAE award, such as Sicily.
        var isPart = prefix.StartsWith('*');
        prefix = prefix.TrimStart('*').ToUpperInvariant();
        if (!IsEntry(prefix))
        {
            throw file.Fault(line, $"'{UserText.Excerpt(prefix)}' is not a prefix");
        }

        var area = new Area(
            $"{string.Join('-', UserText.Words(UserText.Clean(name)))}-{prefix}",
            prefix,
            numbers.TryGetValue(prefix, out var known) ? known : provisionalNumber++,
            CqZone(line, figures[0]),
            ItuZone(line, figures[1]),
            PositionOf(line, figures[2], figures[3]),
            UtcOffset(line, figures[4]))
        {
            Continent = ContinentNames.Find(figures[5]),
        };
        table.AddCountry(area, isPart);
        variants.Clear();
        return area;
    }

    private void AddEntries(int line, string text, Area country)
    {
        foreach (var item in text.ToUpperInvariant().Split([',', ' ', '\t', ';'], StringSplitOptions.RemoveEmptyEntries))
        {
            var end = item.AsSpan().IndexOfAny("([<{~");
            var (entry, overrides) = end < 0 ? (item, "") : (item[..end], item[end..]);
            if (!IsEntry(entry))
            {
                throw file.Fault(
                    line, $"'{UserText.Excerpt(item)}' is not a prefix or a call; does the country above lack its semicolon?");
            }

            if (!variants.TryGetValue(overrides, out var area))
            {
                area = variants[overrides] = Override(line, country, overrides);
            }

            table.Add(entry, area);
        }
    }

    private Area Override(int line, Area area, string overrides)
    {
        var parts = OverrideForm().Match(overrides).Groups;
        if (!parts[0].Success)
        {
            throw file.Fault(
                line, $"'{UserText.Excerpt(overrides)}' is not (CQ zone), [ITU zone], <lat/long>, {{continent}} or ~time~");
        }

        return area with
        {
            CqZone = parts["cq"].Success ? CqZone(line, parts["cq"].Value) : area.CqZone,
            ItuZone = parts["itu"].Success ? ItuZone(line, parts["itu"].Value) : area.ItuZone,
            Position = parts["lat"].Success ? PositionOf(line, parts["lat"].Value, parts["lon"].Value) : area.Position,
            UtcOffset = parts["time"].Success ? UtcOffset(line, parts["time"].Value) : area.UtcOffset,
            Continent = parts["continent"].Success ? ContinentNames.Find(parts["continent"].Value) : area.Continent,
        };
    }

    private int CqZone(int line, string text) => (int)Number(file, line, text, "a CQ zone", 0, 40);

    private int ItuZone(int line, string text) => (int)Number(file, line, text, "an ITU zone", 0, 90);

    // Taken from 0, since a minus sign would turn 0 into -0, and print so.
    private double UtcOffset(int line, string text) => 0 - Number(file, line, text, "a time offset", -15, 15);

    private Position PositionOf(int line, string latitude, string longitude) =>
        new(Number(file, line, latitude, "a latitude", -90, 90), 0 - Number(file, line, longitude, "a longitude", -180, 180));

    [GeneratedRegex(@"^=?[A-Z0-9][A-Z0-9/-]{0,30}\z")]
    private static partial Regex EntryForm();

    [GeneratedRegex(
        @"^(?>\((?<cq>[^)]*)\)|\[(?<itu>[^\]]*)\]|<(?<lat>[^/>]*)/(?<lon>[^>]*)>"
        + @"|\{(?<continent>[A-Z]{2})\}|~(?<time>[^~]*)~){0,5}\z")]
    private static partial Regex OverrideForm();
}
