using DxNode.Engine.Geography;

namespace DxNode.Engine.Propagation.Ionosphere;

/// <summary>The great circle between two stations, the short or the long way round.</summary>
public sealed record Circuit(Position From, Position To, bool IsLongPath = false)
{
    public const double EarthRadiusKm = Position.EarthRadiusKm;

    public double Bearing => Turned(From.PathTo(To).Bearing);

    public double ReturnBearing => Turned(To.PathTo(From).Bearing);

    /// <summary>The length in radians.</summary>
    public double Arc => Math.Abs((IsLongPath ? Math.Tau : 0) - (From.PathTo(To).Kilometres / EarthRadiusKm));

    public double Kilometres => Arc * EarthRadiusKm;

    /// <summary>The point at a fraction of the way, by the spherical triangle of it, the start and the pole.</summary>
    public Position At(double fraction)
    {
        var (sinArc, cosArc) = Math.SinCos(Arc * fraction);
        var (sinFrom, cosFrom) = Math.SinCos(double.DegreesToRadians(From.Latitude));
        var (east, north) = Math.SinCos(double.DegreesToRadians(Bearing));
        var latitude = Math.Asin(Math.Clamp((sinFrom * cosArc) + (cosFrom * sinArc * north), -1, 1));
        var apart = Math.Atan2(sinArc * east, (cosFrom * cosArc) - (sinFrom * sinArc * north));
        return new Position(
            double.RadiansToDegrees(latitude), Math.IEEERemainder(From.Longitude + double.RadiansToDegrees(apart), 360));
    }

    private double Turned(double bearing) => IsLongPath ? (bearing + 180) % 360 : bearing;
}
