using DxNode.Engine.Text;

namespace DxNode.Engine.Geography;

/// <summary>Reads wpxloc.raw, the country file of PacketCluster, CLX and DXSpider. It carries its own country numbers.</summary>
internal static class WpxlocFile
{
    public static PrefixTable Read(TextFile file)
    {
        var table = new PrefixTable(file.Name) { HasRegions = true };
        var primaryPrefixes = new Dictionary<int, string>();
        var areas = new HashSet<Area>();
        foreach (var (line, text) in file.Lines("!#"))
        {
            var fields = UserText.Words(text);
            if (fields.Length < 14)
            {
                throw file.Fault(
                    line, "expected prefixes, name, country number, ITU zone, CQ zone, time offset, latitude and longitude");
            }

            double Number(int field, string what, double least, double most) =>
                CtyFile.Number(file, line, fields[field], what, least, most);

            double Angle(int field, int most, string positive, string negative)
            {
                var side = fields[field + 3].ToUpperInvariant();
                var degrees = Number(field, "degrees", 0, most) + (Number(field + 1, "minutes", 0, 60) / 60)
                    + (Number(field + 2, "seconds", 0, 60) / 3600);
                return side == positive ? degrees
                    : side == negative ? -degrees
                    : throw file.Fault(line, $"'{UserText.Excerpt(side)}' is not {positive} or {negative}");
            }

            var entries = fields[0].ToUpperInvariant().TrimStart('&').Split(',', StringSplitOptions.RemoveEmptyEntries);
            if (entries.Length == 0 || !entries.All(entry => CtyFile.IsEntry(entry)))
            {
                throw file.Fault(line, $"'{UserText.Excerpt(fields[0])}' is not a list of prefixes");
            }

            // A country's first line has its primary prefix.
            var country = (int)Number(2, "a country number", 0, 999);
            var isFirst = primaryPrefixes.TryAdd(country, entries[0].TrimStart('='));
            var area = new Area(
                UserText.Clean(fields[1]),
                primaryPrefixes[country],
                country,
                (int)Number(4, "a CQ zone", 0, 40),
                (int)Number(3, "an ITU zone", 0, 90),
                new Position(Angle(6, 90, "N", "S"), Angle(10, 180, "E", "W")),
                0 - Number(5, "a time offset", -15, 15));
            area = areas.Add(area) || !areas.TryGetValue(area, out var same) ? area : same;
            if (isFirst)
            {
                table.AddCountry(area);
            }

            Array.ForEach(entries, entry => table.Add(entry, area));
        }

        return table;
    }
}
