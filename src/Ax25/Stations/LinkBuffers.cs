using System.Runtime.InteropServices;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Stations;

/// <summary>What lies between a link and its <see cref="LinkStream"/>, in each direction and within a limit.</summary>
internal sealed class LinkBuffers : IStreamUser
{
    // More than the usual windows, so that a program which keeps up never leaves the channel idle.
    private const int Limit = 4096;

    private readonly List<byte> received = [];
    private readonly List<byte> unsent = [];
    private bool isDiscarding;

    public bool WasConnected { get; private set; }

    public CloseReason? Ending { get; private set; }

    /// <summary>Bytes that have been written and not acknowledged.</summary>
    public long Undelivered { get; private set; }

    public bool HasReceived => received.Count > 0;

    public bool CanReceive => received.Count < Limit;

    /// <summary>Takes as much as there is room for, and returns how much that was.</summary>
    public int Write(ReadOnlySpan<byte> bytes)
    {
        var count = Math.Min(bytes.Length, Limit - unsent.Count);
        unsent.AddRange(bytes[..count]);
        Undelivered += count;
        return count;
    }

    public int Read(Span<byte> buffer) => Take(received, buffer);

    /// <summary>Nobody will read any more, and the other station must not be kept waiting for that.</summary>
    public void DiscardInput()
    {
        isDiscarding = true;
        received.Clear();
    }

    void IStreamUser.OnConnected() => WasConnected = true;

    ReadOnlyMemory<byte> IStreamUser.Pull(int size)
    {
        var frame = new byte[Math.Min(size, unsent.Count)];
        Take(unsent, frame);
        return frame;
    }

    void IStreamUser.OnReceived(ReadOnlySpan<byte> data) => received.AddRange(isDiscarding ? [] : data);

    void IStreamUser.OnAcknowledged(int bytes) => Undelivered -= bytes;

    void IStreamUser.OnClosed(CloseReason reason) => Ending = reason;

    private static int Take(List<byte> bytes, Span<byte> buffer)
    {
        var count = Math.Min(buffer.Length, bytes.Count);
        CollectionsMarshal.AsSpan(bytes)[..count].CopyTo(buffer);
        bytes.RemoveRange(0, count);
        return count;
    }
}
