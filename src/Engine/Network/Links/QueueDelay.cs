namespace DxNode.Engine.Network.Links;

/// <summary>
/// Tells the sentences of a link that have waited in a queue from those of a partner whose clock differs. A queue only ever
/// adds delay, and no faster than time passes, so the times in its sentences never go back. A clock that is set jumps.
/// </summary>
internal sealed class QueueDelay
{
    // A spot is up to a minute old by its own time, and the network's clocks differ a little.
    private static readonly TimeSpan Slack = TimeSpan.FromMinutes(3);

    // No node passes on a spot that is an hour old, so that much is a wrong clock, most likely one on summer time.
    private static readonly TimeSpan LongestWaitElsewhere = TimeSpan.FromHours(1) - Slack;

    // One or two may come from a far node with a bad clock.
    private const int JumpsToBelieve = 3;

    private readonly Pace own = new();
    private readonly Pace[] relayed = [new(), new()];

    /// <summary>How long the latest sentence waited on this link, if it did; whether it was a spot; and when it came.</summary>
    public (TimeSpan Delay, bool IsSpot, TimeSpan At)? Latest { get; private set; }

    /// <param name="time">What the sentence says.</param>
    /// <param name="now">The monotonic clock.</param>
    public bool HasWaited(DateTime time, TimeSpan now, bool isSpot, bool isPartnersOwn)
    {
        var pace = isPartnersOwn ? own : relayed[isSpot ? 1 : 0];
        var hasWaitedHere = pace.HasWaited(time, now, isPartnersOwn ? 1 : JumpsToBelieve);
        Latest = hasWaitedHere ? (pace.DelayOf(time, now)!.Value, isSpot, now) : null;

        // The partner's own stamps show its clock, and so what has waited before it got there.
        return hasWaitedHere || (own.DelayOf(time, now) is { } delay && delay > Slack && delay < LongestWaitElsewhere);
    }

    /// <summary>The times of one kind of sentence. Only the time of day counts, since a stamp has no more.</summary>
    private sealed class Pace
    {
        // The partner's time less the monotonic clock, by the sentence that waited least.
        private DateTime? origin;
        private DateTime latest;
        private int jumps;

        public TimeSpan? DelayOf(DateTime time, TimeSpan now) => origin is { } known ? WithinADay(known + now - time) : null;

        public bool HasWaited(DateTime time, TimeSpan now, int jumpsToBelieve)
        {
            // The same time of day, on the day that the link has reached.
            var expected = origin + now - DelayOf(time, now);
            if (DelayOf(time, now) is { } delay && delay > -Slack && expected > latest - Slack)
            {
                (latest, jumps) = (expected > latest ? expected.Value : latest, 0);
                return delay > Slack;
            }

            if (origin is null || ++jumps >= jumpsToBelieve)
            {
                (origin, latest, jumps) = (time - now, time, 0);
            }

            return false;
        }

        private static TimeSpan WithinADay(TimeSpan span) => span - TimeSpan.FromDays(Math.Round(span.TotalDays));
    }
}
