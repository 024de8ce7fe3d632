using DxNode.Engine.Geography;
using static System.Math;

namespace DxNode.Engine.Propagation.Ionosphere;

/// <summary>
/// MINIMUF 3.5 (Rose and Martin, NOSC TD 201, 1978). The F layer follows the sun's height with a lag, and the worse of two
/// control points, each 2,000 km from an end, sets the maximum usable frequency. The constants are the model's own fits,
/// and a symbol in brackets is the variable of its BASIC program.
/// </summary>
public static class Minimuf
{
    // Hops of 4,000 km (K6).
    private const double HopsPerRadian = 1.59;

    /// <summary>The sunspot number that goes with a 10.7 cm flux: the inverse of the relation in ITU-R P.371.</summary>
    public static double Sunspots(double flux) => Max(0, Sqrt(167_273 + ((flux - 63.7) * 1123.6)) - 408.99);

    /// <summary>The MUF in MHz.</summary>
    public static double Of(Circuit circuit, DateTime utc, double sunspots)
    {
        var hops = Max(1, HopsPerRadian * circuit.Arc);

        // The M factor (M9): how much higher a frequency the layer returns at this slant than straight up.
        var obliquity = 1 + (2.5 * Pow(Sin(Min(PI / 2, 2.5 * circuit.Arc / hops)), 1.5));
        var acrossEquator = 1 + (0.1 * (1 - (Sign(circuit.From.Latitude) * Sign(circuit.To.Latitude))));
        var critical = Min(Critical(circuit.At(0.5 / hops), utc), Critical(circuit.At(1 - (0.5 / hops)), utc));
        return (1 + (sunspots / 250)) * obliquity * acrossEquator * critical;
    }

    // The critical frequency in MHz with no sunspots.
    private static double Critical(Position point, DateTime utc)
    {
        var latitude = double.DegreesToRadians(point.Latitude);

        // The year's angle since the December solstice (Y1), and the sun's declination with south positive (Y2).
        var season = 0.0172 * (10 + ((utc.Month - 1) * 30.4) + utc.Day);
        var southing = 0.409 * Cos(season);
        var (daylight, sun) = (0.0, 0.0);

        // The layer is lit until the sun is 15 degrees below the horizon, whose sine is 0.26.
        if (Cos(latitude + southing) > -0.26)
        {
            // The hours of light (K9) by the sunrise equation, and noon in UTC (K8) with the equation of time.
            var x = (-0.26 + (Sin(southing) * Sin(latitude))) / ((Cos(southing) * Cos(latitude)) + 0.001);
            daylight = 12 - (Atan(x / Sqrt(Abs(1 - (x * x)))) * 24 / PI);
            var noon = 12 - (point.Longitude / 15) + (0.13 * (Sin(season) + (1.2 * Sin(2 * season))));
            var sinceDawn = (utc.TimeOfDay.TotalHours - noon + (daylight / 2) + 48) % 24;
            sun = daylight > 0 ? LaggingSun(Abs(Cos(latitude + southing)), daylight, sinceDawn) : 0;
        }

        // The model takes off up to a tenth under the midnight sun, and a fifth at high latitudes.
        var longDay = 1 - (0.1 * Exp((daylight - 24) / 3));
        return Sqrt(6 + (58 * Sqrt(sun))) * longDay * (Abs(point.Latitude) > 45 ? 0.8 : 1);
    }

    // The effective cosine of the zenith angle (G0): a half sine by day, lagged by up to 9.7 hours (T9), which decays with
    // a constant of two hours by night.
    private static double LaggingSun(double atNoon, double daylight, double sinceDawn)
    {
        var lag = Max(0.1, 9.7 * Pow(atNoon, 9.6));
        var beta = PI * lag / daylight;
        double ByDay(double hours) => atNoon / (1 + (beta * beta))
            * (Sin(PI * hours / daylight) + (beta * (Exp(-hours / lag) - Cos(PI * hours / daylight))));
        double ByNight(double hours) => ByDay(daylight) * Exp((daylight - hours) / 2);

        return sinceDawn < daylight ? Max(ByDay(sinceDawn), ByNight(24)) : ByNight(sinceDawn);
    }
}
