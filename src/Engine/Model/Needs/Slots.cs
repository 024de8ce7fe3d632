using DxNode.Engine.Bands;

namespace DxNode.Engine.Needs;

/// <summary>
/// What a country can be worked on, a bit for each: at all, in three groups of modes, and on each band. The bits are stored and
/// cross links, so the bands are ADIF's and not those of the sysop's table.
/// </summary>
internal static class Slots
{
    public const int Count = 32;

    public const uint Country = 1 << 0;
    public const uint Cw = 1 << 1;
    public const uint Phone = 1 << 2;
    public const uint Data = 1 << 3;
    public const uint AllModes = Cw | Phone | Data;
    public const uint AllBands = ~(Country | AllModes);

    private const int FirstBand = 4;

    // In kHz. 630m takes in ADIF's 560m, and 4mm all above it.
    private static readonly (string Name, long Low, long High)[] Bands =
    [
        ("2190m", 135, 138), ("630m", 472, 525), ("160m", 1800, 2000), ("80m", 3500, 4000), ("60m", 5060, 5450),
        ("40m", 7000, 7400), ("30m", 10_100, 10_150), ("20m", 14_000, 14_350), ("17m", 18_068, 18_168),
        ("15m", 21_000, 21_450), ("12m", 24_890, 24_990), ("10m", 28_000, 29_700), ("8m", 40_000, 45_000),
        ("6m", 50_000, 54_000), ("5m", 54_001, 69_900), ("4m", 70_000, 71_000), ("2m", 144_000, 148_000),
        ("1.25m", 220_000, 225_000), ("70cm", 420_000, 450_000), ("33cm", 902_000, 928_000), ("23cm", 1_240_000, 1_325_000),
        ("13cm", 2_300_000, 2_450_000), ("9cm", 3_300_000, 3_500_000), ("6cm", 5_650_000, 5_925_000),
        ("3cm", 10_000_000, 10_500_000), ("1.25cm", 24_000_000, 24_250_000), ("6mm", 47_000_000, 47_200_000),
        ("4mm", 75_500_000, 7_500_000_000),
    ];

    private static readonly string[] Names = ["", "cw", "phone", "data", .. Bands.Select(band => band.Name)];

    private static readonly Dictionary<string, uint> BandsByName = Bands.Index()
        .SelectMany(band => BandTable.NamesOf(band.Item.Name), (band, name) => (name, Bit: 1u << (FirstBand + band.Index)))
        .Concat(from name in (string[])["2.5mm", "2mm", "1mm", "submm"] select (name, Bit: 1u << (Count - 1)))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>0 for a frequency in no band.</summary>
    public static uint BandOf(Frequency frequency)
    {
        var kilohertz = frequency.WholeKilohertz;
        for (var at = 0; at < Bands.Length && kilohertz >= Bands[at].Low; at++)
        {
            if (kilohertz <= Bands[at].High)
            {
                return 1u << (FirstBand + at);
            }
        }

        return 0;
    }

    /// <summary>0 for a name of no band.</summary>
    public static uint BandNamed(string name) => BandsByName.GetValueOrDefault(name);

    /// <summary>The group of a mode, as DXCC counts them. 0 if it is not known.</summary>
    public static uint GroupOf(Modes mode) => mode is Modes.None or Modes.Beacon ? 0
        : mode == Modes.Cw ? Cw
        : (mode & (Modes.Ssb | Modes.Am | Modes.Fm)) != 0 ? Phone
        : Data;

    /// <summary>The modes and then the bands of a set.</summary>
    public static IEnumerable<string> NamesOf(uint slots) => Names.Where((_, bit) => bit > 0 && (slots & (1u << bit)) != 0);
}
