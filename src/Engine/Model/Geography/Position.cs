using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Geography;

/// <summary>A point on the earth in degrees, north and east positive.</summary>
public readonly partial record struct Position(double Latitude, double Longitude)
{
    /// <summary>The mean radius. Paths take the earth for a sphere, which is good to half a percent.</summary>
    public const double EarthRadiusKm = 6371;

    /// <summary>The six-character Maidenhead locator.</summary>
    public string Locator
    {
        get
        {
            // Counted in subsquares, of which there are 18 x 10 x 24 each way.
            var x = Math.Clamp((int)(((Longitude + 180) * 12) + 1e-6), 0, 4319);
            var y = Math.Clamp((int)(((Latitude + 90) * 24) + 1e-6), 0, 4319);
            return $"{(char)('A' + (x / 240))}{(char)('A' + (y / 240))}{x / 24 % 10}{y / 24 % 10}"
                + $"{(char)('A' + (x % 24))}{(char)('A' + (y % 24))}";
        }
    }

    /// <summary>The centre of a locator of 4, 6 or 8 characters, or null if the text is none.</summary>
    public static Position? FromLocator(string text)
    {
        var locator = text.ToUpperInvariant();
        if (!LocatorForm().IsMatch(locator))
        {
            return null;
        }

        ReadOnlySpan<int> divisions = [18, 10, 24, 10];
        var (x, y, size) = (0.0, 0.0, 1.0);
        for (var pair = 0; pair < locator.Length / 2; pair++)
        {
            var zero = pair % 2 == 0 ? 'A' : '0';
            size /= divisions[pair];
            x += (locator[2 * pair] - zero) * size;
            y += (locator[(2 * pair) + 1] - zero) * size;
        }

        return new Position(((y + (size / 2)) * 180) - 90, ((x + (size / 2)) * 360) - 180);
    }

    /// <summary>Reads degrees and minutes, as in <c>52 22 N 0 57 E</c>; null if the text is no such position.</summary>
    public static Position? FromDegreesAndMinutes(string text)
    {
        var parts = DegreesForm().Match(text.Trim().ToUpperInvariant()).Groups;
        if (!parts[0].Success)
        {
            return null;
        }

        double Angle(int first) =>
            (int.Parse(parts[first].ValueSpan) + (int.Parse(parts[first + 1].ValueSpan) / 60.0))
            * (parts[first + 2].Value is "S" or "W" ? -1 : 1);

        var position = new Position(Angle(1), Angle(4));
        return Math.Abs(position.Latitude) <= 90 && Math.Abs(position.Longitude) <= 180 ? position : null;
    }

    /// <summary>Reads a locator that someone has typed, and cuts it to the six characters that the network carries.</summary>
    /// <exception cref="RefusalException">The text is no locator.</exception>
    public static (string Locator, Position Centre) ParseLocator(string text)
    {
        var locator = text.ToUpperInvariant();
        return FromLocator(locator) is { } centre
            ? (locator[..Math.Min(locator.Length, 6)], centre)
            : throw new RefusalException($"'{UserText.Excerpt(locator)}' is not a locator such as JO02 or JO02LQ");
    }

    /// <summary>Reads degrees and minutes that someone has typed.</summary>
    /// <exception cref="RefusalException">The text is no such position.</exception>
    public static Position ParseDegreesAndMinutes(string text) => FromDegreesAndMinutes(text)
        ?? throw new RefusalException($"'{UserText.Excerpt(text)}' is not a position such as 52 22 N 0 57 E");

    /// <summary>The short path by great circle. The arc is Vincenty's form, which stays exact near 0 and 180 degrees.</summary>
    public (double Bearing, double Kilometres) PathTo(Position other)
    {
        var (sinFrom, cosFrom) = Math.SinCos(double.DegreesToRadians(Latitude));
        var (sinTo, cosTo) = Math.SinCos(double.DegreesToRadians(other.Latitude));
        var (sinApart, cosApart) = Math.SinCos(double.DegreesToRadians(other.Longitude - Longitude));
        var east = cosTo * sinApart;
        var north = (cosFrom * sinTo) - (sinFrom * cosTo * cosApart);
        var arc = Math.Atan2(double.Hypot(east, north), (sinFrom * sinTo) + (cosFrom * cosTo * cosApart));
        return ((double.RadiansToDegrees(Math.Atan2(east, north)) + 360) % 360, arc * EarthRadiusKm);
    }

    public override string ToString() => $"{Angle(Latitude, 'N', 'S')} {Angle(Longitude, 'E', 'W')}";

    private static string Angle(double degrees, char positive, char negative)
    {
        var minutes = (int)Math.Round(Math.Abs(degrees) * 60);
        return $"{minutes / 60} {minutes % 60} {(degrees < 0 ? negative : positive)}";
    }

    [GeneratedRegex(@"^[A-R]{2}[0-9]{2}([A-X]{2}([0-9]{2})?)?\z")]
    private static partial Regex LocatorForm();

    [GeneratedRegex(@"^([0-9]{1,2})[ °]+([0-5]?[0-9])[ ']*([NS])[ ,]+([0-9]{1,3})[ °]+([0-5]?[0-9])[ ']*([EW])\z")]
    private static partial Regex DegreesForm();
}
