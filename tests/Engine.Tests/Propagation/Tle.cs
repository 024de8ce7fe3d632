using DxNode.Engine.Propagation.Orbits;

namespace DxNode.Engine.Tests.Propagation;

/// <summary>Writes two-line elements for an orbit that a test makes up.</summary>
internal sealed record Tle(string Name, int Number, double Inclination, double Eccentricity, double RevolutionsPerDay)
{
    public static Tle Low { get; } = new("AO-07", 7530, 101.99, 0.0012, 12.5369);

    public static Tle Station { get; } = new("ISS (ZARYA)", 25544, 51.63, 0.0004, 15.4951) { Drag = " 25000-3" };

    public static Tle Molniya { get; } = new("MOLNIYA 1", 25485, 63.4, 0.72, 2.0061);

    public static Tle Geostationary { get; } = new("QO-100", 43700, 0.02, 0.0001, 1.0027) { Angles = (20, 270, 5) };

    /// <summary>The year and its day.</summary>
    public double Epoch { get; init; } = 26354.5;

    public string Drag { get; init; } = " 10000-4";

    public (double Node, double Perigee, double Anomaly) Angles { get; init; } = (20, 270, 185);

    public string First => Summed($"1 {Number:00000}U 98067A   {Epoch:00000.00000000}  .00000000  00000-0 {Drag} 0  999");

    public string Second => Summed(
        $"2 {Number:00000} {Inclination,8:0.0000} {Angles.Node,8:0.0000} {Eccentricity * 1e7:0000000} {Angles.Perigee,8:0.0000}"
        + $" {Angles.Anomaly,8:0.0000} {RevolutionsPerDay,11:0.00000000} 1234");

    public ElementSet Set => new(Name, First, Second);

    public static string Summed(string line) =>
        line + ((line.Where(char.IsDigit).Sum(digit => digit - '0') + line.Count('-')) % 10);

    public override string ToString() => $"{Name}\n{First}\n{Second}\n";
}
