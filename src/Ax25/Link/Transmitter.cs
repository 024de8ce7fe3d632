using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Link;

/// <summary>
/// Decides what goes to the TNC and when. Responses go at once. Everything else stays in the host until the TNC is nearly empty;
/// then one link has a turn, which is one burst that ends in a poll, and the channel is left quiet for its answer. The
/// <see cref="FairQueue"/> says whose turn it is, and the <see cref="Budget"/> how soon.
/// </summary>
internal sealed class Transmitter(PortOptions options, IPortHost host, PortCounters counters, List<DataLink> links)
{
    private const int MaxQueued = 128;
    private const int SupervisoryLength = 2 * Address.Length + 2;

    // On a channel that stays busy, answers would pile up in the TNC long after anyone waits for them.
    private static readonly TimeSpan MaxBacklog = TimeSpan.FromSeconds(30);

    // A burst takes 15 s at most, so with these no transmission lasts much over 20 s. Radios overheat, and TNCs have watchdogs.
    private static readonly TimeSpan LongestToJoinWithBurst = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan LongestToJoinWithResponse = TimeSpan.FromSeconds(19);

    private readonly Queue<byte[]> urgent = new();
    private readonly Queue<byte[]> unproto = new();
    private readonly List<Broadcast> broadcasts = [];
    private readonly Budget budget = new(options.BulkShare, options.DutyCycle);
    private readonly FairQueue fairQueue = new();
    private readonly HiddenStations hidden = new();
    private ChannelTiming timing = options.Timing;
    private Turn? turn;
    private bool hasReported;
    private TimeSpan? firstReportBy;

    public Airtime Airtime { get; } = new(options.Timing, options.AckMode);

    public TimeSpan? NextDeadline { get; private set; }

    public Queue<Frame> BulkUnproto => Unhurried.Frames;

    public double BulkSlowing { get; private set; } = 1;

    public TimeSpan BulkTime => budget.BulkTime;

    public double DutyCycle => budget.DutyCycle;

    private bool StationsMayCollide => !timing.FullDuplex && links.Count > 1;

    private BulkUnproto Unhurried => field ??= new BulkUnproto(Airtime);

    // Enough that a burst joins the responses before it in one transmission.
    private TimeSpan Lead => timing.AccessTime + timing.FrameTime(100);

    /// <summary>Queues a response or a repeated frame.</summary>
    public bool SendUrgent(byte[] frame) => Enqueue(urgent, frame);

    public bool SendUnproto(Frame frame) => Enqueue(unproto, FrameCodec.Encode(frame));

    public void ChangeDutyCycle(double dutyCycle, TimeSpan now) => budget.ChangeDutyCycle(dutyCycle, now);

    public void Add(Broadcast broadcast) => broadcasts.Add(broadcast);

    public void StopBroadcasts() => broadcasts.Clear();

    /// <summary>Takes all but the duty cycle, which <see cref="ChangeDutyCycle"/> sets.</summary>
    public void Reconfigure(PortOptions next)
    {
        (timing, Airtime.Timing, budget.BulkShare) = (next.Timing, next.Timing, next.BulkShare);
        (Airtime.Reported, hasReported, firstReportBy) = (next.AckMode, false, null);
    }

    /// <param name="isOurDoing">It is an acknowledgement or an echo, whose time our own burst has paid for.</param>
    public void OnHeard(int bytes, bool isOurDoing, TimeSpan now)
    {
        var busy = Airtime.Hear(bytes, now);
        HoldTimers(busy, now);
        budget.Yield(isOurDoing ? TimeSpan.Zero : busy, now);
    }

    /// <summary>Takes note of a frame that a link is about to be given.</summary>
    public void OnReceived(DataLink link, Frame frame, TimeSpan now)
    {
        if (StationsMayCollide && frame.IsNumbered)
        {
            hidden.OnReceived(link, frame, now);
        }
    }

    public void Forget(DataLink link) => hidden.Forget(link);

    public void OnTransmitted(ushort tag, TimeSpan now)
    {
        (hasReported, firstReportBy) = (true, null);
        Airtime.Confirm(Airtime.LastNumber - (ushort)(Airtime.LastNumber - tag), now);
    }

    public void Advance(TimeSpan now)
    {
        // Direwolf drops ACKMODE frames without a word.
        if (firstReportBy <= now)
        {
            (Airtime.Reported, firstReportBy) = (false, null);
            host.OnAckModeUnsupported();
        }

        BulkSlowing = hidden.Slowing(now);
        FollowTurn(now);
        while (MayRespond(now) && urgent.TryDequeue(out var frame))
        {
            Send(frame, now);
        }

        for (var i = 0; i < links.Count && MayRespond(now); i++)
        {
            if (hidden.TryAnswer(links[i], turn?.Link, now))
            {
                links[i].TakeResponses().ForEach(frame => Send(FrameCodec.Encode(frame), now));
            }
        }

        // Unproto frames and links alternate, so that neither can starve the other.
        for (var more = true; more && turn is null && TurnAt(now) <= now;)
        {
            more = unproto.TryDequeue(out var frame);
            if (frame is not null)
            {
                Send(frame, now);
            }

            more |= JoinAt(LongestToJoinWithBurst) <= now && GiveTurn(now);
            FollowTurn(now);
        }

        TimeSpan[] holds =
        [
            budget.ResponsesAt, budget.RepliesAt, budget.BulkAt, hidden.ResendBy, hidden.BulkAt,
            JoinAt(LongestToJoinWithResponse), turn is null ? TurnAt(now) : now,
        ];
        var turnEnds = turn is null ? null : turn.ListenUntil ?? (TimeSpan?)Airtime.DrainsAt;
        NextDeadline = holds.Select(time => time > now ? time : (TimeSpan?)null).Append(turnEnds).Append(firstReportBy).Min();
    }

