namespace DxNode.Engine.Propagation.Sky;

/// <summary>
/// The sun's apparent place, from the larger terms of VSOP87 for the earth (Meeus, chapter 25 and appendix III).
/// </summary>
public static class Sun
{
    private const double AstronomicalUnitKm = 149_597_870.7;
    private const double AberrationDegrees = 20.4898 / 3600;

    public static Body Body { get; } = new(At, 696_000);

    // Each term is a power of time, then amplitude in 1e-8, phase, and radians a millennium.
    private static ReadOnlySpan<double> Longitude =>
    [
        0, 175347046, 0, 0,             0, 3341656, 4.6692568, 6283.07585,  0, 34894, 4.6261, 12566.1517,
        0, 3497, 2.7441, 5753.3849,     0, 3418, 2.8289, 3.5231,            0, 3136, 3.6277, 77713.7715,
        0, 2676, 4.4181, 7860.4194,     0, 2343, 6.1352, 3930.2097,         0, 1324, 0.7425, 11506.7698,
        0, 1273, 2.0371, 529.691,       0, 1199, 1.1096, 1577.3435,         0, 990, 5.233, 5884.927,
        0, 902, 2.045, 26.298,          0, 857, 3.508, 398.149,             0, 780, 1.179, 5223.694,
        0, 753, 2.533, 5507.553,        0, 505, 4.583, 18849.228,           0, 492, 4.205, 775.523,
        0, 357, 2.92, 0.067,            0, 317, 5.849, 11790.629,           0, 284, 1.899, 796.298,
        0, 271, 0.315, 10977.079,       0, 243, 0.345, 5486.778,            0, 206, 4.806, 2544.314,
        0, 205, 1.869, 5573.143,        0, 202, 2.458, 6069.777,            0, 156, 0.833, 213.299,
        1, 628331966747, 0, 0,          1, 206059, 2.678235, 6283.07585,    1, 4303, 2.6351, 12566.1517,
        2, 52919, 0, 0,                 2, 8720, 1.0721, 6283.0758,
    ];

    private static ReadOnlySpan<double> Latitude =>
    [
        0, 280, 3.199, 84334.662,       0, 102, 5.422, 5507.553,            0, 80, 3.88, 5223.69,
    ];

    private static ReadOnlySpan<double> Distance =>
    [
        0, 100013989, 0, 0,             0, 1670700, 3.0984635, 6283.07585,  0, 13956, 3.05525, 12566.1517,
        1, 103019, 1.10749, 6283.07585,
    ];

    public static Vector At(DateTime utc)
    {
        var centuries = Earth.Centuries(utc);
        var units = Sum(Distance, centuries / 10);

        // The series give the earth as seen from the sun, so the direction is reversed.
        var longitude = Sum(Longitude, centuries / 10) + Math.PI - (double.DegreesToRadians(AberrationDegrees) / units);
        return Earth.FromEcliptic(Vector.Polar(longitude, -Sum(Latitude, centuries / 10), units * AstronomicalUnitKm), centuries);
    }

    private static double Sum(ReadOnlySpan<double> terms, double millennia)
    {
        var sum = 0.0;
        for (; terms is [var power, var amplitude, var phase, var rate, ..]; terms = terms[4..])
        {
            sum += Math.Pow(millennia, power) * amplitude * Math.Cos(phase + (rate * millennia));
        }

        return sum / 1e8;
    }
}
