using System.Text.RegularExpressions;
using DxNode.Engine.Bands;
using DxNode.Engine.Geography;
using DxNode.Engine.Packing;
using DxNode.Engine.Propagation;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Feeds;

/// <summary>Reads the lines that any cluster shows its users. What they yield is for this node's users only.</summary>
public static partial class FeedLines
{
    private const long MostHertz = 1_000_000_000_000;
    private const int LongestComment = 400;

    /// <returns>Null if the line is no sound <c>DX de</c> line.</returns>
    public static Spot? Spot(string line, string source, Atlas atlas, DateTime now)
    {
        var parts = SpotLine().Match(line).Groups;
        var dx = parts["dx"].Value.ToUpperInvariant();
        if (!parts[0].Success || !Frequency.TryParse(parts["khz"].Value, out var frequency) || !Callsign.IsSpottable(dx))
        {
            return null;
        }

        var time = Nearest(now, new TimeSpan(int.Parse(parts["hour"].ValueSpan), int.Parse(parts["minute"].ValueSpan), 0));
        var spotter = PlaceSpotter(parts["by"].Value.ToUpperInvariant(), atlas);

        // A skimmer's CQ may stand where a state would.
        var comment = parts["comment"].Value;
        comment = (spotter.Call.Contains('#') ? comment : AddedColumn().Replace(comment, "")).Trim();
        return new Spot(frequency, atlas.Place(dx), spotter, time, comment, source) { IsLocalOnly = true };
    }

    /// <returns>Null if the line is no sound WWV or WCY line.</returns>
    public static SolarReport? Report(string line, string source, Atlas atlas, DateTime now)
    {
        var parts = ReportLine().Match(line).Groups;
        if (!parts[0].Success)
        {
            return null;
        }

        // A report is never for an hour that is still well ahead.
        var hour = Nearest(now.AddHours(-11), TimeSpan.FromHours(int.Parse(parts["hour"].ValueSpan)));
        var (text, logger, origin) = (parts["text"].Value, atlas.Place(parts["by"].Value), Station.None with { Call = source });
        try
        {
            SolarReport report = parts["kind"].Value == "WWV"
                ? SolarText.Wwv(text, hour, logger, origin)
                : SolarText.Wcy(text, hour, logger, origin);
            return report with { IsLocalOnly = true };
        }
        catch (RefusalException)
        {
            return null;
        }
    }

    /// <returns>Null if a line would not have been sound with these fields.</returns>
    internal static Spot? Spot(PackedSpot packed, string source, Atlas atlas)
    {
        if (packed is not { Hertz: > 0 and < MostHertz, Spotter.Length: >= 3 } || !Callsign.IsSpottable(packed.Dx))
        {
            return null;
        }

        var (dx, spotter) = (atlas.Place(packed.Dx), PlaceSpotter(packed.Spotter, atlas));
        var comment = Columns.Cut(UserText.Clean(packed.Comment).Trim(), LongestComment);
        return new Spot(new Frequency(packed.Hertz), dx, spotter, packed.Time, comment, source) { IsLocalOnly = true };
    }

    private static Station PlaceSpotter(string call, Atlas atlas) => atlas.Place(call.Split('-')[0]) with { Call = call };

    private static DateTime Nearest(DateTime now, TimeSpan timeOfDay) =>
        (now.Date + timeOfDay).AddDays(Math.Round((now.TimeOfDay - timeOfDay).TotalDays));

    // Every part is bounded, so a hostile line cannot make the match slow.
    // A long spotter may touch the frequency, and a long comment the time.
    [GeneratedRegex(@"^DX de (?<by>[A-Za-z0-9/#-]{3,20})(?: ?:| |(?<=#)) {0,20}(?<khz>[0-9]{2,9}\.[0-9]{1,3}) {1,20}"
        + @"(?<dx>\S{3,24})(?<comment> .{0,250})(?<hour>[01][0-9]|2[0-3])(?<minute>[0-5][0-9])Z(?: .{0,20})?$")]
    private static partial Regex SpotLine();

    // The grid square, zone or state that set/dxgrid and its kin put just before the time.
    [GeneratedRegex("   ([A-R]{2}[0-9]{2}|[0-9]{1,2}|[A-Z]{2}) $")]
    private static partial Regex AddedColumn();

    [GeneratedRegex(@"^(?<kind>WWV|WCY) de (?<by>[A-Z0-9/-]{3,20}) {0,5}<(?<hour>[01]?[0-9]|2[0-3])Z?> ?:(?<text>.{1,250})$")]
    private static partial Regex ReportLine();
}
