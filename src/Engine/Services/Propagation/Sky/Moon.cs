namespace DxNode.Engine.Propagation.Sky;

/// <summary>The moon's apparent place, from the larger terms of ELP-2000/82 (Meeus, chapter 47).</summary>
public static class Moon
{
    private const double MeanDistanceKm = 385_000.56;

    // Table 47.A. Multiples of elongation, the sun's anomaly, the moon's anomaly (Meeus's M') and the argument of latitude;
    // then 1e-6 degrees and metres.
    private static readonly (int D, int M, int N, int F, int Longitude, int Distance)[] InPlane =
    [
        (0, 0, 1, 0, 6288774, -20905355), (2, 0, -1, 0, 1274027, -3699111), (2, 0, 0, 0, 658314, -2955968),
        (0, 0, 2, 0, 213618, -569925), (0, 1, 0, 0, -185116, 48888), (0, 0, 0, 2, -114332, -3149),
        (2, 0, -2, 0, 58793, 246158), (2, -1, -1, 0, 57066, -152138), (2, 0, 1, 0, 53322, -170733),
        (2, -1, 0, 0, 45758, -204586), (0, 1, -1, 0, -40923, -129620), (1, 0, 0, 0, -34720, 108743),
        (0, 1, 1, 0, -30383, 104755), (2, 0, 0, -2, 15327, 10321), (0, 0, 1, 2, -12528, 0),
        (0, 0, 1, -2, 10980, 79661), (4, 0, -1, 0, 10675, -34782), (0, 0, 3, 0, 10034, -23210),
        (4, 0, -2, 0, 8548, -21636), (2, 1, -1, 0, -7888, 24208), (2, 1, 0, 0, -6766, 30824),
        (1, 0, -1, 0, -5163, -8379), (1, 1, 0, 0, 4987, -16675), (2, -1, 1, 0, 4036, -12831),
        (2, 0, 2, 0, 3994, -10445), (4, 0, 0, 0, 3861, -11650), (2, 0, -3, 0, 3665, 14403),
        (0, 1, -2, 0, -2689, -7003), (2, 0, -1, 2, -2602, 0), (2, -1, -2, 0, 2390, 10056),
        (1, 0, 1, 0, -2348, 6322), (2, -2, 0, 0, 2236, -9884), (0, 1, 2, 0, -2120, 5751),
        (0, 2, 0, 0, -2069, 0), (2, -2, -1, 0, 2048, -4950), (2, 0, 1, -2, -1773, 4130),
        (2, 0, 0, 2, -1595, 0), (4, -1, -1, 0, 1215, -3958), (0, 0, 2, 2, -1110, 0),
        (3, 0, -1, 0, -892, 3258), (2, 1, 1, 0, -810, 2616), (4, -1, -2, 0, 759, -1897),
        (0, 2, -1, 0, -713, -2117), (2, 2, -1, 0, -700, 2354), (2, 1, -2, 0, 691, 0),
        (2, -1, 0, -2, 596, 0), (4, 0, 1, 0, 549, -1423), (0, 0, 4, 0, 537, -1117),
        (4, -1, 0, 0, 520, -1571), (1, 0, -2, 0, -487, -1739), (2, 1, 0, -2, -399, 0),
        (0, 0, 2, -2, -381, -4421), (1, 1, 1, 0, 351, 0), (3, 0, -2, 0, -340, 0),
        (4, 0, -3, 0, 330, 0), (2, -1, 2, 0, 327, 0), (0, 2, 1, 0, -323, 1165),
        (1, 1, -1, 0, 299, 0), (2, 0, 3, 0, 294, 0), (2, 0, -1, -2, 0, 8752),
    ];

