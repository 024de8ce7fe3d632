using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Link;

/// <summary>The I frames from V(A) up to V(S): taken from the user, and not yet acknowledged.</summary>
internal sealed class SendWindow
{
    private readonly List<Entry> entries = [];

    // V(A), counted without wrapping.
    private long acknowledged;

    public int Count => entries.Count;

    /// <summary>Whether any frame waits to be sent again.</summary>
    public bool HasDue => entries.Exists(entry => entry.Due);

    public void Add(Payload payload) => entries.Add(new Entry(payload));

    /// <summary>Forgets a user's frames that have never been sent, and counts their bytes.</summary>
    public int DropUnsent(IStreamUser user)
    {
        var dropped = entries.FindAll(entry => !entry.WasSent && entry.Payload.User == user);
        entries.RemoveAll(dropped.Contains);
        return dropped.Sum(entry => entry.Payload.Data.Length);
    }

    /// <summary>How many frames N(R) acknowledges, or null unless V(A) &lt;= N(R) &lt;= V(S).</summary>
    public int? Covered(int receiveNumber, int modulo)
    {
        var count = (int)((receiveNumber - acknowledged) & (modulo - 1));
        return count <= entries.Count ? count : null;
    }

    public List<Payload> Acknowledge(int count)
    {
        var arrived = entries[..count].ConvertAll(entry => entry.Payload);
        entries.RemoveRange(0, count);
        acknowledged += count;
        return arrived;
    }

    public void ResendAll() => entries.ForEach(entry => entry.Due = true);

    /// <summary>Marks the frames that an SREJ names: N(R), then those in its body, where two odd bytes give a range.</summary>
    public void Resend(Frame srej, int modulo)
    {
        Mark(srej.ReceiveNumber, srej.ReceiveNumber);
        var shift = modulo == 8 ? 5 : 1;
        var list = srej.Info.Span;
        for (var i = 0; i < list.Length; i++)
        {
            var isRange = (list[i] & 1) != 0 && i + 1 < list.Length;
            Mark(list[i] >> shift, list[isRange ? ++i : i] >> shift);
        }

        void Mark(int first, int last)
        {
            for (var i = Covered(first, modulo); i < entries.Count && i <= Covered(last, modulo); i++)
            {
                entries[i.Value].Due = true;
            }
        }
    }

    /// <summary>Takes the frames that are new or wanted again, in order.</summary>
    public List<(int Number, byte Pid, ReadOnlyMemory<byte> Data, bool IsRepeat)> TakeDue(int modulo)
    {
        List<(int, byte, ReadOnlyMemory<byte>, bool)> due = [];
        for (var i = 0; i < entries.Count; i++)
        {
            if (entries[i] is { Due: true } entry)
            {
                due.Add(((int)((acknowledged + i) % modulo), entry.Payload.Pid, entry.Payload.Data, entry.WasSent));
                (entry.Due, entry.WasSent) = (false, true);
            }
        }

        return due;
    }

    private sealed class Entry(Payload payload)
    {
        public Payload Payload => payload;

        public bool Due { get; set; } = true;

        public bool WasSent { get; set; }
    }
}
