using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;

namespace DxNode.Engine.Spots;

/// <summary>What the index knows of a spot. The numbers are stored.</summary>
internal enum IndexField
{
    Dx = 0,
    Spotter = 1,
    Origin = 2,
    Channel = 3,
    DxPlace = 4,
    SpotterPlace = 5,
    Frequency = 6,
    Mode = 7,
    Comment = 8,
}

/// <summary>
/// One value of a field, dressed as a spot so that a condition on that field can test it. Values are text, and numbers are
/// padded so that they sort.
/// </summary>
internal sealed class IndexValue : IFilterable
{
    private const int PlaceDigits = 10;

    public string Text { get; set; } = "";

    public Frequency Frequency => new(long.Parse(Text));

    public Modes Mode => (Modes)int.Parse(Text);

    public static string Of(IndexField field, IFilterable spot) => field switch
    {
        IndexField.Dx => spot.CallOf(Party.Call),
        IndexField.Spotter => spot.CallOf(Party.By),
        IndexField.Origin => spot.CallOf(Party.Origin),
        IndexField.Channel => spot.CallOf(Party.Channel),
        IndexField.DxPlace => Of(spot.WhereaboutsOf(Party.Call)),
        IndexField.SpotterPlace => Of(spot.WhereaboutsOf(Party.By)),
        IndexField.Frequency => Of(spot.Frequency),
        IndexField.Mode => $"{(int)spot.Mode}",
        _ => spot.Text,
    };

    public static string Of(Frequency frequency) => $"{frequency.Hertz:D17}";

    /// <summary>The country comes first, so that its places lie together.</summary>
    public static string StartOfCountry(int country) => Of(new Whereabouts(country, 0, 0, ""));

    private static string Of(Whereabouts place) => SpotRow.Pack(place).ToString($"D{PlaceDigits}") + place.State;

    public string CallOf(Party party) => Text;

    public Whereabouts WhereaboutsOf(Party party) => SpotRow.Unpack(int.Parse(Text.AsSpan(0, PlaceDigits)), Text[PlaceDigits..]);
}
