using DxNode.Engine.Geography;
using DxNode.Engine.Propagation.Sky;
using static System.Math;

namespace DxNode.Engine.Propagation.Ionosphere;

/// <summary>A signal as it arrives.</summary>
/// <param name="Fades">A second mode is within 2 dB of it.</param>
/// <param name="IsNoisy">It is less than 6 dB above the noise of a quiet rural site.</param>
public readonly record struct Signal(double Dbm, bool Fades, bool IsNoisy);

/// <summary>The loss of F-layer hops at one hour, between isotropic antennas.</summary>
public sealed class SkyWave
{
    public const int PowerDbw = 20;
    public const int SensitivityDbm = -123;

    // Distances from the earth's centre: the ground, the F layer as a mirror, and the layer that absorbs.
    private const double GroundKm = Position.EarthRadiusKm;
    private const double MirrorKm = GroundKm + 320;
    private const double AbsorberKm = GroundKm + 100;

    private const int DbmPerDbw = 30;
    private const double LowestElevationDegrees = 10;
    private const double GyroMhz = 1.2;
    private const double LightKmPerMs = 299.792458;

    // ITU-R P.533: each reflection from the ground, and what no other term covers.
    private const double GroundLossDb = 2;
    private const double OtherLossDb = 8.7;

    private readonly Mode[] modes;

    public SkyWave(Circuit circuit, DateTime utc, double sunspots)
    {
        Muf = Minimuf.Of(circuit, utc, sunspots);
        var sun = Sun.At(utc);
        double SunElevation(double fraction) => Earth.LookAt(sun, circuit.At(fraction), utc).Elevation;

        // The absorption index of Laitinen and Haydon, with the floor that ITS gave it for the night.
        double Index(double fraction) => Max(
            0.1,
            (1 + (0.0037 * sunspots)) * Pow(Max(0, Cos(double.DegreesToRadians(0.881 * (90 - SunElevation(fraction))))), 1.3));

        MidpointSun = SunElevation(0.5);

        // Three modes: the fewest hops that leave the ground steeply enough, and one and two more.
        var fewest = Enumerable.Range(1, 100).First(
            hops => Elevation(circuit.Arc / hops) >= double.DegreesToRadians(LowestElevationDegrees));
        modes =
        [
            .. Enumerable.Range(fewest, 3).Select(hops =>
                new Mode(hops, circuit.Arc / hops, Enumerable.Range(0, hops).Sum(hop => Index((hop + 0.5) / hops)))),
        ];
    }

    /// <summary>In MHz.</summary>
    public double Muf { get; }

    /// <summary>The sun's elevation halfway, in degrees.</summary>
    public double MidpointSun { get; }

    public double DelayMilliseconds => modes[0].Kilometres / LightKmPerMs;

    /// <summary>Null above the MUF, or if the signal is too weak for the receiver.</summary>
    public Signal? On(double mhz)
    {
        // More hops are steeper, so by the secant law they have a lower MUF.
        var levels = modes.Where(mode => mhz * modes[0].Secant(MirrorKm) <= Muf * mode.Secant(MirrorKm))
            .Select(mode => PowerDbw + DbmPerDbw - mode.LossDb(mhz)).OrderDescending().ToList();

        return levels is [>= SensitivityDbm and var best, ..]
            ? new Signal(best, levels.Count > 1 && best - levels[1] < 2, best < NoiseDbm(mhz) + 6)
            : null;
    }

    // Thermal noise of -174 dBm/Hz in 2.5 kHz, and the man-made noise of a quiet rural site by ITU-R P.372.
    private static double NoiseDbm(double mhz) => -174 + 34 + 53.6 - (28.6 * Log10(mhz));

    // The angle at which a ray leaves the ground to meet the mirror halfway along a hop.
    private static double Elevation(double hopArc) => Atan2(Cos(hopArc / 2) - (GroundKm / MirrorKm), Sin(hopArc / 2));

    private sealed record Mode(int Hops, double HopArc, double AbsorptionIndex)
    {
        /// <summary>Along the ray.</summary>
        public double Kilometres => 2 * Hops * double.Hypot(MirrorKm * Sin(HopArc / 2), (MirrorKm * Cos(HopArc / 2)) - GroundKm);

        /// <summary>Of the angle at which the ray meets a layer.</summary>
        public double Secant(double layerKm) => 1 / Cos(Asin(GroundKm * Cos(Elevation(HopArc)) / layerKm));

        public double LossDb(double mhz) => FreeSpaceDb(mhz) + (GroundLossDb * (Hops - 1)) + OtherLossDb + AbsorptionDb(mhz);

        // Friis's formula, for MHz and km.
        private double FreeSpaceDb(double mhz) => 32.45 + (20 * Log10(mhz * Kilometres));

        // Lucas and Haydon's fit, as in ITS's prediction programs. The index is summed over the hops.
        private double AbsorptionDb(double mhz) =>
            677.2 * Secant(AbsorberKm) * AbsorptionIndex / (Pow(mhz + GyroMhz, 1.98) + 10.2);
    }
}
