using DxNode.Engine.Connections;

namespace DxNode.Appliance.Radio.Streams;

/// <summary>Lines as they are, each ended by a CR as is usual on packet radio.</summary>
internal sealed class TextCodec(Connection connection) : IStreamCodec
{
    public (Lane Lane, byte[] Bytes)? Encode(Lane last, SpotRoom room) => connection.Outbox.TryTake(last, room, out var item)
        ? (item.Lane, item.EndsLine ? [.. item.Text, (byte)'\r'] : item.Text)
        : null;

    public void Decode(ReadOnlySpan<byte> bytes) => connection.Receive(bytes);
}
