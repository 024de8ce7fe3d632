namespace DxNode.Engine.Connections;

/// <summary>Items as bytes for a stream.</summary>
/// <param name="Lane">That of the most urgent item.</param>
internal sealed record EncodedItems(Lane Lane, byte[] Bytes, IReadOnlyList<OutboxItem> Items);

/// <summary>Turns a connection's items into the bytes of a radio stream, and the stream's bytes into its input.</summary>
internal interface IStreamCodec
{
    /// <summary>It wants no turn yet for the spots that wait, and wakes the transport when it does.</summary>
    bool IsGathering => false;

    /// <summary>Takes what is most urgent from the lanes up to <paramref name="last"/>; spots only if they fit.</summary>
    /// <returns>Null if there is nothing.</returns>
    EncodedItems? Encode(Lane last, SpotRoom room);

    void Decode(ReadOnlySpan<byte> bytes);
}
