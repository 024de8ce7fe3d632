namespace DxNode.Ax25.Link;

/// <summary>
/// Lets a peer repeat an I frame that we have missed, while we keep sending. LinBPQ restarts its T1 with every frame that it
/// hears from us, so it never polls, and it hangs up once ten of them have not acknowledged its own (IFrameRetryCounter).
/// </summary>
internal sealed class PeerRetries(DataLink link)
{
    private const int FramesBeforePause = 4;

    // A channel that loses one frame of the peer's may spare the next dozen of ours, so a loss is remembered beyond its pause.
    private const int FramesBeforeLaterPause = 7;
    private const int FramesInDoubt = 30;

    private int frames;
    private int doubtLeft;
    private bool sawLoss;
    private TimeSpan quietSince;

    /// <summary>Until when this link's bulk waits, so that the peer's T1 can run out. Null if it need not.</summary>
    public TimeSpan? PauseUntil => IsPauseDue && !link.PeerIsBpq ? quietSince + Pause : null;

    /// <summary>
    /// Whether the next burst starts with F, on which LinBPQ repeats at once. Any other peer may reset the link for an F that it
    /// has not asked for (version 2.0, section 2.4.6.2).
    /// </summary>
    public bool NeedsUnaskedFinal => link.PeerIsBpq && (sawLoss || link.IsNoisy);

    private bool IsPauseDue => doubtLeft > 0 && frames >= (sawLoss || link.IsNoisy ? FramesBeforePause : FramesBeforeLaterPause);

    // Longer than the usual FRACK of other stations.
    private TimeSpan Pause => 1.5 * link.Terms.Options.T1;

    /// <summary>What lost our frame may have lost one of the peer's. LinBPQ has no modulo 128.</summary>
    public void OnLoss()
    {
        sawLoss = link.Sizer is not null && !link.Extended;
        doubtLeft = sawLoss ? FramesInDoubt : 0;
    }

    public void OnBurst(int count, TimeSpan now)
    {
        if (now >= quietSince + Pause || link.PeerIsBpq)
        {
            (frames, sawLoss, doubtLeft) = (0, false, Math.Max(0, doubtLeft - frames));
        }

        frames += count;
    }

    /// <summary>The peer has answered a burst, or is polling us for a repeat of its own.</summary>
    public void OnHeard(TimeSpan now) => quietSince = now;

    /// <summary>An I frame has come in order, so the peer is not stuck.</summary>
    public void OnInformation() => frames = 0;
}
