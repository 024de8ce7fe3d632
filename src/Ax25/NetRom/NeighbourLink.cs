using DxNode.Ax25.Link;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.NetRom;

/// <summary>Carries packets over one AX.25 link, each in a frame of its own.</summary>
internal sealed class NeighbourLink(Router router, DataLink link) : IStreamUser
{
    private const int MaxQueued = 256;

    private readonly Queue<byte[]> waiting = new();

    // What the link may not have delivered yet, to be sent another way if it fails.
    private readonly Queue<byte[]> handedOver = new();

    public DataLink Link => link;

    /// <summary>Null while nothing shows that the caller is a node.</summary>
    public Neighbour? Neighbour { get; set; }

    /// <summary>Whether the link has carried a packet to us.</summary>
    public bool Proven { get; set; }

    public int Queued => waiting.Count;

    public bool CanReceive => true;

    public bool Send(byte[] packet)
    {
        if (waiting.Count >= MaxQueued)
        {
            return false;
        }

        waiting.Enqueue(packet);
        link.Wake();
        return true;
    }

    public void OnConnected() => Neighbour?.Down = false;

    // A packet cannot span frames, so it goes whole whatever the size asked for.
    public ReadOnlyMemory<byte> Pull(int size)
    {
        while (handedOver.Count > link.Unacknowledged)
        {
            handedOver.Dequeue();
        }

        if (waiting.TryDequeue(out var packet))
        {
            handedOver.Enqueue(packet);
        }

        return packet;
    }

    public void OnReceived(ReadOnlySpan<byte> data) => router.OnReceived(this, data);

    public void OnClosed(CloseReason reason)
    {
        var failed = reason is CloseReason.NoAnswer or CloseReason.Refused or CloseReason.Stalled;
        router.OnLinkClosed(this, failed, failed || reason == CloseReason.Reset ? [.. handedOver, .. waiting] : [.. waiting]);
    }
}
