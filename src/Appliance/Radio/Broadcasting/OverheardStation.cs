using DxNode.Ax25.Frames;
using DxNode.Engine.Packing;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Radio.Broadcasting;

/// <summary>A station whose spots have been heard, and how well.</summary>
internal sealed class OverheardStation(Address call)
{
    public Address Call => call;

    public TimeSpan LastHeard { get; set; }

    public long TextSpots { get; set; }

    public long PackedSpots { get; set; }

    /// <summary>Null until it has sent a packed frame.</summary>
    public BroadcastUnpacker? Unpacker { get; set; }

    /// <summary>Text frames have no numbers, so only a packed broadcast shows what was missed.</summary>
    public string Describe()
    {
        List<string> parts = TextSpots > 0 ? [$"{Plural.Of(TextSpots, "spot")} in text"] : [];
        if (Unpacker is { Heard: var heard, Rebuilt: var rebuilt, Missed: var missed } && heard + rebuilt + missed > 0)
        {
            var percent = 100 * (heard + rebuilt) / (heard + rebuilt + missed);
            parts.Add($"{Plural.Of(PackedSpots, "packed spot")}, {percent}% of frames "
                + $"({heard} heard, {rebuilt} rebuilt, {missed} missed)");
        }

        if (Unpacker is { Unreadable: > 0 and var unreadable })
        {
            parts.Add($"{Plural.Of(unreadable, "frame")} in a later packed format");
        }

        return $"{call}: {(parts.Count > 0 ? string.Join("; ", parts) : "no spots yet")}";
    }
}
