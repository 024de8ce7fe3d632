using DxNode.Ax25.Link;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.NetRom;

/// <summary>
/// Carries packets over one AX.25 link, each in a frame of its own. Our own circuits make their packets of bulk only when the
/// link has its turn, so none grows stale in the queue.
/// </summary>
internal sealed class NeighbourLink(PacketRouter router, DataLink link) : IStreamUser, IRationedSender
{
    private const int MaxQueued = 256;

    private readonly Queue<byte[]> waiting = new();

    // What the link may not have delivered yet, to be sent another way if it fails.
    private readonly Queue<byte[]> handedOver = new();
    private long bulkTurns;

    public DataLink Link => link;

    /// <summary>Null while nothing shows that the caller is a node.</summary>
    public Neighbour? Neighbour { get; set; }

    /// <summary>Whether the link has carried a packet to us.</summary>
    public bool Proven { get; set; }

    public int Queued => waiting.Count;

    public bool CanReceive => true;

    public Urgency Waiting => router.WaitingFor(this).Where(circuit => circuit.BulkRoom > 0)
        .Aggregate(waiting.Count > 0 ? Urgency.Reply : Urgency.None, (all, circuit) => all | circuit.Rationed);

    public int Shares => router.WaitingFor(this).Count();

    public void Allow(int bytes)
    {
        var length = PacketRouter.DataSize(Neighbour) + Packet.HeaderLength;
        var frames = bytes == 0 ? 0 : Math.Max(1, (int)Math.Round((double)bytes / length));
        var left = frames;
        foreach (var circuit in router.WaitingFor(this).OrderBy(circuit => circuit.LastBulkTurn).ToList())
        {
            // A circuit that got only the scraps of a burst would lose its place for them.
            if (Math.Min(circuit.BulkRoom, frames) is > 0 and var packets && packets <= left)
            {
                var queued = waiting.Count;
                circuit.LastBulkTurn = ++bulkTurns;
                circuit.Guard(() => circuit.SendBulk(packets, router.Now));
                left -= waiting.Count - queued;
            }
        }
    }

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
        if (waiting.TryDequeue(out var packet))
        {
            handedOver.Enqueue(packet);
        }

        return packet;
    }

    // Each call stands for one frame, and so for one packet.
    void IStreamUser.OnAcknowledged(int bytes) => handedOver.Dequeue();

    public void OnReceived(ReadOnlySpan<byte> data) => router.OnReceived(this, data);

    public void OnClosed(CloseReason reason)
    {
        var failed = reason is CloseReason.NoAnswer or CloseReason.Refused or CloseReason.Stalled;
        router.OnLinkClosed(this, failed, failed || reason == CloseReason.Reset ? [.. handedOver, .. waiting] : [.. waiting]);
    }
}
