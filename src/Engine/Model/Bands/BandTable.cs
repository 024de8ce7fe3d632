using DxNode.Engine.Text;

namespace DxNode.Engine.Bands;

public sealed record Band(string Name, IReadOnlyList<FrequencyRange> Ranges, ILookup<string, FrequencyRange> SubBands)
{
    public bool Contains(Frequency frequency)
    {
        for (var i = 0; i < Ranges.Count; i++)
        {
            if (Ranges[i].Contains(frequency))
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>Bands, their sub-bands, and groups of bands. Not changed once it is read, so any thread may use it.</summary>
public sealed class BandTable
{
    public const string FileName = "bands";

    // DXSpider's names, old and new, and ADIF's. Each holds in any table that has another of its row, so in a sysop's too.
    private static readonly string[][] Synonyms =
    [
        ["136khz", "137khz", "2200m", "2190m"], ["500khz", "472khz", "630m", "600m", "560m"], ["220", "222", "1.25m"],
        ["33cm", "902"], ["12mm", "24g", "1.25cm", "1.2cm"], ["6mm", "47g"], ["4mm", "76g"],
    ];

    private readonly OrderedDictionary<string, Band> bands = [];
    private readonly OrderedDictionary<string, IReadOnlyList<Band>> groups = [];

    private BandTable(TextFile source) => Source = source;

    public static BandTable BuiltIn { get; } = Parse(TextFile.Embedded("bands.txt"));

    public TextFile Source { get; }

    public string Summary => $"{Plural.Of(bands.Count, "band")} read from {Source.Name}";

    public IEnumerable<Band> Bands => bands.Values;

    public IReadOnlyDictionary<string, IReadOnlyList<Band>> Groups => groups;

    /// <summary>The sysop's table if the directory has one, else the built-in one.</summary>
    /// <exception cref="RefusalException">The file is faulty.</exception>
    public static BandTable Load(string directory) =>
        Path.Combine(directory, FileName) is var path && Path.Exists(path) ? Parse(TextFile.Read(path)) : BuiltIn;

    public static BandTable Parse(TextFile file)
    {
        var table = new BandTable(file);

        // Bands first, so that a group may stand above its members.
        var lines = file.Lines().Select(line => (line.Number, Words: UserText.Words(line.Text.Split('#')[0].ToLowerInvariant())));
        foreach (var (number, words) in lines.OrderBy(line => line.Words[0] == "group"))
        {
            file.At(number, () => table.AddLine(words));
        }

        table.groups.TryAdd("all", [.. table.Bands]);
        return table.bands.Count > 0 ? table : throw new RefusalException($"{file.Name} holds no bands");
    }

    public Band? BandOf(Frequency frequency) => bands.Values.FirstOrDefault(band => band.Contains(frequency));

    /// <summary>The band of this name, or the members of the group; empty if there is neither.</summary>
    public IReadOnlyList<Band> Named(string name) =>
        groups.GetValueOrDefault(name) ?? (BandNamed(name) is { } band ? [band] : []);

    /// <summary>
    /// The spectrum that a filter means by <c>20m</c>, <c>hf/cw</c>, <c>cw</c>, <c>7000/7040</c> or <c>14025</c>.
    /// </summary>
    /// <exception cref="RefusalException">It is none of these.</exception>
    public IReadOnlyList<FrequencyRange> RangesOf(string text)
    {
        var parts = text.ToLowerInvariant().Split('/', 2);
        var named = Named(parts[0]);
        if (named.Count > 0 && parts.Length == 1)
        {
            return [.. named.SelectMany(band => band.Ranges)];
        }

        if (FrequencyRange.TryParse(text, out var range))
        {
            return [range];
        }

        if (Frequency.TryParse(text, out var single))
        {
            return BandOf(single) is not null
                ? [new FrequencyRange(new Frequency(single.Hertz - 500), new Frequency(single.Hertz + 500))]
                : throw new RefusalException(
                    $"{text} kHz is in no band.{Spelling.Suggest(Spelling.Nearest(text + "m", bands.Keys))}");
        }

        var within = named.Count == 0 && parts.Length == 1 ? Bands : named;
        List<FrequencyRange> ranges = [.. within.SelectMany(band => band.SubBands[parts[^1]])];
        var subBands = string.Join(", ", named.SelectMany(band => band.SubBands).Select(subBand => subBand.Key).Distinct());
        return ranges.Count > 0 ? ranges : throw new RefusalException(named.Count == 0
            ? (Phrase)$"'{UserText.Excerpt(text)}' is not a band, a group or a range such as 7000/7040; see show/bands."
            : subBands.Length == 0 ? (Phrase)$"{parts[0]} has no sub-band '{UserText.Excerpt(parts[1])}'; it has none."
            : $"{parts[0]} has no sub-band '{UserText.Excerpt(parts[1])}'; it has {subBands}.");
    }

    /// <summary>Reads a typed frequency as kHz if that lies in a band, else as MHz if that does.</summary>
    public Frequency? Interpret(string number) => Interpret(number, 1000, 1_000_000);

    /// <param name="units">In hertz, in the order in which they are tried.</param>
    internal Frequency? Interpret(string number, params ReadOnlySpan<long> units)
    {
        foreach (var unit in units)
        {
            if (Frequency.TryParse(number, unit, out var frequency) && BandOf(frequency.Rounded()) is not null)
            {
                return frequency.Rounded();
            }
        }

        return null;
    }

    /// <summary>A band's name, and then the others that it goes by.</summary>
    internal static IEnumerable<string> NamesOf(string name) =>
        (Array.Find(Synonyms, row => row.Contains(name)) ?? []).Prepend(name).Distinct();

    private static IEnumerable<FrequencyRange> ParseRanges(string text) => text.Split(',').Select(item =>
        FrequencyRange.TryParse(item, out var range)
            ? range
            : throw new RefusalException($"'{UserText.Excerpt(item)}' is not a range of kHz such as 7000-7200, low end first"));

    private static IEnumerable<(string Name, FrequencyRange Range)> ParseSubBand(string text) =>
        text.Split('=') is [{ Length: > 0 } name, var ranges]
            ? ParseRanges(ranges).Select(range => (name, range))
            : throw new RefusalException($"'{UserText.Excerpt(text)}' is not a sub-band such as cw=7000-7040");

    private Band? BandNamed(string name) =>
        NamesOf(name).Select(bands.GetValueOrDefault).FirstOrDefault(band => band is not null);

    private void AddLine(string[] words)
    {
        if (words is not ["band" or "group", var name, _, ..])
        {
            throw new RefusalException("expected 'band NAME LOW-HIGH ...' or 'group NAME BAND ...'");
        }

        if (bands.ContainsKey(name) || groups.ContainsKey(name)
            || !name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '_'))
        {
            throw new RefusalException($"'{UserText.Excerpt(name)}' is used twice, or is not made of letters and digits");
        }

        if (words[0] == "band")
        {
            var subBands = words[3..].SelectMany(ParseSubBand).ToLookup(part => part.Name, part => part.Range);
            bands.Add(name, new Band(name, [.. ParseRanges(words[2])], subBands));
            return;
        }

        groups.Add(name, [.. words[2..].Select(member => BandNamed(member)
            ?? throw new RefusalException(
                $"there is no band '{UserText.Excerpt(member)}'.{Spelling.Hint(member, bands.Keys)}"))]);
    }
}

/// <summary>Holds the band table in force.</summary>
public sealed class BandPlan(BandTable table)
{
    public BandTable Table { get; set; } = table;
}
