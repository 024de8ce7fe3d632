using DxNode.Engine.Text;

namespace DxNode.Engine.Geography;

/// <summary>The two numberings of countries: the one that clusters use, and the one that logs use.</summary>
internal static class CountryNumbers
{
    /// <summary>The cluster's numbers, by primary prefix in upper case.</summary>
    public static Dictionary<string, int> ByPrefix() =>
        Read("country-numbers.txt").ToDictionary(fields => fields[0], fields => int.Parse(fields[1]));

    /// <summary>Each current country's two numbers, and the day from which it counts as yyyymmdd, or 0.</summary>
    public static IEnumerable<(int Adif, int Country, int Since)> OfAdif()
    {
        var numbers = ByPrefix();
        return Read("adif-numbers.txt")
            .Select(fields => (int.Parse(fields[1]), numbers[fields[0]], int.Parse(fields.ElementAtOrDefault(2) ?? "0")));
    }

    private static IEnumerable<string[]> Read(string name) => TextFile.Embedded(name).Lines()
        .SelectMany(line => UserText.Words(line.Text)).Select(entry => entry.ToUpperInvariant().Split('=', ':'));
}
