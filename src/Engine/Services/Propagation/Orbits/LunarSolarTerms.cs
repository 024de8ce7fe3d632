using DxNode.Engine.Propagation.Sky;
using static System.Math;

namespace DxNode.Engine.Propagation.Orbits;

/// <summary>
/// The pull of the sun and the moon on a deep-space orbit: a steady drift, and terms that follow each body round its own orbit.
/// The symbols are those of Hoots, Schumacher and Glover, History of Analytical Orbit Modeling (2004), appendix A.
/// In Vallado's code this is dscom, dpper and the first part of dsinit.
/// </summary>
internal sealed class LunarSolarTerms
{
    private const double SinObliquity = 0.39785416;
    private const double CosObliquity = 0.91744867;

    // Nearer to the equator than these, the node is ill defined.
    private const double LeastInclinationForDrift = 0.052359877;
    private const double LeastInclinationForPeriodics = 0.2;

    private readonly Pull[] pulls;

    public LunarSolarTerms(Elements orbit, DateTime epoch)
    {
        // The model counts days from 1900 January 0.5, and has its own fixed orbit for the sun.
        var day = (epoch - new DateTime(1899, 12, 31, 12, 0, 0)).TotalDays;
        var sun = new Elements(
            1.19459e-5, 0.01675, Atan2(SinObliquity, CosObliquity), 0, Atan2(-0.98088458, 0.1945905),
            6.2565837 + (0.017201977 * day));
        pulls = [new Pull(orbit, sun, 2.9864797e-6), new Pull(orbit, MoonOn(day), 4.7968065e-7)];

        var drift = pulls[0].Drift + pulls[1].Drift;
        var node = Sin(orbit.Inclination) < Sin(LeastInclinationForDrift) ? 0 : drift.NodeSinI / Sin(orbit.Inclination);
        Rates = new Elements(
            0, drift.Eccentricity, drift.Inclination, node, drift.Apse - (node * Cos(orbit.Inclination)), drift.Anomaly);
    }

    /// <summary>The drift of each element in a minute.</summary>
    public Elements Rates { get; }

    /// <summary>Adds the periodic terms at <paramref name="t"/> minutes from the epoch.</summary>
    public Elements Perturb(Elements mean, double t)
    {
        var change = pulls[0].Periodic(t) + pulls[1].Periodic(t);
        var inclination = mean.Inclination + change.Inclination;
        var (sinI, cosI) = SinCos(inclination);
        var (node, turn, apse) = (mean.Node % Tau, change.NodeSinI / sinI, change.Apse);
        if (inclination < LeastInclinationForPeriodics)
        {
            // Lyddane's form moves the orbit's pole instead of its node.
            turn = Atan2(change.NodeSinI, sinI + (change.Inclination * cosI));
            apse -= change.Inclination * node * sinI;
        }

        var flip = inclination < 0 ? PI : 0;
        return new Elements(
            mean.Motion, mean.Eccentricity + change.Eccentricity, Abs(inclination), node + turn + flip,
            mean.Perigee + apse - (turn * cosI) - flip, mean.Anomaly + change.Anomaly);
    }

    // The moon's orbit, referred to the equator.
    private static Elements MoonOn(double day)
    {
        var eclipticNode = 4.5236020 - (9.2422029e-4 * day);
        var (sin, cos) = SinCos(eclipticNode);
        var inclination = Acos(0.91375164 - (0.03568096 * cos));
        var node = Asin(0.089683511 * sin / Sin(inclination));
        var perigee = 5.8351514 + (0.0019443680 * day);
        var toEcliptic = Atan2(SinObliquity * sin / Sin(inclination), (Cos(node) * cos) + (CosObliquity * Sin(node) * sin));
        return new Elements(
            1.5835218e-4, 0.05490, inclination, node, perigee + toEcliptic - eclipticNode,
            4.7199672 + (0.22997150 * day) - perigee);
    }

    /// <param name="NodeSinI">The node's change times the sine of the inclination.</param>
    /// <param name="Apse">The perigee's change, plus the node's times the cosine of the inclination.</param>
    private readonly record struct Change(double Eccentricity, double Inclination, double Anomaly, double Apse, double NodeSinI)
    {
        public static Change operator +(Change a, Change b) => new(
            a.Eccentricity + b.Eccentricity, a.Inclination + b.Inclination, a.Anomaly + b.Anomaly, a.Apse + b.Apse,
            a.NodeSinI + b.NodeSinI);

        public static Change operator *(Change a, double k) =>
            new(a.Eccentricity * k, a.Inclination * k, a.Anomaly * k, a.Apse * k, a.NodeSinI * k);
    }

    /// <summary>What one body does to the orbit.</summary>
    private sealed class Pull
    {
        private readonly Elements body;
        private readonly Change ofF2;
        private readonly Change ofF3;
        private readonly Change ofSine;

        public Pull(Elements orbit, Elements body, double strength)
        {
            this.body = body;
            var (e, e2) = (orbit.Eccentricity, Pow(orbit.Eccentricity, 2));
            var (s, beta) = (strength / orbit.Motion, Sqrt(1 - e2));

            // Directions to the body's perigee and to a quarter turn past it, with X at the satellite's perigee and Z at its
            // pole.
            Vector Toward(double angle) => Vector.Polar(body.Perigee + angle, 0, 1).AboutX(body.Inclination)
                .AboutZ(body.Node - orbit.Node).AboutX(-orbit.Inclination).AboutZ(-orbit.Perigee);

            // The paper's Z terms are this form for the pairs (p, p), (p, q) with (q, p), and (q, q).
            Change Form(Vector a, Vector b)
            {
                var z3 = (12 * a.X * b.X) - (3 * a.Y * b.Y);
                var z = (6 * ((a.X * b.X) + (a.Y * b.Y))) + ((1 + e2) * z3);
                var (along, across) = ((6 + (24 * e2)) * a.X * b.Z, (6 - (6 * e2)) * a.Y * b.Z);
                var (sinW, cosW) = SinCos(orbit.Perigee);
                return new Change(
                    -15 * e * s * beta * a.X * b.Y,
                    s / (2 * beta) * ((along * cosW) - (across * sinW)),
                    -s * z,
                    s * beta * z3,
                    s / (2 * beta) * ((along * sinW) + (across * cosW)));
            }

            var (p, q) = (Toward(0), Toward(PI / 2));
            var constant = new Change(0, 0, s * (14 + (6 * e2)), -6 * s * beta, 0);
            Drift = (Form(p, p) + Form(q, q) + constant) * body.Motion;
            ofF2 = (Form(p, q) + Form(q, p)) * 2;
            ofF3 = (Form(q, q) + (Form(p, p) * -1)) * 2;
            ofSine = constant * (3 * body.Eccentricity);
        }

        public Change Drift { get; }

        public Change Periodic(double t)
        {
            // F2 and F3 are functions of the body's true anomaly, here to the first order of its eccentricity.
            var mean = body.Anomaly + (body.Motion * t);
            var (sin, cos) = SinCos(mean + (2 * body.Eccentricity * Sin(mean)));
            return (ofF2 * ((sin * sin / 2) - 0.25)) + (ofF3 * (-sin * cos / 2)) + (ofSine * sin);
        }
    }
}
