using DxNode.Ax25.Streams;
using DxNode.Engine.Connections;

namespace DxNode.Appliance.Radio.Broadcasting;

/// <summary>Fills a port's UI frames with spots. No line is split, since a listener may miss any frame.</summary>
internal sealed class TextBroadcaster(Outbox outbox) : IRationedSender
{
    private SpotRoom room;

    // Taken for this burst, but too long for the frame before.
    private OutboxItem? held;

    public Urgency Waiting => outbox.Holds(Lane.Spot) ? Urgency.Bulk : Urgency.None;

    public void Allow(int bytes) => room = new SpotRoom(bytes, IsUnused: bytes > 0);

    public ReadOnlyMemory<byte> Pull(int size)
    {
        List<byte> frame = [];
        while ((held ??= Take()) is { Text: var line } && (frame.Count == 0 || frame.Count + line.Length < size))
        {
            frame.AddRange([.. line, (byte)'\r']);
            held = null;
        }

        return frame.ToArray();
    }

    private OutboxItem? Take()
    {
        if (!outbox.TryTake(Lane.Spot, room, out var item))
        {
            return null;
        }

        room = room.After(item);
        return item;
    }
}
