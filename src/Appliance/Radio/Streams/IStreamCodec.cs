using DxNode.Engine.Connections;

namespace DxNode.Appliance.Radio.Streams;

/// <summary>Turns a connection's items into the bytes of a stream, and the stream's bytes into its input.</summary>
internal interface IStreamCodec
{
    /// <summary>Takes what is most urgent from the lanes up to <paramref name="last"/>; spots only if they fit.</summary>
    /// <returns>Null if there is nothing.</returns>
    (Lane Lane, byte[] Bytes)? Encode(Lane last, SpotRoom room);

    void Decode(ReadOnlySpan<byte> bytes);
}