    /// <summary>Hands over every queued frame, whatever the backlog.</summary>
    public void Flush(TimeSpan now)
    {
        while (urgent.TryDequeue(out var frame) || unproto.TryDequeue(out frame))
        {
            Send(frame, now);
        }
    }

    private bool Enqueue(Queue<byte[]> queue, byte[] frame)
    {
        if (queue.Count >= MaxQueued)
        {
            counters.Dropped++;
            return false;
        }

        queue.Enqueue(frame);
        return true;
    }

    private bool MayRespond(TimeSpan now) =>
        Airtime.Backlog(now) < MaxBacklog && budget.ResponsesAt <= now && JoinAt(LongestToJoinWithResponse) <= now;

    /// <summary>When more may be handed over, if it is not to join a transmission that is longer than this.</summary>
    private TimeSpan JoinAt(TimeSpan longest) => Airtime.Unbroken > longest ? Airtime.BreaksAt : TimeSpan.MinValue;

    private TimeSpan TurnAt(TimeSpan now) =>
        new[] { now + Airtime.Backlog(now) - Lead, budget.RepliesAt, hidden.TurnAt, JoinAt(LongestToJoinWithBurst) }.Max();

    private TimeSpan AnswerTime(int hops) => timing.FrameTime(SupervisoryLength + hops * Address.Length);

    private bool GiveTurn(TimeSpan now)
    {
        List<(IContender, Urgency)> claims =
            [.. links.Concat<IContender>(broadcasts).Append(Unhurried).Select(contender => (contender, contender.Waiting))];
        foreach (var (contender, rationed) in fairQueue.Order(claims, bulkIsOpen: budget.BulkAt <= now && hidden.BulkAt <= now))
        {
            var shares = Math.Max(1, contender.Shares);
            if (contender.TakeBurst(rationed) is not { Count: > 0 } burst)
            {
                continue;
            }

            var taken = SendBurst(burst, contender as DataLink, now);
            fairQueue.OnTurn(contender.AirtimeUse, rationed);

            // The polls and repeats that bulk brings with it count too, even where they go as a matter of urgency.
            if (rationed || contender.OwesBulk)
            {
                budget.SpendOnBulk(taken, BulkSlowing, now);
                fairQueue.Charge(contender.AirtimeUse, taken / shares);
            }

            return true;
        }

        return false;
    }

    /// <summary>Returns the channel time that the burst will take, with its answer and on every hop.</summary>
    private TimeSpan SendBurst(List<Frame> burst, DataLink? link, TimeSpan now)
    {
        var (length, keying, hops) = (TimeSpan.Zero, timing.TxDelay + timing.TxTail, burst[0].Path.Count);
        foreach (var frame in burst.Select(FrameCodec.Encode))
        {
            length += timing.FrameTime(frame.Length);
            Send(frame, now);
        }

        if (link is not null)
        {
            // The estimate allows for bit stuffing that these frames may not need.
            link.OnBurstHandedOver(now + length * 0.9);
            turn = new Turn(link, Airtime.LastNumber, Repeats: (timing.AccessTime + length) * hops);
        }

        return (keying + length + (link is null ? TimeSpan.Zero : keying + AnswerTime(hops))) * (hops + 1);
    }

    private void FollowTurn(TimeSpan now)
    {
        if (this.turn is not { } turn)
        {
            return;
        }

        if (!turn.Link.AwaitsAnswer)
        {
            Airtime.Confirm(turn.LastFrame, now);
            this.turn = null;
            return;
        }

        if (turn.ListenUntil is null && Airtime.DrainsAt <= now)
        {
            var hops = turn.Link.Path.Count;
            var answer = (2 * timing.AccessTime + AnswerTime(hops)) * (hops + 1);
            turn.ListenUntil = timing.FullDuplex ? now : now + turn.Repeats + answer;
            turn.Link.OnBurstSent(now, turn.Repeats);
        }

        if (turn.ListenUntil <= now)
        {
            if (StationsMayCollide)
            {
                // The others were kept waiting for longer than an answer would have taken.
                IContender silent = turn.Link;
                fairQueue.Charge(silent.AirtimeUse, silent.OwesBulk ? timing.AccessTime : TimeSpan.Zero);
                hidden.OnAnswerMissed(turn.Link, now);
            }

            this.turn = null;
        }
    }

    private void Send(byte[] frame, TimeSpan now)
    {
        if (!host.Transmit(frame, Airtime.Reported ? (ushort)(Airtime.LastNumber + 1) : null))
        {
            counters.Dropped++;
            return;
        }

        counters.FramesSent++;
        counters.BytesSent += frame.Length;
        var sentBefore = Airtime.Sent;
        var busy = Airtime.Add(frame.Length, now);
        budget.SpendKeyed(Airtime.Sent - sentBefore, now);
        firstReportBy ??= Airtime.Reported && !hasReported ? Airtime.DrainsAt : null;
        HoldTimers(timing.FullDuplex ? TimeSpan.Zero : busy, now);
    }

    /// <summary>Nobody can answer while the channel is in use, so that time does not count against them.</summary>
    private void HoldTimers(TimeSpan busy, TimeSpan now)
    {
        turn?.ListenUntil += busy;
        links.ForEach(link => link.OnChannelBusy(busy, now));
    }

    private sealed record Turn(DataLink Link, long LastFrame, TimeSpan Repeats)
    {
        /// <summary>Null until the burst has left the TNC.</summary>
        public TimeSpan? ListenUntil { get; set; }
    }
}
