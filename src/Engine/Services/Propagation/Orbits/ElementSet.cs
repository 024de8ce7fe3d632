using System.Globalization;
using DxNode.Engine.Text;

namespace DxNode.Engine.Propagation.Orbits;

/// <summary>An orbit's shape and the satellite's place in it. Angles are in radians, and motion in radians a minute.</summary>
internal record struct Elements(
    double Motion, double Eccentricity, double Inclination, double Node, double Perigee, double Anomaly);

/// <summary>One satellite's two-line elements, in NORAD's fixed columns.</summary>
public sealed class ElementSet
{
    public const int LineLength = 69;

    /// <exception cref="RefusalException">The lines are damaged, or are not of one orbit.</exception>
    public ElementSet(string name, string first, string second)
    {
        (Name, First, Second) = (name, Checked(first, 1), Checked(second, 2));
        Number = first[2..7].Replace(' ', '0');
        if (Number != second[2..7].Replace(' ', '0'))
        {
            throw new RefusalException("the two lines are of different satellites");
        }

        // The two-digit year counts from the first Sputnik.
        var year = (int)Field(first[18..20], "year", 0, 99);
        Epoch = new DateTime(year + (year < 57 ? 2000 : 1900), 1, 1, 0, 0, 0, DateTimeKind.Utc)
            .AddDays(Field(first[20..32], "day", 0, 367) - 1);
        Drag = Field($"{first[53]}.{first[54..59].Replace(' ', '0')}e{first[59..61].Replace(' ', '0')}", "drag term", -100, 100);
        Elements = new Elements(
            Field(second[52..63], "mean motion", 0.01, 18) * Math.Tau / 1440,
            Field("." + second[26..33].Replace(' ', '0'), "eccentricity", 0, 0.9999),
            double.DegreesToRadians(Field(second[8..16], "inclination", 0, 180)),
            double.DegreesToRadians(Field(second[17..25], "right ascension", 0, 360)),
            double.DegreesToRadians(Field(second[34..42], "argument of perigee", 0, 360)),
            double.DegreesToRadians(Field(second[43..51], "mean anomaly", 0, 360)));
    }

    public string Name { get; }

    public string First { get; }

    public string Second { get; }

    /// <summary>The catalogue number, which from 100,000 to 339,999 starts with a letter.</summary>
    public string Number { get; internal init; }

    public DateTime Epoch { get; }

    /// <summary>B*, in inverse earth radii.</summary>
    internal double Drag { get; }

    internal Elements Elements { get; }

    /// <summary>A line's last digit is the sum of the others, a minus sign counting as 1.</summary>
    internal static int Checksum(string line) =>
        line.Sum(character => char.IsAsciiDigit(character) ? character - '0' : character == '-' ? 1 : 0) % 10;

    private static string Checked(string line, int which)
    {
        if (line.Length != LineLength)
        {
            throw new RefusalException($"line {which} has {line.Length} characters, not {LineLength}");
        }

        return Checksum(line[..^1]) == line[^1] - '0' ? line : throw new RefusalException($"line {which} fails its checksum");
    }

    private static double Field(string text, string what, double least, double most) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
            ? value
            : throw new RefusalException($"the {what} is not a number from {least} to {most}");
}