    // Table 47.B, likewise.
    private static readonly (int D, int M, int N, int F, int Latitude)[] OutOfPlane =
    [
        (0, 0, 0, 1, 5128122), (0, 0, 1, 1, 280602), (0, 0, 1, -1, 277693), (2, 0, 0, -1, 173237),
        (2, 0, -1, 1, 55413), (2, 0, -1, -1, 46271), (2, 0, 0, 1, 32573), (0, 0, 2, 1, 17198),
        (2, 0, 1, -1, 9266), (0, 0, 2, -1, 8822), (2, -1, 0, -1, 8216), (2, 0, -2, -1, 4324),
        (2, 0, 1, 1, 4200), (2, 1, 0, -1, -3359), (2, -1, -1, 1, 2463), (2, -1, 0, 1, 2211),
        (2, -1, -1, -1, 2065), (0, 1, -1, -1, -1870), (4, 0, -1, -1, 1828), (0, 1, 0, 1, -1794),
        (0, 0, 0, 3, -1749), (0, 1, -1, 1, -1565), (1, 0, 0, 1, -1491), (0, 1, 1, 1, -1475),
        (0, 1, 1, -1, -1410), (0, 1, 0, -1, -1344), (1, 0, 0, -1, -1335), (0, 0, 3, 1, 1107),
        (4, 0, 0, -1, 1021), (4, 0, -1, 1, 833), (0, 0, 1, -3, 777), (4, 0, -2, 1, 671),
        (2, 0, 0, -3, 607), (2, 0, 2, -1, 596), (2, -1, 1, -1, 491), (2, 0, -2, 1, -451),
        (0, 0, 3, -1, 439), (2, 0, 2, 1, 422), (2, 0, -3, -1, 421), (2, 1, -1, 1, -366),
        (2, 1, 0, 1, -351), (4, 0, 0, 1, 331), (2, -1, 1, 1, 315), (2, -2, 0, -1, 302),
        (0, 0, 1, 3, -283), (2, 1, 1, -1, -229), (1, 1, 0, -1, 223), (1, 1, 0, 1, 223),
        (0, 1, -2, -1, -220), (2, 1, -1, -1, -220), (1, 0, 1, 1, -185), (2, -1, -2, -1, 181),
        (0, 1, 2, 1, -177), (4, 0, -2, -1, 176), (4, -1, -1, -1, 166), (1, 0, 1, -1, -164),
    ];

    public static Body Body { get; } = new(At, 1737.4);

    public static Vector At(DateTime utc)
    {
        var t = Earth.Centuries(utc);
        double Angle(double start, double rate, double acceleration = 0) =>
            double.DegreesToRadians(start + (t * (rate + (t * acceleration))));

        // The mean longitude and the four arguments of the tables (47.1 to 47.5).
        var mean = Angle(218.3164477, 481267.88123421, -0.0015786);
        var d = Angle(297.8501921, 445267.1114034, -0.0018819);
        var m = Angle(357.5291092, 35999.0502909, -0.0001536);
        var n = Angle(134.9633964, 477198.8675055, 0.0087414);
        var f = Angle(93.2720950, 483202.0175233, -0.0036539);

        // Terms in the sun's anomaly shrink with the eccentricity of the earth's orbit (47.6).
        (double Sin, double Cos) Wave(int ofD, int ofM, int ofN, int ofF)
        {
            var (sin, cos) = Math.SinCos((ofD * d) + (ofM * m) + (ofN * n) + (ofF * f));
            var scale = 1 - (0.002516 * t * Math.Abs(ofM));
            return (sin * scale, cos * scale);
        }

        // Venus, Jupiter and the earth's flattening.
        var venus = Angle(119.75, 131.849);
        var longitude = (3958 * Math.Sin(venus)) + (1962 * Math.Sin(mean - f)) + (318 * Math.Sin(Angle(53.09, 479264.290)));
        var latitude = (-2235 * Math.Sin(mean)) + (382 * Math.Sin(Angle(313.45, 481266.484)))
            + (350 * Math.Sin(venus) * Math.Cos(f)) + (127 * Math.Sin(mean - n)) - (115 * Math.Sin(mean + n));
        var metres = 0.0;
        foreach (var term in InPlane)
        {
            var (sin, cos) = Wave(term.D, term.M, term.N, term.F);
            longitude += term.Longitude * sin;
            metres += term.Distance * cos;
        }

        foreach (var term in OutOfPlane)
        {
            latitude += term.Latitude * Wave(term.D, term.M, term.N, term.F).Sin;
        }

        var place = Vector.Polar(
            mean + double.DegreesToRadians(longitude / 1e6), double.DegreesToRadians(latitude / 1e6),
            MeanDistanceKm + (metres / 1000));
        return Earth.FromEcliptic(place, t);
    }

    /// <summary>The part of the disc that is lit, from 0 to 1 (48.1).</summary>
    public static double LitFraction(DateTime utc)
    {
        var moon = At(utc);
        var sunlight = moon - Sun.At(utc);
        return (1 + (moon.Dot(sunlight) / (moon.Length * sunlight.Length))) / 2;
    }

    /// <summary>
    /// How much stronger an echo is than at the mean distance, in dB. By the radar equation it falls as the fourth power.
    /// </summary>
    public static double PathGain(double kilometres) => 40 * Math.Log10(MeanDistanceKm / kilometres);
}
