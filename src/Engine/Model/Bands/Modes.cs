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

        if (named != Modes.None)
        {
            return named;
        }

        // In a contest CW spreads over the data frequencies, but "CQ test" among speech is speech.
        var usual = bands.BandOf(frequency) is { } band ? OfSubBand(band, frequency) : Modes.None;
        return MorseOnly().IsMatch(comment)
            || ((usual & AnyData) != 0 && ContestCall().IsMatch(comment) && !WeakSignalReport().IsMatch(comment))
            ? Modes.Cw
            : usual;
    }

    /// <summary>The names under which modes are switched on and off.</summary>
    /// <remarks>The lesser data modes have only the switch of them all, and FT2 counts among them while that is off.</remarks>
    internal static string[] SwitchesOf(Modes modes) =>
    [
        .. Enum.GetValues<Modes>().Where(mode => (modes & mode) != 0 && (mode != Modes.Ft2 || !modes.HasFlag(Modes.OtherData)))
            .Select(mode => mode == Modes.OtherData ? "digi" : mode.ToString().ToLowerInvariant()),
    ];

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

    // Speeds, cut numbers, and the clubs and contests that know no other mode.
    [GeneratedRegex(
        @"(?<![A-Z])(WPM|CW[0-9]|CWOPS|CWT|(CQ)?(WW|WPX|DX)CW|5NN|QR[SQ]|SKCC|FISTS|NAQCC|AGCW|FOC|SST|MORSE)(?![A-Z])",
        RegexOptions.IgnoreCase)]
    private static partial Regex MorseOnly();

    [GeneratedRegex(@"\bCQ TEST\b|^TEST$", RegexOptions.IgnoreCase)]
    private static partial Regex ContestCall();

    [GeneratedRegex(@"[0-9] ?(DB|HZ)\b|(?<!\w)[-+][0-9]{2}\b", RegexOptions.IgnoreCase)]
    private static partial Regex WeakSignalReport();
}
