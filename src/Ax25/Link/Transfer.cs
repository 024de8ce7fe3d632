using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Link;

/// <summary>
/// The I and S frames of a connected link (AX.25 2.2, sections 6.4 and 6.5). Every burst ends with P set, so the answer comes
/// without the peer's T2 and says exactly what was lost. That makes "timer recovery" the same as waiting for any other answer.
/// </summary>
internal sealed class Transfer(DataLink link, LinkUsers users, AnswerTimer timer, TimeSpan start)
{
    // One stray N(R) is more often a late duplicate than a peer that has lost count.
    private const int MaxStrays = 3;

    private readonly SendWindow send = new();
    private readonly ReceiveWindow receive = new();
    private TimeSpan lastHeard = start;
    private TimeSpan? ackAt;
    private bool ackDue;
    private bool finalDue;
    private bool pollDue;
    private bool answeredEarly;
    private int strays;
    private int stalls;

    // How many of the oldest unacknowledged frames came from a turn of bulk.
    private int bulkFrames;

    // Set when a poll was settled by some other frame, so that its F, still on the way, says nothing about our next burst.
    private bool lateFinal;

    /// <summary>Whether the peer has shown that it knows of the link.</summary>
    public bool PeerIsUp { get; private set; }

    public bool PeerBusy { get; private set; }

    public int Unacknowledged => send.Count;

    public bool OwesBulk => bulkFrames > 0;

    public Urgency Waiting => pollDue ? Urgency.Control
        : PeerBusy ? Urgency.None
        : !send.HasDue ? users.Waiting
        : (users.Waiting & Urgency.Prompt) | (send.Count > bulkFrames ? Urgency.Reply : Urgency.Bulk);

    /// <summary>When the peer last acknowledged something new.</summary>
    public TimeSpan LastProgress { get; private set; } = start;

    /// <summary>Whether the peer keeps acknowledging frames that we never sent.</summary>
    public bool IsOutOfStep => strays >= MaxStrays;

    /// <summary>Whether polls get through but the same I frame never does.</summary>
    public bool IsStuck => stalls > link.Terms.Retries;

    public TimeSpan? NextDeadline => Deadline.Earliest(ackAt, IdleAt);

    // T3. A busy peer is asked sooner, in case the RR that released us was lost.
    private TimeSpan? IdleAt =>
        timer.Waiting || pollDue ? null : lastHeard + (PeerBusy ? 6 * link.Terms.T1 : link.Terms.Options.T3);

    public void Receive(Frame frame, TimeSpan now)
    {
        (PeerIsUp, lastHeard) = (true, now);

        // Version 1 does not mark responses, so P/F is taken for F when we wait for one.
        var final = frame is { PollFinal: true, Kind: not FrameKind.I }
            && (frame.Role == FrameRole.Response || (frame.Role == FrameRole.Unmarked && timer.Waiting));
        finalDue |= frame.PollFinal && !final;
        if (send.Covered(frame.ReceiveNumber, link.Terms.Modulo) is not { } covered)
        {
            strays++;
            return;
        }

        strays = 0;
        var arrived = send.Acknowledge(frame.Kind == FrameKind.SREJ && !final ? 0 : covered);
        TakeAcknowledgement(frame, arrived.Count, final, now);
        arrived.ForEach(users.OnAcknowledged);
        if (frame.Kind == FrameKind.I)
        {
            // Frames as long as this one may follow it, and through digipeaters they come twice as far apart.
            ackAt = now + link.Terms.Options.T2 + link.Port.Options.Timing.FrameTime(frame.Info.Length) * link.Path.Count;
            receive.Accept(frame, link.Terms, users.Busy).ForEach(users.Deliver);
        }
    }

    public void Advance(TimeSpan now)
    {
        if (ackAt <= now)
        {
            (ackAt, ackDue) = (null, true);
        }

        pollDue |= IdleAt <= now;
    }

    public int DropUnsent(IStreamUser user)
    {
        var dropped = send.DropUnsent(user);
        bulkFrames = Math.Min(bulkFrames, send.Count);
        return dropped;
    }

    public void OnPolled() => finalDue = true;

    public void OnTimeout()
    {
        // No later answer came, so the early one was the real one: the channel is faster than we were told.
        var resend = answeredEarly && send.Count > 0;
        if (resend)
        {
            send.ResendAll();
            timer.Reset();
        }

        (pollDue, lateFinal, answeredEarly) = (!resend, false, false);
    }

