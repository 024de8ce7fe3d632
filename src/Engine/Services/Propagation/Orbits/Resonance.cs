using static System.Math;

namespace DxNode.Engine.Propagation.Orbits;

/// <summary>
/// An orbit of a day, or an eccentric one of half a day, meets the same lumps of the earth's field on every turn. The model
/// integrates their effect in steps of twelve hours from the epoch (Hoots, Schumacher and Glover 2004, appendices A and B).
/// In Vallado's code this is dspace and the second part of dsinit.
/// </summary>
internal sealed class Resonance
{
    // In radians a minute, and in minutes.
    private const double EarthRate = 4.37526908801129966e-3;
    private const double Step = 720;

    private readonly Harmonic[] harmonics;
    private readonly int turnsPerDay;
    private readonly double sidereal;
    private readonly double perigee;
    private readonly double perigeeRate;
    private readonly double longitudeRate;
    private readonly State start;
    private State reached;

    private Resonance(Harmonic[] harmonics, int turnsPerDay, Elements orbit, Elements zonal, Elements pulled, double sidereal)
    {
        (this.harmonics, this.turnsPerDay, this.sidereal) = (harmonics, turnsPerDay, sidereal);
        (perigee, perigeeRate) = (orbit.Perigee, zonal.Perigee);
        longitudeRate = zonal.Anomaly + Offset(zonal, EarthRate) + pulled.Anomaly + Offset(pulled, 0) - orbit.Motion;
        reached = start = new State(0, orbit.Anomaly + Offset(orbit, sidereal), orbit.Motion);
    }

    /// <summary>Null for an orbit that is not resonant.</summary>
    public static Resonance? Of(Elements orbit, double inverseAxis, Elements zonal, Elements pulled, double sidereal)
    {
        double Degree(int degree) => 3 * orbit.Motion * orbit.Motion * Pow(inverseAxis, degree);

        // Periods of 20 to 30 hours, and of 11.3 to 12.7.
        return orbit switch
        {
            { Motion: > 0.0034906585 and < 0.0052359877 } => new(Daily(orbit, Degree), 1, orbit, zonal, pulled, sidereal),
            { Motion: >= 0.00826 and <= 0.00924, Eccentricity: >= 0.5 } =>
                new(HalfDaily(orbit, Degree), 2, orbit, zonal, pulled, sidereal),
            _ => null,
        };
    }

    /// <summary>Replaces the mean motion and anomaly. It carries on from the last call where it can.</summary>
    public Elements Apply(Elements mean, double t)
    {
        if (t * reached.Minute <= 0 || Abs(t) < Abs(reached.Minute))
        {
            reached = start;
        }

        while (Abs(t - reached.Minute) >= Step)
        {
            reached = Advance(reached, CopySign(Step, t));
        }

        var now = Advance(reached, t - reached.Minute);
        return mean with { Motion = now.Motion, Anomaly = now.Longitude - Offset(mean, sidereal + (EarthRate * t)) };
    }

    // The field's harmonics (3,1), (2,2) and (3,3).
    private static Harmonic[] Daily(Elements orbit, Func<int, double> degree)
    {
        var (sin, cos) = SinCos(orbit.Inclination);
        var e2 = Pow(orbit.Eccentricity, 2);
        var f311 = (0.9375 * sin * sin * (1 + (3 * cos))) - (0.75 * (1 + cos));
        return
        [
            new(degree(3) * 2.1460748e-6 * f311 * (1 + (2 * e2)), 0, 1, 0.13130908),
            new(2 * degree(2) * 1.7891679e-6 * 0.75 * Pow(1 + cos, 2) * Series(e2, 1, -2.5, 0.8125), 0, 2, 2 * 2.8843198),
            new(3 * degree(3) * 2.2123015e-7 * 1.875 * Pow(1 + cos, 3) * Series(e2, 1, -6, 6.60937), 0, 3, 3 * 0.37448087),
        ];
    }

