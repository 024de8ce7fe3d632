using System.Text.RegularExpressions;
using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Text;

namespace DxNode.Engine.Spots.Skimmers;

/// <summary>
/// What one automatic receiver has heard. The Reverse Beacon Network writes <c>CW 24 dB 22 WPM CQ</c>, CW Skimmer leaves the
/// mode out, CC Cluster writes <c>FT8 - 5 dB 685 Hz</c>, and DXSpider merges reports into <c>CW 9dB Q:3</c>.
/// </summary>
/// <param name="Spot">With the mode and the signal that the report gives.</param>
/// <param name="Skimmer">The receiver's owner. Two receivers of one owner share an aerial's view, and count as one.</param>
/// <param name="Skimmers">More than 1 where another cluster has already merged the reports.</param>
internal sealed partial record SkimmerReport(Spot Spot, string Skimmer, string ModeName, int Skimmers)
{
    public const string Mark = "-#";

    // Clusters cut the spotter to this, or to a few more where the frequency leaves room.
    private const int SpotterColumn = 9;

    /// <returns>Null if a person wrote the spot.</returns>
    public static SkimmerReport? From(Spot spot)
    {
        var parts = Measurement().Match(spot.Comment).Groups;
        if (!spot.Spotter.Call.Contains('#') && !IsUnmarkedReport(spot.Spotter.Call, parts))
        {
            return null;
        }

        short? Number(string name) => parts[name].Success ? short.Parse(parts[name].Value.Replace(" ", "")) : null;
        var calling = UserText.Words(spot.Comment).Aggregate(Calling.None, (all, word) => all | DetailTerms.CallingOf(word));
        var signal = new Signal(Number("db"), Number("wpm"), Number("bps"), calling);
        var name = NameOfMode(parts[0].Index == 0 ? parts["mode"].Value.ToUpperInvariant() : "", signal, spot.Mode);
        var mode = ModeNames.OfWord(name);
        return new SkimmerReport(
            spot with { Mode = mode, Signal = signal },
            spot.Spotter.Call.Split('-', '#')[0],
            mode == Modes.Psk ? "PSK" : Columns.Cut(name, 3),
            Number("count") ?? 1);
    }

    /// <summary>The start of a comment, in DXSpider's columns.</summary>
    public static string Describe(string modeName, Signal signal) =>
        signal.Decibels is { } decibels ? $"{modeName,-3} {decibels,2}dB" : $"{modeName,-3}";

    // People's FT8 programs write decibels too, so it takes a speed, a count, or a call that has lost its mark to the column.
    private static bool IsUnmarkedReport(string spotter, GroupCollection parts)
    {
        var (hasSpeed, hasType) = (parts["wpm"].Success || parts["bps"].Success, parts["type"].Success);
        return parts[0] is { Success: true, Index: 0 } all && (parts["count"].Success
            || (hasSpeed && (hasType || spotter.Contains('-') || all.Value.Contains("  ", StringComparison.Ordinal)))
            || spotter.EndsWith('-')
            || (spotter.Length >= SpotterColumn && (hasSpeed || hasType || spotter.Contains('-'))));
    }

    private static string NameOfMode(string word, Signal signal, Modes guessed) =>
        signal.Calling.HasFlag(Calling.Ncdxf) ? "DXF"
        : signal.Calling.HasFlag(Calling.Beacon) ? "BCN"
        : word.Length > 0 && DetailTerms.CallingOf(word) == Calling.None ? word
        : signal.Wpm is not null ? "CW"
        : signal.Bps is { } bps ? bps is 31 or 63 or 125 ? "PSK" : "RTTY"
        : guessed == Modes.OtherData ? "DIG"
        : guessed is Modes.None or Modes.Ssb or Modes.Am or Modes.Fm or Modes.Sstv ? "CW"
        : guessed.ToString().ToUpperInvariant();

    [GeneratedRegex(
        @"(?<![A-Z0-9])(?:(?<mode>[A-Z][A-Z0-9]{1,7})(?: {1,8}|(?=[-+])))?(?<db>(?:[-+] {0,2})?[0-9]{1,3}) ?dB\b"
        + @"(?: {1,8}(?:(?<wpm>[0-9]{1,3}) ?WPM|(?<bps>[0-9]{1,4}) ?BPS|Q:(?<count>[1-9])))?"
        + @"(?: {1,12}(?<type>CQ|DE|DX|BEACON|BCN|NCDXF)\b)?",
        RegexOptions.IgnoreCase)]
    private static partial Regex Measurement();
}