    /// <summary>The peer missed our UA, and so ignored what followed it.</summary>
    public void StartOver()
    {
        send.ResendAll();
        pollDue = false;
    }

    /// <summary>The S frames that are due; with <paramref name="flush"/>, also those that wait for T2.</summary>
    public List<Frame> TakeResponses(bool flush = false)
    {
        var busy = users.Busy;
        if (!finalDue && !ackDue && !(flush && ackAt is not null) && (busy || !receive.SaidBusy))
        {
            return [];
        }

        var final = finalDue;
        (finalDue, ackDue, ackAt) = (false, false, null);
        return
        [
            .. receive.Report(link.Terms, busy, final).Select((report, i) => link.NewFrame(report.Kind) with
            {
                Role = FrameRole.Response,
                PollFinal = final && i == 0,
                ReceiveNumber = report.Number,
                Info = report.List,
            }),
        ];
    }

    /// <summary>A poll, or the frames to be sent again and as many new ones as the window takes.</summary>
    public List<Frame> TakeBurst(bool closing, bool rationed)
    {
        if (pollDue)
        {
            pollDue = false;
            return [link.NewFrame(receive.SaidBusy ? FrameKind.RNR : FrameKind.RR) with { ReceiveNumber = receive.Next }];
        }

        // A closing link pulls even for a busy peer, to learn whether anything is left.
        if (!PeerBusy || closing)
        {
            Fill(rationed && !send.HasDue);
        }

        if (PeerBusy || !send.HasDue)
        {
            return [];
        }

        var terms = link.Terms;
        if (!users.Busy && !receive.NeedsReport(terms.Modulo))
        {
            (ackAt, ackDue) = (null, false);
        }

        var due = send.TakeDue(terms.Modulo);
        stalls += due[0].IsRepeat ? 1 : 0;
        link.Count(due.Count, due.Count(entry => entry.IsRepeat));
        return
        [
            .. due.Select((entry, i) => link.NewFrame(FrameKind.I) with
            {
                PollFinal = i == due.Count - 1,
                SendNumber = entry.Number,
                ReceiveNumber = receive.Next,
                Pid = entry.Pid,
                Info = entry.Data,
            }),
        ];
    }

    private void Fill(bool withBulk)
    {
        // Only a link that has the port to itself may hold the channel for long, and never with bulk.
        var (terms, port) = (link.Terms, link.Port);
        var window = withBulk || port.Links.Count > 1
            ? Math.Min(terms.Window, port.Options.Timing.FramesInShortBurst(terms.Paclen))
            : terms.Window;
        var allowed = withBulk && send.Count < window ? users.Allow((window - send.Count) * terms.Paclen) : null;
        while (send.Count < window && users.Pull(terms.Paclen) is { } payload)
        {
            send.Add(payload);
        }

        allowed?.Allow(0);
        bulkFrames = allowed is null ? bulkFrames : send.Count;
    }

    private void TakeAcknowledgement(Frame frame, int covered, bool final, TimeSpan now)
    {
        bulkFrames = Math.Max(0, bulkFrames - covered);
        PeerBusy = frame.Kind == FrameKind.I ? PeerBusy : frame.Kind == FrameKind.RNR;
        stalls = covered > 0 || PeerBusy ? 0 : stalls;
        LastProgress = covered > 0 ? now : LastProgress;

        // The answer to an earlier poll says nothing about this burst. If each such answer had it sent again, each repeat would
        // draw another, and the link would drown in its own frames.
        if ((final && lateFinal && covered == 0) || (send.Count > 0 && timer.IsTooSoon(now)))
        {
            lateFinal &= !final;
            answeredEarly |= final && timer.Waiting;
            return;
        }

        var asked = timer.Waiting || pollDue;
        if (frame.Kind == FrameKind.SREJ)
        {
            send.Resend(frame, link.Terms.Modulo);
        }
        else if (frame.Kind == FrameKind.REJ || (final && asked))
        {
            send.ResendAll();
        }

        // The standard waits for F alone. With nothing left in doubt there is no need to.
        if (final || send.Count == 0 || (frame.Kind is FrameKind.REJ or FrameKind.SREJ && send.HasDue))
        {
            lateFinal = !final && (lateFinal || timer.Waiting);
            (pollDue, answeredEarly) = (false, false);
            timer.Answered(now);
        }
    }
}
