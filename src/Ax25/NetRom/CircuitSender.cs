using DxNode.Ax25.Streams;

namespace DxNode.Ax25.NetRom;

/// <summary>The sending half of a circuit: its window, and the peer's choke.</summary>
internal sealed class CircuitSender
{
    // Sent and not yet acknowledged, then the parts of a message that wait for the window.
    private readonly List<Part> parts = [];
    private readonly BulkWindow bulkWindow = new();
    private int inFlight;
    private byte first;
    private TimeSpan? chokedAt;

    public bool Choked => chokedAt is not null;

    public int InFlight => inFlight;

    public byte LastAcknowledged => (byte)(first - 1);

    public bool IsEmpty => parts.Count == 0;

    /// <summary>How many packets of bulk may go now.</summary>
    public int BulkRoom(int window, bool leavesByWire) =>
        Choked ? 0 : Math.Max(0, bulkWindow.Size(window, leavesByWire) - parts.Count);

    public void SetChoked(bool choked, TimeSpan now)
    {
        if (!choked && chokedAt is { } since)
        {
            bulkWindow.OnReleased(now - since);
        }

        chokedAt = choked ? chokedAt ?? now : null;
    }

    /// <summary>Takes the number that the peer expects next. Returns the bytes that this newly acknowledges.</summary>
    public int Acknowledge(byte expected, bool nak, TimeSpan now)
    {
        var count = (byte)(expected - first);
        if (count > inFlight)
        {
            return 0;
        }

        if (count > 0)
        {
            bulkWindow.OnAcknowledged(now - parts[count - 1].Taken);
        }

        var bytes = parts.Take(count).Sum(part => part.Data.Length);
        parts.RemoveRange(0, count);
        (first, inFlight) = (expected, inFlight - count);
        if (nak && inFlight > 0)
        {
            parts[0].Due = true;
        }

        return bytes;
    }

    /// <summary>Forgets the parts that wait for the window, and counts their bytes.</summary>
    public int DropUnsent()
    {
        var bytes = parts.Skip(inFlight).Sum(part => part.Data.Length);
        parts.RemoveRange(inFlight, parts.Count - inFlight);
        return bytes;
    }

    public void ResendAll() => parts.ForEach(part => part.Due = true);

    /// <summary>Takes one message from the user, in parts that MORE joins. False if the user has none.</summary>
    public bool Fill(IStreamUser user, int partSize, TimeSpan now)
    {
        var message = user.Pull(Packet.MaxData / partSize * partSize);
        for (var at = 0; at < message.Length; at += partSize)
        {
            parts.Add(new Part(message[at..Math.Min(at + partSize, message.Length)], at + partSize < message.Length, now));
        }

        return !message.IsEmpty;
    }

    /// <summary>Takes up to so many packets of bulk.</summary>
    public void FillWithBulk(IRationedSender user, int packets, int partSize, TimeSpan now)
    {
        user.Allow(packets * partSize);
        for (; packets > 0 && user.Pull(partSize) is { IsEmpty: false } data; packets--)
        {
            parts.Add(new Part(data, More: false, now));
        }

        user.Allow(0);
    }

    /// <summary>The packets that may go now: those wanted again, then new ones as far as the window allows.</summary>
    public List<(byte Number, ReadOnlyMemory<byte> Data, bool More)> TakeDue(
        IStreamUser user, int window, int partSize, TimeSpan now)
    {
        List<(byte, ReadOnlyMemory<byte>, bool)> due = [];
        for (var i = 0; !Choked && i < window && (i < parts.Count || Fill(user, partSize, now)); i++)
        {
            if (parts[i].Due)
            {
                parts[i].Due = false;
                inFlight = Math.Max(inFlight, i + 1);
                due.Add(((byte)(first + i), parts[i].Data, parts[i].More));
            }
        }

        return due;
    }

    private sealed record Part(ReadOnlyMemory<byte> Data, bool More, TimeSpan Taken)
    {
        public bool Due { get; set; } = true;
    }
}
