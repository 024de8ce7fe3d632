using System.Globalization;
using DxNode.Engine.Text;

namespace DxNode.Engine.Propagation.Orbits;

/// <summary>One satellite's Orbit Mean-Elements Message (CCSDS 502.0), by its keywords in capitals.</summary>
/// <param name="Line">Where it starts in its file.</param>
internal sealed record OmmRecord(int Line, Dictionary<string, string> Fields)
{
    private static readonly string[] EpochForms =
        ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd HH:mmK"];

    public string Name => this["OBJECT_NAME"] is [_, ..] name ? name : this["NORAD_CAT_ID"];

    private string this[string keyword] => Fields.GetValueOrDefault(keyword, "");

    /// <summary>Writes the elements as two lines, which is how they are stored. That rounds off the last digits.</summary>
    /// <exception cref="RefusalException">A value is missing or impossible.</exception>
    public ElementSet ToSet(string name)
    {
        if (this["MEAN_ELEMENT_THEORY"].ToUpperInvariant() is not ("" or "SGP4" or "SGP/SGP4") || this["EPHEMERIS_TYPE"] == "4")
        {
            throw new RefusalException("these elements are not for the SGP4 model");
        }

        var written = this["NORAD_CAT_ID"];
        var number = CatalogueNumber.Normal(written is [.. var whole, '.' or ',', '0'] ? whole : written);
        if (number.Length < 5 || !char.IsAsciiLetterOrDigit(number[0]) || !UserText.TryNumber(number.AsSpan(1), out _))
        {
            throw Fault("NORAD_CAT_ID", "a catalogue number");
        }

        if (!DateTime.TryParseExact(
            this["EPOCH"].Replace('/', '-'), EpochForms, CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal, out var epoch) || epoch.Year is < 1957 or > 2056)
        {
            throw Fault("EPOCH", "a time such as 2026-12-20T12:00:00");
        }

        var (columns, day) = (number.Length == 5 ? number : "00000", epoch.DayOfYear + epoch.TimeOfDay.TotalDays);
        string Angle(string keyword, int most = 360) => $"{Number(keyword, 0, most),8:0.0000}";

        var first = $"1 {columns}U          {epoch:yy}{day:000.00000000}  .00000000  00000-0"
            + $" {Drag(Number("BSTAR", -99, 99))} 0  999";
        var second = $"2 {columns} {Angle("INCLINATION", 180)} {Angle("RA_OF_ASC_NODE")}"
            + $" {Number("ECCENTRICITY", 0, 0.9999) * 1e7:0000000} {Angle("ARG_OF_PERICENTER")} {Angle("MEAN_ANOMALY")}"
            + $" {Number("MEAN_MOTION", 0.01, 18),11:0.00000000}    0";
        return new ElementSet(name, first + ElementSet.Checksum(first), second + ElementSet.Checksum(second)) { Number = number };
    }

    // Five digits behind an implied point, and a power of ten: -12345-3 is -0.12345e-3.
    private static string Drag(double value)
    {
        var parts = $"{Math.Abs(value):0.0000e0}".Split('e');
        var power = int.Parse(parts[1]) + 1;
        return value == 0 || power < -9 ? " 00000+0" : $"{(value < 0 ? '-' : ' ')}{parts[0].Replace(".", "")}{power:+0;-0}";
    }

    // A spreadsheet may have written a decimal comma, and KVN may name the unit in square brackets.
    private double Number(string keyword, double least, double most) =>
        double.TryParse(
            this[keyword].Split('[')[0].Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && value >= least && value <= most
            ? value + 0
            : throw Fault(keyword, $"a number from {least} to {most}");

    private RefusalException Fault(string keyword, string wanted) => new(this[keyword].Length == 0
        ? $"{keyword} is missing"
        : $"{keyword} is '{UserText.Excerpt(this[keyword])}', which is not {wanted}");
}
