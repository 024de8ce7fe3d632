namespace DxNode.Ax25.Link;

/// <summary>T1 and the retry count of a link, and the round trip that T1 adapts to.</summary>
internal sealed class AnswerTimer
{
    private TimeSpan? sampleFrom;
    private TimeSpan notBefore;

    /// <summary>Whether a command is out that has not been answered. T1 may not have started yet.</summary>
    public bool Waiting { get; private set; }

    /// <summary>When T1 runs out. Null until the command has left the TNC.</summary>
    public TimeSpan? Expires { get; private set; }

    /// <summary>Commands sent since the last answer.</summary>
    public int Tries { get; private set; }

    /// <summary>Smoothed, from the end of our transmission to its answer.</summary>
    public TimeSpan? RoundTrip { get; private set; }

    /// <summary>A command has been handed to the TNC.</summary>
    public void Arm()
    {
        (Waiting, Expires, sampleFrom) = (true, null, null);
        Tries++;
    }

    /// <summary>The command cannot have left the TNC before this time.</summary>
    public void ExpectNoSoonerThan(TimeSpan time) => notBefore = time;

    /// <summary>Whether a frame heard now must have been sent before the command could reach the peer.</summary>
    public bool IsTooSoon(TimeSpan now) => Waiting && now < notBefore;

    /// <summary>The command has left the TNC; digipeaters need <paramref name="repeats"/> to pass it on.</summary>
    /// <param name="isNoisy">Silence more likely means a loss than a slow answer, so the first tries wait half as long.</param>
    public void Start(TimeSpan now, TimeSpan t1, int hops, TimeSpan repeats, bool isNoisy)
    {
        if (!Waiting)
        {
            return;
        }

        // The standard doubles T1 with each try, which soon makes minutes. This grows to three times the setting at most.
        var least = t1 * (2 * hops + 1);
        var shortest = isNoisy && Tries <= 2 && RoundTrip is not null ? least / 2 : least;
        var wait = TimeSpan.FromTicks(Math.Clamp(2 * (RoundTrip?.Ticks ?? 0), shortest.Ticks, 2 * least.Ticks));
        Expires = now + repeats + wait + least * Math.Min(1, (Tries - 1) / 10.0);

        // An answer after a second try could belong to either.
        sampleFrom = Tries == 1 ? now : null;
    }

    /// <summary>Stops the clock for a time in which the peer could not have answered.</summary>
    public void Extend(TimeSpan busy, TimeSpan now)
    {
        Expires += busy;
        notBefore += now - busy < notBefore ? busy : TimeSpan.Zero;
    }

    /// <summary>The peer is still there, so the count towards giving up starts again. A second try stays one.</summary>
    public void OnPeerHeard() => Tries = Math.Min(Tries, Waiting ? 2 : 1);

    public void Expire() => (Waiting, Expires, sampleFrom) = (false, null, null);

    public void Reset()
    {
        Expire();
        Tries = 0;
    }

    public void Answered(TimeSpan now)
    {
        if (Waiting && Tries == 1)
        {
            // An answer that beats the estimate of our own transmission took no time that we can measure.
            var sample = now - (sampleFrom ?? now);
            RoundTrip = RoundTrip is { } smoothed ? (smoothed * 7 + sample) / 8 : sample;
        }

        Reset();
    }
}
