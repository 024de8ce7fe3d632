using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Link;

/// <summary>The I frames from V(A) on: taken from the user, and not yet acknowledged.</summary>
/// <param name="sizer">Is told the fate of each frame. Null on a wire, where losses do not depend on length.</param>
internal sealed class SendWindow(FrameSizer? sizer)
{
    private const int LossesBeforeCut = 3;

    private readonly List<Entry> entries = [];

    // V(A), counted without wrapping.
    private long acknowledged;

    public int Count => entries.Count;

    public int Bytes => entries.Sum(entry => entry.Length);

    /// <summary>Whether any frame waits to be sent, or to be sent again.</summary>
    public bool HasDue => entries.Exists(entry => entry.Due);

    /// <summary>Whether frames are left from a turn of bulk.</summary>
    public bool HoldsBulk => entries.Exists(entry => entry.IsBulk);

    public bool HoldsReply => entries.Exists(entry => !entry.IsBulk);

    private int SentCount => entries.Count(entry => entry.WasSent);

    public void Add(Payload payload) => entries.Add(new Entry(payload));

    public void MarkAllAsBulk() => entries.ForEach(entry => entry.IsBulk = true);

    /// <summary>Forgets a user's frames that have never been sent, and counts their bytes.</summary>
    public int DropUnsent(IStreamUser user)
    {
        var dropped = entries.FindAll(entry => !entry.WasSent && entry.Payload.User == user);
        entries.RemoveAll(dropped.Contains);
        return dropped.Sum(entry => entry.Length);
    }

    /// <summary>How many frames N(R) acknowledges, or null unless V(A) &lt;= N(R) &lt;= V(S).</summary>
    public int? Covered(int receiveNumber, int modulo)
    {
        var count = (int)((receiveNumber - acknowledged) & (modulo - 1));
        return count <= SentCount ? count : null;
    }

    public List<Payload> Acknowledge(int count)
    {
        var arrived = entries[..count].ConvertAll(entry => entry.Payload);
        arrived.ForEach(payload => sizer?.OnArrived(payload.Data.Length));
        entries.RemoveRange(0, count);
        acknowledged += count;
        return arrived;
    }

    /// <summary>The oldest frame was lost. Of those after it nothing is known.</summary>
    public void ResendAll()
    {
        if (entries is [var oldest, ..])
        {
            OnLost(oldest);
        }

        entries.ForEach(entry => entry.Due = true);
    }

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
                OnLost(entries[i.Value]);
            }
        }
    }

    /// <summary>Whether text is waiting that was framed for a much better channel than the link now has.</summary>
    public bool HoldsLongText(int paclen) => entries.Exists(entry => entry.IsLongText(paclen));

    /// <summary>
    /// Whether the oldest frame keeps failing and could go as shorter ones. No later frame may ever have been sent: LinBPQ and
    /// others keep those even in version 2.0, and would join them to the first part.
    /// </summary>
    public bool NeedsCut(int paclen) =>
        entries is [{ Due: true, Losses: >= LossesBeforeCut } oldest, ..] && oldest.IsLongText(paclen) && SentCount == 1;

    /// <summary>Replaces the oldest frame, which the peer must be known not to have, by shorter ones.</summary>
    public void Cut(int paclen)
    {
        var whole = entries[0];
        entries.RemoveAt(0);
        entries.InsertRange(0, whole.Payload.Data.ToArray().Chunk(paclen).Select((part, i) =>
            new Entry(whole.Payload with { Data = part }) { IsBulk = whole.IsBulk, WasSent = i == 0, GoesAlone = i == 0 }));
    }

    /// <summary>Takes the frames that are new or wanted again, in order: one, and as many more as fit so many bytes.</summary>
    public List<(int Number, Payload Payload, bool IsRepeat)> TakeDue(LinkTerms terms, int bytesOnAir, int overhead)
    {
        List<(int, Payload, bool)> due = [];
        var reach = entries is [{ GoesAlone: true }, ..] ? 1 : Math.Max(terms.Window, SentCount);
        foreach (var (i, entry) in entries.Take(reach).Index().Where(numbered => numbered.Item.Due))
        {
            if ((bytesOnAir -= entry.Length + overhead) < 0 && due.Count > 0)
            {
                break;
            }

            due.Add(((int)((acknowledged + i) % terms.Modulo), entry.Payload, entry.WasSent));
            (entry.Due, entry.WasSent) = (false, true);
        }

        return due;
    }

    private void OnLost(Entry entry)
    {
        if (!entry.Due)
        {
            entry.Due = true;
            entry.Losses++;
            sizer?.OnLost(entry.Length);
        }
    }

    private sealed class Entry(Payload payload)
    {
        public Payload Payload => payload;

        public int Length => payload.Data.Length;

        public bool Due { get; set; } = true;

        public bool WasSent { get; set; }

        public bool IsBulk { get; set; }

        public int Losses { get; set; }

        /// <summary>It has the number of a longer frame, whose copy in LinBPQ a later frame would release.</summary>
        public bool GoesAlone { get; init; }

        // A NET/ROM packet cannot span frames.
        public bool IsLongText(int paclen) => payload.Pid == Pid.Text && Length > 1.5 * paclen;
    }
}
