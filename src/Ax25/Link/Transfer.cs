using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Link;

/// <summary>
/// The I and S frames of a connected link (AX.25 2.2, sections 6.4 and 6.5). Every burst ends with P set, so the answer comes
/// without the peer's T2 and says exactly what was lost. That makes "timer recovery" the same as waiting for any other answer.
/// </summary>
internal sealed class Transfer
{
    // One stray N(R) is more often a late duplicate than a peer that has lost count.
    private const int MaxStrays = 3;

    // A station that answers is not given up for its losses, unless nothing at all gets through in this time.
    private static readonly TimeSpan StallLimit = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan LeastRest = TimeSpan.FromSeconds(8);

    private readonly DataLink link;
    private readonly LinkUsers users;
    private readonly AnswerTimer timer;
    private readonly SendWindow send;
    private readonly BurstBuilder bursts;
    private readonly ReceiveWindow receive = new();
    private readonly PeerRetries peerRetries;
    private TimeSpan lastHeard;
    private TimeSpan lastAdvance;
    private TimeSpan? ackAt;
    private bool ackDue;
    private bool finalDue;
    private bool pollDue;
    private bool answeredEarly;
    private int strays;
    private int stalls;
    private TimeSpan? stalledSince;

    // The rest before a frame is cut.
    private TimeSpan? restUntil;
    private bool hasRested;

    // Set when a poll was settled by some other frame, so that its F, still on the way, says nothing about our next burst.
    private TimeSpan? lateFinalBy;

    public Transfer(DataLink link, LinkUsers users, AnswerTimer timer, TimeSpan start)
    {
        (this.link, this.users, this.timer, lastHeard, LastProgress) = (link, users, timer, start, start);
        send = new SendWindow(link.Sizer);
        (bursts, peerRetries) = (new BurstBuilder(link, users, send), new PeerRetries(link));
    }

    /// <summary>Whether the peer has shown that it knows of the link.</summary>
    public bool PeerIsUp { get; private set; }

    public bool PeerBusy { get; private set; }

    public int Unacknowledged => send.Count;

    public bool OwesBulk => send.HoldsBulk;

    public Urgency Waiting => PauseUntil is null ? Pending : Pending & Urgency.Prompt;

    /// <summary>When the peer last acknowledged something new.</summary>
    public TimeSpan LastProgress { get; private set; }

    /// <summary>Whether the peer keeps acknowledging frames that we never sent.</summary>
    public bool IsOutOfStep => strays >= MaxStrays;

    public TimeSpan? NextDeadline =>
        Deadline.Earliest(Deadline.Earliest(ackAt, IdleAt), Deadline.Earliest(restUntil, PauseUntil));

    private Urgency Pending => pollDue ? Urgency.Control
        : PeerBusy || restUntil is not null ? Urgency.None
        : !send.HasDue ? users.Waiting
        : stalls > link.Terms.Retries ? Urgency.Notice
        : (users.Waiting & Urgency.Prompt) | (send.HoldsReply ? Urgency.Reply : Urgency.Bulk);

    private TimeSpan? PauseUntil => peerRetries.PauseUntil > lastAdvance ? peerRetries.PauseUntil : null;

    // T3. A busy peer is asked sooner, in case the RR that released us was lost.
    private TimeSpan? IdleAt =>
        timer.Waiting || pollDue ? null : lastHeard + (PeerBusy ? 6 * link.Terms.T1 : link.Terms.Options.T3);

    /// <summary>Whether the peer is heard but the same frame never gets through. On a wire that is not down to chance.</summary>
    public bool IsStuck(TimeSpan now) => link.Sizer is null ? stalls > link.Terms.Retries : now - stalledSince > StallLimit;

