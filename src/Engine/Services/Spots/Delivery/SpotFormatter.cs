using DxNode.Engine.Geography;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>Spot lines in the columns that logging programs count on.</summary>
internal sealed class SpotFormatter(UserStore users, Atlas atlas)
{
    /// <summary><c>DX de W6XYZ:     14025.0  K1ABC        up 2                           0312Z</c></summary>
    public string Live(Spot spot, SpotStyle style)
    {
        if (style.Cc11)
        {
            return Cc11(spot);
        }

        var dxExtra = Extra(spot.Dx, style);
        var end = $" {ClusterTime.Time(spot.Time)}{Extra(spot.Spotter, style)}";
        if (style.Shows(Preferences.Compact))
        {
            var comment = style.Fit(spot.Comment, style.Width - 50 - dxExtra.Length) + dxExtra;
            return string.Join(' ', UserText.Words(
                $"DX de {Callsign.WithoutSsid(spot.Spotter.Call)}: {spot.Frequency} {spot.Dx.Call} {comment}{end}"));
        }

        // The time never moves, since HamClock and tlf read it by its column. A long frequency or call takes the padding
        // beside it, then room from the comment, and last that of the extra.
        var frequency = spot.Frequency.ToString().PadLeft(8);
        var spotter = $"{Callsign.WithoutSsid(spot.Spotter.Call)}:".PadRight(Math.Max(0, 17 - frequency.Length));
        var front = $"DX de {spotter} {frequency}  {spot.Dx.Call}".PadRight(38);
        var room = Math.Max(0, style.Width - 11 - front.Length);
        dxExtra = dxExtra.Length <= room ? dxExtra : "";
        return front + style.Fit(" " + spot.Comment, room - dxExtra.Length) + dxExtra + end;
    }

    /// <summary><c>   7005.0 JA1XYZ      21-Dec-2026 0312Z up 2                          &lt;G3FED&gt;</c></summary>
    /// <param name="today">A terse line leaves this date out.</param>
    public string Listed(Spot spot, SpotStyle style, DateTime today)
    {
        if (style.Cc11)
        {
            return Cc11(spot);
        }

        if (style.Shows(Preferences.Terse))
        {
            return string.Join(' ', UserText.Words(
                $"{spot.Frequency} {spot.Dx.Call} {(spot.Time.Date == today ? "" : ClusterTime.Date(spot.Time))} "
                + $"{ClusterTime.Time(spot.Time)} {style.Fit(spot.Comment, style.Width - 50)} "
                + $"<{Callsign.WithoutSsid(spot.Spotter.Call)}>"));
        }

        var front = $"{spot.Frequency,9} {spot.Dx.Call,-11} {ClusterTime.DateAndTime(spot.Time)} ";
        var spotter = $"<{Callsign.WithoutSsid(spot.Spotter.Call)}>";
        return front + style.Fit(spot.Comment, style.Width - 3 - front.Length - spotter.Length) + spotter;
    }

    private string Cc11(Spot spot)
    {
        var (dx, by) = (spot.Dx.Whereabouts, spot.Spotter.Whereabouts);
        return $"CC11^{spot.Frequency}^{spot.Dx.Call}^{ClusterTime.Date(spot.Time)}^{ClusterTime.Time(spot.Time)}"
            + $"^{spot.Comment.Replace('^', '~')}^{spot.Spotter.Call}^{dx.Country}^{by.Country}^{spot.Origin}"
            + $"^{dx.ItuZone:#}^{dx.CqZone:#}^{by.ItuZone:#}^{by.CqZone:#}^{dx.State}^{by.State}"
            + $"^{atlas.Prefixes.Locate(spot.Dx.Call).Name}^{atlas.Prefixes.Locate(spot.Spotter.Call).Name}"
            + $"^{users.SquareOf(spot.Dx.Call)}^{users.SquareOf(spot.Spotter.Call)}";
    }

    /// <summary>The first of locator, state, ITU zone and CQ zone that is switched on and known.</summary>
    private string Extra(Station station, SpotStyle style) => station.Whereabouts switch
    {
        _ when style.Shows(Preferences.DxGrid) && users.SquareOf(station.Call) is { Length: > 0 } square => $" {square}",
        { State: { Length: > 0 } state } when style.Shows(Preferences.UsState) => $" {state}",
        { ItuZone: > 0 and var zone } when style.Shows(Preferences.DxItu) => $" {zone,2}",
        { CqZone: > 0 and var zone } when style.Shows(Preferences.DxCq) => $" {zone,2}",
        _ => "",
    };
}
