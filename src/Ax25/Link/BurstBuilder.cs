using DxNode.Ax25.Frames;

namespace DxNode.Ax25.Link;

/// <summary>Makes a link's bursts of I frames, as long as the port and the link's losses allow.</summary>
internal sealed class BurstBuilder(DataLink link, LinkUsers users, SendWindow send)
{
    private int Overhead => FrameSizer.Overhead + link.Path.Count * Address.Length;

    private int BytesOnAir => Math.Min(link.Port.Options.Timing.BytesInLongestBurst, link.Sizer?.BurstBytes ?? int.MaxValue);

    /// <summary>Takes new frames from the users.</summary>
    public void Fill(bool withBulk)
    {
        // A frame behind one that is too long would rule out cutting it.
        var (port, paclen) = (link.Port, link.Paclen);
        if (send.HoldsLongText(paclen))
        {
            return;
        }

        // Only a link that has the port to itself may hold the channel for long, and never with bulk.
        var window = withBulk || port.Links.Count > 1
            ? Math.Min(link.Terms.Window, port.Options.Timing.FramesInShortBurst(paclen))
            : link.Terms.Window;
        window = Math.Clamp(BytesOnAir / (paclen + Overhead), 1, window);
        var bulkFrames = BulkFrames(window, paclen) - send.Count;
        var allowed = withBulk && bulkFrames > 0 ? users.Allow(bulkFrames * paclen) : null;

        // Where the window has been cut down to save time, a short frame more may still fit that time.
        while ((send.Count < window || (send.Count < link.Terms.Window && send.Bytes < window * paclen))
            && users.Pull(paclen) is { } payload)
        {
            send.Add(payload);
        }

        if (allowed is not null)
        {
            allowed.Allow(0);
            send.MarkAllAsBulk();
        }
    }

    /// <summary>The frames that are due, of which the last asks for an answer.</summary>
    public List<Frame> Take(int receiveNumber, Frame poll)
    {
        var due = send.TakeDue(link.Terms, BytesOnAir, Overhead);
        link.Count(due.Count, due.Count(entry => entry.IsRepeat));

        // Losing the poll costs T1, and an S frame is the shortest that can carry it.
        var pollsApart = due.Count > 0 && link.Sizer?.IsAtRisk(due[^1].Payload.Data.Length) == true;
        var frames = due.Select((entry, i) => link.NewFrame(FrameKind.I) with
        {
            PollFinal = i == due.Count - 1 && !pollsApart,
            SendNumber = entry.Number,
            ReceiveNumber = receiveNumber,
            Pid = entry.Payload.Pid,
            Info = entry.Payload.Data,
        });
        return pollsApart ? [.. frames, poll] : [.. frames];
    }

    private int BulkFrames(int window, int paclen)
    {
        // The longer a burst, the more hidden stations gather to collide at its end. Under two frames, keying costs too much.
        var despiteCollisions = Math.Max(2, (int)Math.Round(window / link.Port.BulkSlowing));
        var despiteNoise = Math.Max(1, (int)Math.Round((double)(link.Sizer?.BulkBytes ?? int.MaxValue) / (paclen + Overhead)));
        return Math.Min(window, Math.Min(despiteCollisions, despiteNoise));
    }
}