    public void Receive(Frame frame, TimeSpan now)
    {
        (PeerIsUp, lastHeard) = (true, now);
        peerRetries.OnHeard(now);
        if (link.Sizer is not null)
        {
            timer.OnPeerHeard();
        }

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
            foreach (var ready in receive.Accept(frame, link.Terms, users.Busy))
            {
                peerRetries.OnInformation();
                users.Deliver(ready);
            }
        }
    }

    public void Advance(TimeSpan now)
    {
        lastAdvance = now;
        if (ackAt <= now)
        {
            (ackAt, ackDue) = (null, true);
        }

        if (restUntil <= now)
        {
            (restUntil, hasRested, pollDue) = (null, true, true);
        }

        pollDue |= IdleAt <= now;
    }

    public int DropUnsent(IStreamUser user) => send.DropUnsent(user);

    public void OnPolled() => finalDue = true;

    public void OnTimeout(TimeSpan now)
    {
        // No later answer came, so the early one was the real one: the channel is faster than we were told.
        var resend = answeredEarly && send.Count > 0;
        if (resend)
        {
            send.ResendAll();
            timer.Reset();
        }

        (pollDue, lateFinalBy, answeredEarly) = (!resend, null, false);
        stalledSince ??= now;
        peerRetries.OnLoss();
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
            return [NewPoll()];
        }

        // A closing link pulls even for a busy peer, to learn whether anything is left.
        if (!PeerBusy || closing)
        {
            bursts.Fill(rationed && !send.HasDue);
        }

        if (PeerBusy || !send.HasDue || restUntil is not null)
        {
            return [];
        }

        if (!users.Busy && !receive.NeedsReport(link.Terms.Modulo))
        {
            (ackAt, ackDue) = (null, false);
        }

        var resentBefore = link.FramesResent;
        var burst = bursts.Take(receive.Next, NewPoll());
        stalls += link.FramesResent > resentBefore ? 1 : 0;
        if (peerRetries.NeedsUnaskedFinal)
        {
            burst.Insert(0, NewPoll() with { Role = FrameRole.Response });
        }

        peerRetries.OnBurst(burst.Count, lastAdvance);
        return burst;
    }

    private Frame NewPoll() =>
        link.NewFrame(receive.SaidBusy ? FrameKind.RNR : FrameKind.RR) with { ReceiveNumber = receive.Next };

    /// <summary>
    /// A frame may be cut only if it has not arrived, or its end would arrive twice. One answer could be an old one that was
    /// delayed, so the link rests and asks again.
    /// </summary>
    private void ConsiderCut(bool final, TimeSpan now)
    {
        if (PeerBusy || !send.NeedsCut(link.Paclen))
        {
            (restUntil, hasRested) = (null, false);
        }
        else if (!hasRested)
        {
            restUntil ??= now + (link.Terms.T1 > LeastRest ? link.Terms.T1 : LeastRest);
        }
        else if (final)
        {
            send.Cut(link.Paclen);
            hasRested = false;
        }
        else
        {
            pollDue = true;
        }
    }

    private void TakeAcknowledgement(Frame frame, int covered, bool final, TimeSpan now)
    {
        PeerBusy = frame.Kind == FrameKind.I ? PeerBusy : frame.Kind == FrameKind.RNR;
        stalls = covered > 0 || PeerBusy ? 0 : stalls;
        stalledSince = covered > 0 || (final && (PeerBusy || send.Count == 0)) ? null : stalledSince;
        (restUntil, hasRested) = covered > 0 ? (null, false) : (restUntil, hasRested);
        LastProgress = covered > 0 ? now : LastProgress;

        // The answer to an earlier poll says nothing about this burst. If each such answer had it sent again, each repeat would
        // draw another, and the link would drown in its own frames.
        var lateFinal = now <= lateFinalBy;
        if ((final && lateFinal && covered == 0) || (send.Count > 0 && timer.IsTooSoon(now)))
        {
            lateFinalBy = final ? null : lateFinalBy;
            answeredEarly |= final && timer.Waiting && !lateFinal;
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
        var isReject = frame.Kind is FrameKind.REJ or FrameKind.SREJ && send.HasDue;
        if (final || send.Count == 0 || isReject)
        {
            // A half-duplex peer has heard the whole burst before it rejects any, so its F is in the same transmission or lost.
            var timing = link.Port.Options.Timing;
            lateFinalBy = final || !(lateFinal || timer.Waiting) ? null
                : isReject && !timing.FullDuplex ? now + timing.AccessTime
                : TimeSpan.MaxValue;
            (pollDue, answeredEarly) = (false, false);
            stalledSince ??= send.HasDue && !PeerBusy ? now : null;
            timer.Answered(now);
            if (send.HasDue)
            {
                peerRetries.OnLoss();
            }

            ConsiderCut(final && asked, now);
        }
    }
}
