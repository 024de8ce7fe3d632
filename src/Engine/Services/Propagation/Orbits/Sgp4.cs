using DxNode.Engine.Propagation.Sky;
using static System.Math;

namespace DxNode.Engine.Propagation.Orbits;

/// <summary>
/// NORAD's orbit model, for which two-line elements are made. The equations and their symbols are those of Spacetrack Report
/// No. 3, as revised by Vallado and others in AIAA 2006-6753. Lengths are in earth radii and times in minutes.
/// In Vallado's code the constructor is initl and sgp4init, and <see cref="At"/> is sgp4.
/// </summary>
public sealed class Sgp4
{
    // WGS 72, to which the elements are fitted: the radius, the root of GM, and the zonal harmonics.
    private const double RadiusKm = 6378.135;
    private const double Ke = 0.07436691613317342;
    private const double J2 = 0.001082616;
    private const double J3 = -0.00000253881;
    private const double J4 = -0.00000165597;

    // From this period on, the sun and the moon count.
    private const double DeepSpacePeriod = 225;

    private readonly ElementSet set;
    private readonly Elements start;
    private readonly Elements rates;
    private readonly double eta;
    private readonly double c1;
    private readonly double c4;
    private readonly double nodeDrag;
    private readonly HigherDrag higher;
    private readonly LunarSolarTerms? lunarSolar;
    private readonly Resonance? resonance;

    public Sgp4(ElementSet set)
    {
        this.set = set;
        start = set.Elements with { Motion = BrouwerMotion(set.Elements) };
        rates = ZonalRates(start);
        var (n, e, a) = (start.Motion, start.Eccentricity, AxisOf(start.Motion));
        var (theta2, beta2) = (Pow(Cos(start.Inclination), 2), 1 - (e * e));

        // The atmosphere's density falls as a power of the height above s, which is lowered for a low perigee.
        var perigeeKm = ((a * (1 - e)) - 1) * RadiusKm;
        var sKm = Clamp(perigeeKm - 78, 20, 78);
        var xi = 1 / (a - 1 - (sKm / RadiusKm));
        eta = a * e * xi;
        var (eta2, eEta, psi2) = (eta * eta, e * eta, Abs(1 - (eta * eta)));
        var density = Pow((120 - sKm) / RadiusKm * xi, 4);
        var scale = density / Pow(psi2, 3.5);

        c1 = set.Drag * scale * n * ((a * (1 + (1.5 * eta2) + (eEta * (4 + eta2))))
            + (0.375 * J2 * xi / psi2 * ((3 * theta2) - 1) * (8 + (3 * eta2 * (8 + eta2)))));
        var oblateness = (3 * (1 - (3 * theta2)) * (1 - (2 * eEta) + (eta2 * (1.5 - (0.5 * eEta)))))
            + (0.75 * (1 - theta2) * ((2 * eta2) - (eEta * (1 + eta2))) * Cos(2 * start.Perigee));
        c4 = 2 * n * scale * a * beta2
            * ((eta * (2 + (0.5 * eta2))) + (e * (0.5 + (2 * eta2))) - (J2 * xi / (a * psi2) * oblateness));
        nodeDrag = -5.25 * J2 * n * Cos(start.Inclination) / (a * a * beta2) * c1;

        if (Tau / n >= DeepSpacePeriod)
        {
            lunarSolar = new LunarSolarTerms(start, set.Epoch);
            resonance = Resonance.Of(start, 1 / a, rates, lunarSolar.Rates, Earth.SiderealAngle(set.Epoch));
        }
        else if (perigeeKm >= 220)
        {
            var s = 1 + (sKm / RadiusKm);
            var d2 = 4 * a * xi * c1 * c1;
            var (isRound, c3) = (e <= 1e-4, -2 * density * xi * J3 / J2 * n * Sin(start.Inclination) / e);
            higher = new HigherDrag(
                C5: 2 * scale * a * beta2 * (1 + (2.75 * (eta2 + eEta)) + (eEta * eta2)),
                D2: d2,
                D3: d2 * xi * c1 / 3 * ((17 * a) + s),
                D4: d2 * xi * c1 / 6 * a * xi * ((221 * a) + (31 * s)) * c1,
                Perigee: isRound ? 0 : set.Drag * c3 * Cos(start.Perigee),
                Anomaly: isRound ? 0 : -2.0 / 3 * density * set.Drag / eEta);
        }
    }

    /// <summary>The position in the frame of the true equator and mean equinox, or null once the orbit has decayed.</summary>
    public Vector? At(DateTime utc)
    {
        var t = (utc - set.Epoch).TotalMinutes;
        var mean = Drift(start, rates, t);
        mean.Node += nodeDrag * t * t;
        if (lunarSolar is not null)
        {
            mean = Drift(mean, lunarSolar.Rates, t);
            mean = resonance?.Apply(mean, t) ?? mean;
        }

        var axis = ApplyDrag(ref mean, t);
        if (mean.Eccentricity is not (>= -0.001 and < 1))
        {
            return null;
        }

        mean.Eccentricity = Max(mean.Eccentricity, 1e-6);
        mean = lunarSolar?.Perturb(mean, t) ?? mean;
        var position = Osculate(mean, axis);
        return mean.Eccentricity is >= 0 and <= 1 && position.Length >= RadiusKm ? position : null;
    }

    // Kepler's third law.
    private static double AxisOf(double motion) => Pow(Ke / motion, 2.0 / 3);

    private static Elements Drift(Elements from, Elements rates, double t) => new(
        from.Motion,
        from.Eccentricity + (rates.Eccentricity * t),
        from.Inclination + (rates.Inclination * t),
        from.Node + (rates.Node * t),
        from.Perigee + (rates.Perigee * t),
        from.Anomaly + (rates.Anomaly * t));

