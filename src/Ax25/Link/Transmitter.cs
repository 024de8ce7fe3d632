using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;

namespace DxNode.Ax25.Link;

/// <summary>
/// Decides what goes to the TNC and when. Responses go at once. Everything else stays in the host until the TNC is nearly empty;
/// then one link has a turn, which is one burst that ends in a poll, and the channel is left quiet for its answer.
/// </summary>
internal sealed class Transmitter(PortOptions options, IPortHost host, PortCounters counters, List<DataLink> links)
{
    private const int MaxQueued = 128;
    private const int SupervisoryLength = 2 * Address.Length + 2;

    // On a channel that stays busy, answers would pile up in the TNC long after anyone waits for them.
    private static readonly TimeSpan MaxBacklog = TimeSpan.FromSeconds(30);

    private readonly ChannelTiming timing = options.Timing;
    private readonly Queue<byte[]> urgent = new();
    private readonly Queue<byte[]> unproto = new();
    private Turn? turn;
    private int nextLink;
    private bool hasReported;
    private TimeSpan? firstReportBy;

    public Airtime Airtime { get; } = new(options.Timing, options.AckMode);

    public TimeSpan? NextDeadline { get; private set; }

    // Enough that a burst joins the responses before it in one transmission.
    private TimeSpan Lead => timing.AccessTime + timing.FrameTime(100);

    /// <summary>Queues a response or a repeated frame.</summary>
    public bool SendUrgent(byte[] frame) => Enqueue(urgent, frame);

    public bool SendUnproto(Frame frame) => Enqueue(unproto, FrameCodec.Encode(frame));

    public void OnHeard(int bytes, TimeSpan now) => HoldTimers(Airtime.Hear(bytes, now), now);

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

        FollowTurn(now);
        while (Airtime.Backlog(now) < MaxBacklog && urgent.TryDequeue(out var frame))
        {
            Send(frame, now);
        }

        for (var i = 0; i < links.Count && Airtime.Backlog(now) < MaxBacklog; i++)
        {
            links[i].TakeResponses().ForEach(frame => Send(FrameCodec.Encode(frame), now));
        }

        // Unproto frames and links alternate, so that neither can starve the other.
        for (var more = true; more && this.turn is null && Airtime.Backlog(now) <= Lead;)
        {
            more = unproto.TryDequeue(out var frame);
            if (frame is not null)
            {
                Send(frame, now);
            }

            more |= GiveTurn(now);
            FollowTurn(now);
        }

        var backlog = Airtime.Backlog(now);
        TimeSpan? readyAt = this.turn is { } turn ? turn.ListenUntil ?? Airtime.DrainsAt
            : backlog > Lead ? now + backlog - Lead
            : null;
        NextDeadline = Deadline.Earliest(readyAt, firstReportBy);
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

    private bool GiveTurn(TimeSpan now)
    {
        for (var asked = 0; asked < links.Count; asked++)
        {
            nextLink %= links.Count;
            var link = links[nextLink++];
            if (link.TakeBurst() is { Count: > 0 } burst)
            {
                var length = TimeSpan.Zero;
                foreach (var frame in burst.Select(FrameCodec.Encode))
                {
                    length += timing.FrameTime(frame.Length);
                    Send(frame, now);
                }

                // The estimate allows for bit stuffing that these frames may not need.
                link.OnBurstHandedOver(now + length * 0.9);
                turn = new Turn(link, Airtime.LastNumber, Repeats: (timing.AccessTime + length) * link.Path.Count);
                return true;
            }
        }

        return false;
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
            var answer = (2 * timing.AccessTime + timing.FrameTime(SupervisoryLength + hops * Address.Length)) * (hops + 1);
            turn.ListenUntil = timing.FullDuplex ? now : now + turn.Repeats + answer;
            turn.Link.OnBurstSent(now, turn.Repeats);
        }

        if (turn.ListenUntil <= now)
        {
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
        var busy = Airtime.Add(frame.Length, now);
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
