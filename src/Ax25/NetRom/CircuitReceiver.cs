using DxNode.Ax25.Streams;

namespace DxNode.Ax25.NetRom;

/// <summary>The receiving half of a circuit: puts packets in order, and knows what the peer is owed for them.</summary>
internal sealed class CircuitReceiver
{
    // LinBPQ overruns the agreed window when it fragments, so this is wider than any window that we agree to.
    private const int Reach = 64;

    private readonly Dictionary<byte, ReadOnlyMemory<byte>> early = [];
    private int unacknowledged;
    private int takenWhileBusy;
    private bool repeatSeen;
    private bool nakSent;
    private bool saidChoke;

    public byte Expected { get; private set; }

    /// <summary>When an acknowledgement can wait no longer for data to carry it.</summary>
    public TimeSpan? AckAt { get; private set; }

    private bool OwesNak => early.Count > 0 && !nakSent;

    /// <summary>
    /// Takes an information packet. The circuit is a stream, so parts that MORE joins are passed on as they come.
    /// </summary>
    public void Accept(Packet packet, IStreamUser user, TimeSpan ackAt)
    {
        takenWhileBusy = user.CanReceive ? 0 : takenWhileBusy;
        if ((byte)(packet.SendNumber - Expected) >= Reach || takenWhileBusy >= Reach)
        {
            repeatSeen = true;
            return;
        }

        early[packet.SendNumber] = packet.Data;
        while (early.Remove(Expected, out var data))
        {
            Expected++;
            unacknowledged++;
            takenWhileBusy++;
            nakSent = false;
            AckAt ??= ackAt;
            user.OnReceived(data.Span);
        }
    }

    /// <summary>Whether an acknowledgement must go now, even with no data to carry it.</summary>
    public bool MustReport(bool busy, int window, TimeSpan now) =>
        OwesNak || repeatSeen || AckAt <= now || 2 * unacknowledged > window
        || (busy ? !saidChoke && unacknowledged > 0 : saidChoke);

    /// <summary>
    /// The flags for a packet that carries <see cref="Expected"/>. Only an acknowledgement of its own says NAK.
    /// </summary>
    public Signals Report(bool busy, bool inData)
    {
        var nak = OwesNak && !inData;
        nakSent |= nak;
        (unacknowledged, repeatSeen, saidChoke, AckAt) = (0, false, busy, null);
        return (busy ? Signals.Choke : Signals.None) | (nak ? Signals.Nak : Signals.None);
    }
}
