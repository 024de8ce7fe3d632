using System.Text;
using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;

namespace DxNode.Engine.Spots;

/// <summary>A spot in two objects and not nine, without its address. A text becomes a string when it is asked for.</summary>
internal sealed class CompactSpot(long id, Spot spot) : IStoredSpot
{
    // No text of a spot has a control character.
    private const char Separator = '\n';

    private readonly int dxPlace = SpotRow.Pack(spot.Dx.Whereabouts);
    private readonly int spotterPlace = SpotRow.Pack(spot.Spotter.Whereabouts);
    private readonly bool isLocalOnly = spot.IsLocalOnly;
    private readonly byte[] texts = Encoding.UTF8.GetBytes(string.Join(
        Separator, spot.Dx.Call, spot.Spotter.Call, spot.Origin, spot.Channel,
        spot.Dx.Whereabouts.State, spot.Spotter.Whereabouts.State, spot.Comment));

    public long Id => id;

    public DateTime Time { get; } = spot.Time;

    public Frequency Frequency { get; } = spot.Frequency;

    public Modes Mode { get; } = spot.Mode;

    public string Text => TextAt(6);

    public string CallOf(Party party) => TextAt(party switch { Party.Call => 0, Party.By => 1, Party.Origin => 2, _ => 3 });

    public Whereabouts WhereaboutsOf(Party party) =>
        party == Party.Call ? SpotRow.Unpack(dxPlace, TextAt(4)) : SpotRow.Unpack(spotterPlace, TextAt(5));

    public Spot Materialize() => new(Frequency, StationOf(Party.Call), StationOf(Party.By), Time, Text, CallOf(Party.Origin))
    {
        Channel = CallOf(Party.Channel),
        IsLocalOnly = isLocalOnly,
        Mode = Mode,
    };

    private Station StationOf(Party party) => new(CallOf(party), WhereaboutsOf(party));

    private string TextAt(int place)
    {
        var rest = texts.AsSpan();
        for (; place > 0; place--)
        {
            rest = rest[(rest.IndexOf((byte)Separator) + 1)..];
        }

        return Encoding.UTF8.GetString(rest.IndexOf((byte)Separator) is >= 0 and var end ? rest[..end] : rest);
    }
}
