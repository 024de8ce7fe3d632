using System.Text.RegularExpressions;
using DxNode.Engine.Bands;
using DxNode.Engine.Text;

namespace DxNode.Engine.Spots.Skimmers;

/// <summary>What one automatic receiver has heard, as the Reverse Beacon Network words it: <c>CW 24 dB 22 WPM CQ</c>.</summary>
/// <param name="Skimmer">The receiver's owner. Two receivers of one owner share an aerial's view, and count as one.</param>
/// <param name="Skimmers">More than 1 where another cluster has already merged the reports.</param>
internal sealed partial record SkimmerReport(Spot Spot, string Skimmer, Modes Mode, string ModeName, int Decibels, int Skimmers)
{
    /// <returns>Null if a person wrote the spot.</returns>
    public static SkimmerReport? From(Spot spot)
    {
        // A long skimmer call loses its mark to the column. A person's call has no SSID in a spot line.
        var parts = Comment().Match(spot.Comment).Groups;
        if (!parts[0].Success
            || !(spot.Spotter.Call.EndsWith('#') || (parts["speed"].Success && spot.Spotter.Call.Contains('-'))))
        {
            return null;
        }

        var name = spot.Comment.Contains("NCDXF", StringComparison.Ordinal) ? "DXF"
            : spot.Comment.Contains("BEACON", StringComparison.Ordinal) ? "BCN"
            : parts["mode"].Value;
        var mode = ModeNames.OfWord(name);
        var skimmers = UserText.TryNumber(parts["count"].ValueSpan, out var count) ? count : 1;
        var skimmer = spot.Spotter.Call.Split('-')[0].TrimEnd('#');
        return new SkimmerReport(
            spot, skimmer, mode, mode == Modes.Psk ? "PSK" : Columns.Cut(name, 3), int.Parse(parts["db"].ValueSpan), skimmers);
    }

    [GeneratedRegex(@"^(?<mode>[A-Z][A-Z0-9]{1,7}) {1,8}(?<db>[-+]?[0-9]{1,3}) ?dB"
        + @"(?: {1,8}(?:(?<speed>[0-9]{1,4} (?:WPM|BPS))|Q:(?<count>[1-9])))?")]
    private static partial Regex Comment();
}
