using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Bands;

/// <summary>Modes of emission. A spot has one or none; a user's choice is a set. The bits are stored.</summary>
[Flags]
public enum Modes
{
    None = 0,
    Cw = 1 << 0,
    Ssb = 1 << 1,
    Am = 1 << 2,
    Fm = 1 << 3,
    Rtty = 1 << 4,
    Psk = 1 << 5,
    Ft8 = 1 << 6,
    Ft4 = 1 << 7,
    Sstv = 1 << 8,

    /// <summary>Any data mode that has no bit of its own.</summary>
    OtherData = 1 << 9,
    Beacon = 1 << 10,
    Ft2 = 1 << 11,
}

/// <summary>The names of modes, and the guess at a spot's mode.</summary>
public static partial class ModeNames
{
    internal const Modes AnyFt = Modes.Ft8 | Modes.Ft4 | Modes.Ft2;

    private const Modes AnyData = Modes.Rtty | Modes.Psk | AnyFt | Modes.OtherData;

    /// <summary>As filters and commands spell them, groups included.</summary>
    public static IReadOnlyDictionary<string, Modes> All { get; } =
        new Dictionary<string, Modes>(StringComparer.OrdinalIgnoreCase)
        {
            ["cw"] = Modes.Cw,
            ["ssb"] = Modes.Ssb,
            ["am"] = Modes.Am,
            ["fm"] = Modes.Fm,
            ["rtty"] = Modes.Rtty,
            ["psk"] = Modes.Psk,
            ["ft8"] = Modes.Ft8,
            ["ft4"] = Modes.Ft4,
            ["ft2"] = Modes.Ft2,
            ["sstv"] = Modes.Sstv,
            ["beacon"] = Modes.Beacon,
            ["ft"] = AnyFt,
            ["digi"] = AnyData,
            ["data"] = AnyData,
            ["phone"] = Modes.Ssb | Modes.Am | Modes.Fm,
        };

    /// <exception cref="RefusalException">There is no such mode.</exception>
    public static Modes Parse(string name) => All.TryGetValue(name, out var modes)
        ? modes
        : throw new RefusalException($"'{UserText.Excerpt(name)}' is not a mode; there are {string.Join(' ', All.Keys)}.");

    /// <summary>The mode that the comment names, or else the one that the band table has at that frequency.</summary>
    public static Modes Guess(Frequency frequency, string comment, BandTable bands)
    {
        // The last name counts: "was CW, now FT8". A beacon is one whatever it sends.
        var named = Modes.None;
        foreach (var word in ModeWord().EnumerateMatches(comment))
        {
            named = named == Modes.Beacon ? named : OfWord(comment.Substring(word.Index, word.Length));
        }

        return named != Modes.None ? named : bands.BandOf(frequency) is { } band ? OfSubBand(band, frequency) : Modes.None;
    }

    /// <summary>The mode of a word that is known to name one.</summary>
    internal static Modes OfWord(string word) => word.ToUpperInvariant().Replace("-", "") switch
    {
        "CW" or "QRSS" => Modes.Cw,
        "SSB" or "USB" or "LSB" => Modes.Ssb,
        "AM" => Modes.Am,
        "FM" => Modes.Fm,
        "RTTY" or "RTT" => Modes.Rtty,
        "FT8" => Modes.Ft8,
        "FT4" => Modes.Ft4,
        "FT2" => Modes.Ft2,
        "SSTV" => Modes.Sstv,
        "BEACON" or "BCN" or "NCDXF" or "DXF" => Modes.Beacon,
        var other => other.Contains("PSK", StringComparison.Ordinal) ? Modes.Psk : Modes.OtherData,
    };

    // Where speech shares a stretch with another mode there is no telling, and a wrong guess would hide a wanted spot.
    private static Modes OfSubBand(Band band, Frequency frequency)
    {
        bool In(string subBand) => band.SubBands[subBand].Any(range => range.Contains(frequency));

        return (In("cw"), In("data"), In("ssb")) switch
        {
            _ when In("ft8") => Modes.Ft8,
            _ when In("ft4") => Modes.Ft4,
            _ when In("ft2") => Modes.Ft2,
            _ when In("fm") => Modes.Fm,
            (_, true, false) => Modes.OtherData,
            (true, false, false) => Modes.Cw,
            (false, false, true) => Modes.Ssb,
            _ => Modes.None,
        };
    }

    // "am" and "fm" are also plain words ("I am", "fm Berlin"), so they count only in capitals and at the start or the end.
    [GeneratedRegex(@"\b(?:(?i:CW|QRSS|[SUL]SB|RTTY|FT-?[248]|SSTV|BEACON|BCN|NCDXF|[BQ]?PSK[0-9]{0,3}|JT(?:4|9|65)[A-C]?|JS8|"
        + @"Q65|MSK144|FSK441|FST4W?|WSPR|OLIVIA|MFSK[0-9]{0,2})|^[AF]M|[AF]M$)\b")]
    private static partial Regex ModeWord();
}
