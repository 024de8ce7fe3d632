using DxNode.Engine.Geography;

namespace DxNode.Engine.Propagation.Sky;

/// <summary>Where to point, in degrees, without refraction.</summary>
public readonly record struct Look(double Azimuth, double Elevation, double Kilometres);

/// <summary>The earth's shape (WGS 84) and rotation. Chapters are those of Meeus, Astronomical Algorithms, 2nd edition.</summary>
public static class Earth
{
    private const double RadiusKm = 6378.137;
    private const double EccentricitySquared = 0.00669437999;

    // Terrestrial time less UTC since the leap second of 2016. Ten seconds of error move the moon by 5 seconds of arc.
    private const double ClockLagSeconds = 69.184;

    private static readonly DateTime J2000 = new(2000, 1, 1, 12, 0, 0, DateTimeKind.Utc);

    /// <summary>Greenwich mean sidereal time in radians (12.4).</summary>
    public static double SiderealAngle(DateTime utc)
    {
        var days = (utc - J2000).TotalDays;
        return double.DegreesToRadians(
            (280.46061837 + (360.98564736629 * days) + (0.000387933 * Math.Pow(days / 36525, 2))) % 360);
    }

    /// <summary>How a point appears from sea level.</summary>
    public static Look LookAt(Vector target, Position from, DateTime utc)
    {
        var latitude = double.DegreesToRadians(from.Latitude);
        var (sin, cos) = Math.SinCos(latitude);
        var normal = PrimeVertical(latitude);

        // With X in the observer's meridian, Y points east.
        var line = target.AboutZ(-SiderealAngle(utc) - double.DegreesToRadians(from.Longitude))
            - new Vector(normal * cos, 0, normal * (1 - EccentricitySquared) * sin);
        var (north, up) = ((line.Z * cos) - (line.X * sin), (line.Z * sin) + (line.X * cos));
        return new Look(
            (double.RadiansToDegrees(Math.Atan2(line.Y, north)) + 360) % 360,
            double.RadiansToDegrees(Math.Atan2(up, double.Hypot(north, line.Y))),
            line.Length);
    }

    /// <summary>The place that has a point straight overhead, and how high the point is.</summary>
    public static (Position Position, double Kilometres) Beneath(Vector target, DateTime utc)
    {
        var point = target.AboutZ(-SiderealAngle(utc));
        var fromAxis = double.Hypot(point.X, point.Y);

        // Geodetic latitude has no simple closed form. Each round gains two digits.
        var (latitude, lifted) = (0.0, 0.0);
        for (var round = 0; round < 5; round++)
        {
            lifted = point.Z + (PrimeVertical(latitude) * EccentricitySquared * Math.Sin(latitude));
            latitude = Math.Atan2(lifted, fromAxis);
        }

        return (new Position(double.RadiansToDegrees(latitude), double.RadiansToDegrees(Math.Atan2(point.Y, point.X))),
            double.Hypot(fromAxis, lifted) - PrimeVertical(latitude));
    }

    /// <summary>Julian centuries of terrestrial time since J2000.</summary>
    internal static double Centuries(DateTime utc) => ((utc - J2000).TotalSeconds + ClockLagSeconds) / (36525 * 86400.0);

    /// <summary>
    /// From the mean ecliptic of date to the true equator, by the main terms of nutation (chapter 22). X stays at the mean
    /// equinox, as in SGP4's frame, so that mean sidereal time serves for everything.
    /// </summary>
    internal static Vector FromEcliptic(Vector point, double centuries)
    {
        const double ArcSecond = Math.PI / 648_000;
        var node = double.DegreesToRadians(125.04452 - (1934.136261 * centuries));
        var twiceSun = 2 * double.DegreesToRadians(280.4665 + (36000.7698 * centuries));
        var twiceMoon = 2 * double.DegreesToRadians(218.3165 + (481267.8813 * centuries));
        var nutation = ArcSecond
            * ((-17.20 * Math.Sin(node)) - (1.32 * Math.Sin(twiceSun)) - (0.23 * Math.Sin(twiceMoon))
                + (0.21 * Math.Sin(2 * node)));
        var obliquity = (84381.448 - (46.815 * centuries) + (9.20 * Math.Cos(node)) + (0.57 * Math.Cos(twiceSun))) * ArcSecond;
        return point.AboutZ(nutation).AboutX(obliquity).AboutZ(-nutation * Math.Cos(obliquity));
    }

    // The radius of curvature across the meridian: the length of the plumb line from the surface to the axis.
    private static double PrimeVertical(double latitude) =>
        RadiusKm / Math.Sqrt(1 - (EccentricitySquared * Math.Pow(Math.Sin(latitude), 2)));
}