    // Each amplitude is the field's coefficient, Kaula's inclination function, and a fit to his eccentricity function.
    private static Harmonic[] HalfDaily(Elements orbit, Func<int, double> degree)
    {
        var (sin, cos) = SinCos(orbit.Inclination);
        var (e, sin2) = (orbit.Eccentricity, sin * sin);
        double G(double limit, ReadOnlySpan<double> below, ReadOnlySpan<double> above) => Series(e, e <= limit ? below : above);

        var g201 = -0.306 - (0.44 * (e - 0.64));
        var g211 = G(0.65, [3.616, -13.247, 16.29], [-72.099, 331.819, -508.738, 266.724]);
        var g310 = G(0.65, [-19.302, 117.39, -228.419, 156.591], [-346.844, 1582.851, -2415.925, 1246.113]);
        var g322 = G(0.65, [-18.9068, 109.7927, -214.6334, 146.5816], [-342.585, 1554.908, -2366.899, 1215.972]);
        var g410 = G(0.65, [-41.122, 242.694, -471.094, 313.953], [-1052.797, 4758.686, -7193.992, 3651.957]);
        var g422 = G(0.65, [-146.407, 841.88, -1629.014, 1083.435], [-3581.69, 16178.11, -24462.77, 12422.52]);
        var g520 = e > 0.715
            ? Series(e, -5149.66, 29936.92, -54087.36, 31324.56)
            : G(0.65, [-532.114, 3017.977, -5740.032, 3708.276], [1464.74, -4664.75, 3763.64]);
        var g521 = G(0.6999999, [-822.71072, 4568.6173, -8491.4146, 5337.524], [-51752.104, 218913.95, -309468.16, 146349.42]);
        var g532 = G(0.6999999, [-853.666, 4690.25, -8624.77, 5341.4], [-40023.88, 170470.89, -242699.48, 115605.82]);
        var g533 = G(0.6999999, [-919.2277, 4988.61, -9064.77, 5542.21], [-37995.78, 161616.52, -229838.2, 109377.94]);

        var f220 = 0.75 * Pow(1 + cos, 2);
        var f522 = 9.84375 * sin * ((sin2 * Series(cos, 1, -2, -5)) + (Series(cos, -2, 4, 6) / 3));
        var f523 = sin * ((4.921875 * sin2 * Series(cos, -2, -4, 10)) + (6.5625 * Series(cos, 1, 2, -3)));
        var (q22, q32, q44) = (degree(2) * 1.7891679e-6, degree(3) * 3.7393792e-7, 2 * degree(4) * 7.3636953e-9);
        var (q52, q54) = (degree(5) * 1.1428639e-7, 2 * degree(5) * 2.1765803e-9);
        return
        [
            new(q22 * f220 * g201, 2, 1, 5.7686396),
            new(q22 * 1.5 * sin2 * g211, 0, 1, 5.7686396),
            new(q32 * 1.875 * sin * Series(cos, 1, -2, -3) * g310, 1, 1, 0.95240898),
            new(q32 * -1.875 * sin * Series(cos, 1, 2, -3) * g322, -1, 1, 0.95240898),
            new(q44 * 35 * sin2 * f220 * g410, 2, 2, 1.8014998),
            new(q44 * 39.375 * sin2 * sin2 * g422, 0, 2, 1.8014998),
            new(q52 * f522 * g520, 1, 1, 1.0508330),
            new(q52 * f523 * g532, -1, 1, 1.0508330),
            new(q54 * 29.53125 * sin * Series(cos, 2, -8, -12, 8, 10) * g521, 1, 2, 4.4108898),
            new(q54 * 29.53125 * sin * Series(cos, -2, -8, 12, 8, -10) * g533, -1, 2, 4.4108898),
        ];
    }

    private static double Series(double x, params ReadOnlySpan<double> coefficients) =>
        coefficients is [var first, .. var rest] ? first + (x * Series(x, rest)) : 0;

    // What the resonant longitude adds to the mean anomaly.
    private double Offset(Elements orbit, double earthAngle) =>
        (turnsPerDay * (orbit.Node - earthAngle)) + (turnsPerDay == 1 ? orbit.Perigee : 0);

    // One step of a Taylor series of the second order.
    private State Advance(State from, double minutes)
    {
        var (speed, push, slope) = (from.Motion + longitudeRate, 0.0, 0.0);
        foreach (var (amplitude, ofPerigee, ofLongitude, phase) in harmonics)
        {
            var (sin, cos) =
                SinCos((ofPerigee * (perigee + (perigeeRate * from.Minute))) + (ofLongitude * from.Longitude) - phase);
            push += amplitude * sin;
            slope += amplitude * ofLongitude * cos;
        }

        return new State(
            from.Minute + minutes,
            Series(minutes, from.Longitude, speed, push / 2),
            Series(minutes, from.Motion, push, slope * speed / 2));
    }

    private readonly record struct Harmonic(double Amplitude, int OfPerigee, int OfLongitude, double Phase);

    private readonly record struct State(double Minute, double Longitude, double Motion);
}
