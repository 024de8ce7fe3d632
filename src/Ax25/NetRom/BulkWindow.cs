namespace DxNode.Ax25.NetRom;

/// <summary>
/// How many packets of bulk a circuit may have on their way. They cannot be overtaken, and the slow hop may lie anywhere, so the
/// window closes when acknowledgements are slow or a choke lasts. On a slow path it leaves a place for a reply.
/// </summary>
internal sealed class BulkWindow
{
    // LinBPQ holds its acknowledgement for 10 s on any path, unless a whole window arrives at once. Then it chokes, and for a
    // user on telnet releases within a second.
    private static readonly TimeSpan SlowAcknowledgement = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan LongChoke = TimeSpan.FromSeconds(2);

    private int size = 2;
    private bool provedSlow;

    public int Size(int window, bool leavesByWire) =>
        size = Math.Clamp(size, 1, leavesByWire && !provedSlow ? window : Math.Max(1, window - 1));

    public void OnAcknowledged(TimeSpan roundTrip) =>
        (size, provedSlow) = roundTrip > SlowAcknowledgement ? (size / 2, true) : (size + 1, provedSlow);

    public void OnReleased(TimeSpan chokedFor)
    {
        if (chokedFor > LongChoke)
        {
            (size, provedSlow) = (1, true);
        }
    }
}