    // The elements carry Kozai's mean motion, and the theory is Brouwer's.
    private static double BrouwerMotion(Elements kozai)
    {
        var k = 0.75 * J2 * ((3 * Pow(Cos(kozai.Inclination), 2)) - 1) / Pow(1 - Pow(kozai.Eccentricity, 2), 1.5);
        var a1 = AxisOf(kozai.Motion);
        var delta = k / (a1 * a1);
        var a0 = a1 * (1 - (delta / 3) - (delta * delta) - (134.0 / 81 * Pow(delta, 3)));
        return kozai.Motion / (1 + (k / (a0 * a0)));
    }

    // The steady turning that the earth's bulge causes.
    private static Elements ZonalRates(Elements orbit)
    {
        var (n, theta, beta2) = (orbit.Motion, Cos(orbit.Inclination), 1 - Pow(orbit.Eccentricity, 2));
        var (theta2, theta4, p2) = (theta * theta, Pow(theta, 4), Pow(AxisOf(n) * beta2, 2));
        var (first, second, fourth) = (1.5 * J2 * n / p2, 0.75 * J2 * J2 * n / (p2 * p2), -15.0 / 32 * J4 * n / (p2 * p2));
        return new Elements
        {
            Anomaly = n
                + (Sqrt(beta2) * ((first / 2 * ((3 * theta2) - 1)) + (second / 16 * (13 - (78 * theta2) + (137 * theta4))))),
            Perigee = (first / 2 * ((5 * theta2) - 1)) + (second / 16 * (7 - (114 * theta2) + (395 * theta4)))
                + (fourth * (3 - (36 * theta2) + (49 * theta4))),
            Node = theta * (-first + (second / 2 * (4 - (19 * theta2))) + (2 * fourth * (3 - (7 * theta2)))),
        };
    }

    // Adds the long-period terms of J3, solves Kepler's equation, and adds the short-period terms of J2.
    private static Vector Osculate(Elements mean, double a)
    {
        var (sinI, theta) = SinCos(mean.Inclination);
        var e = mean.Eccentricity;
        var pear = -J3 / J2 * sinI / (a * (1 - (e * e)));
        var (ax, ay) = (e * Cos(mean.Perigee), (e * Sin(mean.Perigee)) + (pear / 2));
        var argument = (mean.Anomaly + mean.Perigee + (pear / 4 * ax * (3 + (5 * theta)) / Max(1 + theta, 1.5e-12))) % Tau;

        var (w, step) = (argument, 1.0);
        for (var round = 0; round < 20 && Abs(step) > 1e-12; round++)
        {
            step = (argument - (ay * Cos(w)) + (ax * Sin(w)) - w) / (1 - (ax * Cos(w)) - (ay * Sin(w)));
            w += Clamp(step, -0.95, 0.95);
        }

        var (eCos, eSin) = ((ax * Cos(w)) + (ay * Sin(w)), (ax * Sin(w)) - (ay * Cos(w)));
        var beta = Sqrt(1 - (ax * ax) - (ay * ay));
        var u = Atan2(Sin(w) - ay - (ax * eSin / (1 + beta)), Cos(w) - ax + (ay * eSin / (1 + beta)));
        var (sin2U, cos2U) = SinCos(2 * u);
        var p = a * beta * beta;
        var k = J2 / 2 / (p * p);
        var radius = (a * (1 - eCos) * (1 - (1.5 * k * beta * ((3 * theta * theta) - 1)))) + (k * p / 2 * sinI * sinI * cos2U);
        return Vector.Polar(u - (k / 4 * ((7 * theta * theta) - 1) * sin2U), 0, radius * RadiusKm)
            .AboutX(mean.Inclination + (1.5 * k * theta * sinI * cos2U))
            .AboutZ(mean.Node + (1.5 * k * theta * sin2U));
    }

    /// <returns>The semi-major axis.</returns>
    private double ApplyDrag(ref Elements mean, double t)
    {
        var (c5, d2, d3, d4, perigeeDrag, anomalyDrag) = higher;
        var shift = (perigeeDrag * t)
            + (anomalyDrag * (Pow(1 + (eta * Cos(mean.Anomaly)), 3) - Pow(1 + (eta * Cos(start.Anomaly)), 3)));
        mean.Anomaly += shift;
        mean.Perigee -= shift;
        mean.Eccentricity -= set.Drag * ((c4 * t) + (c5 * (Sin(mean.Anomaly) - Sin(start.Anomaly))));

        var lead = 1.5 * c1 * t * t;
        if (higher != default)
        {
            var c1Squared = c1 * c1;
            lead += ((d2 + (2 * c1Squared)) * Pow(t, 3)) + (((3 * d3) + (c1 * ((12 * d2) + (10 * c1Squared)))) / 4 * Pow(t, 4))
                + (((3 * d4) + (12 * c1 * d3) + (6 * d2 * d2) + (15 * c1Squared * ((2 * d2) + c1Squared))) / 5 * Pow(t, 5));
        }

        mean.Anomaly += start.Motion * lead;

        // Past its root the square would grow again, and lift a satellite that has come down.
        return AxisOf(mean.Motion) * Pow(Max(0, 1 - (t * (c1 + (t * (d2 + (t * (d3 + (t * d4)))))))), 2);
    }

    /// <summary>The drag terms that the model leaves out for a deep-space orbit and for a very low perigee.</summary>
    private readonly record struct HigherDrag(double C5, double D2, double D3, double D4, double Perigee, double Anomaly);
}
