namespace DxNode.Ax25.NetRom;

/// <summary>
/// How many packets of bulk a circuit may have on their way. They cannot be overtaken, and the slow hop may lie anywhere, so the
/// window closes when acknowledgements are slow. It always leaves a place for a reply.
/// </summary>
internal sealed class BulkWindow
{
    // LinBPQ holds its acknowledgements for 10 s on any path.
    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(15);

    private int size = 2;

    public int Size(int window) => size = Math.Clamp(size, 1, Math.Max(1, window - 1));

    public void OnAcknowledged(TimeSpan roundTrip) => size = roundTrip > Slow ? size / 2 : size + 1;

    public void OnChoked() => size = 1;
}
