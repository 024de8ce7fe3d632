namespace DxNode.Engine.Connections;

/// <summary>Lines as they are, each ended by a CR as is usual on packet radio.</summary>
internal sealed class TextCodec(Connection connection) : IStreamCodec
{
    public EncodedItems? Encode(Lane last, SpotRoom room) => connection.Outbox.TryTake(last, room, out var item)
        ? new EncodedItems(item.Lane, item.EndsLine ? [.. item.Text, (byte)'\r'] : item.Text, [item])
        : null;

    public void Decode(ReadOnlySpan<byte> bytes) => connection.Receive(bytes);
}
