namespace DxNode.Ax25.Channel;

/// <summary>
/// Estimates when the TNC will have sent what it holds. A write to a TNC returns at once, and plain KISS reports neither carrier
/// nor the end of a transmission. All links of a port share the one estimate.
/// </summary>
public sealed class Airtime
{
    // With ACKMODE the TNC says when it is done, so the estimate only guards against a lost report.
    private static readonly TimeSpan ReportGrace = TimeSpan.FromSeconds(20);

    private readonly Queue<(long Number, TimeSpan Duration)> held = new();
    private TimeSpan estimate;
    private TimeSpan lastHeard = TimeSpan.FromDays(-1);

    internal Airtime(ChannelTiming timing, bool reported) => (Timing, Reported) = (timing, reported);

    /// <summary>All the time that our frames and their keying have taken.</summary>
    public TimeSpan Sent { get; private set; }

    /// <summary>All the time that other stations' frames have taken.</summary>
    public TimeSpan Heard { get; private set; }

    internal ChannelTiming Timing { get; set; }

    /// <summary>Whether the TNC reports each frame that has gone out.</summary>
    internal bool Reported { get; set; }

    /// <summary>The count of frames handed to the TNC, which is also the number of the last one.</summary>
    internal long LastNumber { get; private set; }

    /// <summary>The length of the latest transmission, with what the TNC still holds for it.</summary>
    internal TimeSpan Unbroken { get; private set; }

    /// <summary>When that transmission will surely have ended, allowing for a long wait for its slot.</summary>
    internal TimeSpan BreaksAt => estimate + 2 * Timing.AccessTime;

    /// <summary>When the TNC will be empty. In the past if it is.</summary>
    internal TimeSpan DrainsAt => Reported && held.Count > 0 ? estimate + ReportGrace : estimate;

    /// <summary>How much longer the TNC needs for what it holds.</summary>
    public TimeSpan Backlog(TimeSpan now) => estimate > now ? estimate - now : TimeSpan.Zero;

    /// <summary>Counts a frame that is handed to the TNC, and returns the channel time that it adds.</summary>
    internal TimeSpan Add(int bytes, TimeSpan now)
    {
        if (DrainsAt <= now)
        {
            held.Clear();
        }

        var duration = Timing.FrameTime(bytes);
        var keysUp = estimate <= now;
        Unbroken = (keysUp ? TimeSpan.Zero : Unbroken) + duration;
        held.Enqueue((++LastNumber, duration));
        estimate = (keysUp ? now + Timing.AccessTime : estimate) + duration;
        Sent += duration + (keysUp ? Timing.TxDelay + Timing.TxTail : TimeSpan.Zero);
        return duration + (keysUp ? Timing.AccessTime : TimeSpan.Zero);
    }

    /// <summary>Counts a frame that has just been heard, and returns the time for which it kept everyone else quiet.</summary>
    internal TimeSpan Hear(int bytes, TimeSpan now)
    {
        // Frames from a simulated TNC can come faster than the air would carry them.
        var duration = Timing.FrameTime(bytes);
        var silence = now - lastHeard;
        var busy = silence < duration + Timing.TxDelay ? silence : duration + Timing.TxDelay;
        lastHeard = now;
        Heard += busy;
        if (Timing.FullDuplex)
        {
            return TimeSpan.Zero;
        }

        // A half-duplex TNC cannot have been sending meanwhile.
        if (held.Count > 0 && estimate > now - duration)
        {
            estimate += busy;
        }

        return busy;
    }

    /// <summary>Takes proof that the frames up to a number have gone out: the TNC's report, or an answer to them.</summary>
    internal void Confirm(long number, TimeSpan now)
    {
        var released = false;
        while (held.TryPeek(out var frame) && frame.Number <= number)
        {
            held.Dequeue();
            released = true;
        }

        if (released)
        {
            Unbroken = held.Count == 0 ? TimeSpan.Zero : Unbroken;
            var left = held.Aggregate(TimeSpan.Zero, (sum, frame) => sum + frame.Duration);
            var end = now + left + (held.Count > 0 && !Reported ? Timing.AccessTime : TimeSpan.Zero);
            estimate = Reported || end < estimate ? end : estimate;
        }
    }
}
