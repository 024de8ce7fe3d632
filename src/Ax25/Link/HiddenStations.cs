using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;

namespace DxNode.Ax25.Link;

/// <summary>
/// Keeps the channel clear for stations that cannot hear each other. A command typed during our burst waits for its end, just as
/// the answer to that burst does, so the two collide. Were the next burst to follow, the retry would wait and collide in the same
/// way, again and again. A KISS host hears no collision; its mark is a missed answer, and then another station's retry.
/// </summary>
internal sealed class HiddenStations
{
    // Noise leaves that mark too, but mostly misses answers with no retry to follow, and lets most commands through.
    private const double DiscountForMiss = 0.25;
    private const double DiscountForArrival = 0.1;

    // In the count of recent collisions. Gaps cost little, so one collision is enough for them.
    private const double CountForGaps = 0.6;
    private const double CountForSlowing = 2;
    private const double SlowingPerCollision = 0.3;

    private static readonly TimeSpan HalfLife = TimeSpan.FromMinutes(5);

    // Stations that have polled us to learn what was lost, and will send it as soon as they have our answer.
    private readonly List<DataLink> unanswered = [];

    // Stations whose present trouble has been counted already.
    private readonly List<DataLink> retrying = [];
    private (double Count, TimeSpan Time) collisions;
    private (DataLink Link, TimeSpan Time)? missed;
    private (DataLink Link, TimeSpan Time)? lastInformation;
    private DataLink? resending;
    private TimeSpan retriesBy;

    /// <summary>Until when a station that has had our answer is left the channel.</summary>
    public TimeSpan ResendBy { get; private set; }

    /// <summary>No turn may start before this.</summary>
    public TimeSpan TurnAt => Deadline.Latest(ResendBy, retriesBy);

    /// <summary>No bulk may start before this, which leaves time for the retries of slower TNCs.</summary>
    public TimeSpan BulkAt { get; private set; }

    /// <summary>By how much bulk is to be thinned: 1 without collisions.</summary>
    public double Slowing(TimeSpan now) => 1 + SlowingPerCollision * Math.Max(0, Collisions(now) - CountForSlowing);

    public void OnAnswerMissed(DataLink link, TimeSpan now)
    {
        missed = (link, now);
        Count(link.Retries == 0 && now > BulkAt ? -DiscountForMiss : 0, now);

        // On a link without noise, a collision is the likeliest cause even of the first miss.
        var t1 = link.Terms.Options.T1;
        retriesBy = AreColliding(now) || link is { IsNoisy: false, Retries: 0 } ? now + 0.8 * t1 : retriesBy;
        BulkAt = AreColliding(now) ? now + 3 * t1 : BulkAt;
    }

    public void OnReceived(DataLink link, Frame frame, TimeSpan now)
    {
        if (frame.Kind == FrameKind.I)
        {
            OnInformation(link, now);
        }
        else if (frame.IsPoll)
        {
            OnPolled(link, now);
        }
        else if (link == missed?.Link && now < missed.Value.Time + link.Port.Options.Timing.AccessTime)
        {
            // It was only late.
            (missed, retriesBy, BulkAt) = (null, now, now);
        }
    }

    /// <summary>
    /// Whether a link may send its responses now. Two stations answered in one transmission would both resend at its end.
    /// </summary>
    /// <param name="asked">The link whose answer the port is waiting for.</param>
    public bool TryAnswer(DataLink link, DataLink? asked, TimeSpan now)
    {
        if (!unanswered.Contains(link) || !AreColliding(now))
        {
            unanswered.Remove(link);
            return true;
        }

        if ((asked ?? link) != link || (now < ResendBy && resending != link))
        {
            return false;
        }

        var timing = link.Port.Options.Timing;
        unanswered.Remove(link);
        resending = link;
        ResendBy = now + (3 * timing.AccessTime + timing.FrameTime(link.Terms.Paclen)) * (link.Path.Count + 1);
        return true;
    }

    public void Forget(DataLink link)
    {
        unanswered.Remove(link);
        retrying.Remove(link);
    }

    private bool AreColliding(TimeSpan now) => Collisions(now) > CountForGaps;

    private double Collisions(TimeSpan now) => collisions.Count * Math.Pow(0.5, (now - collisions.Time) / HalfLife);

    private void Count(double change, TimeSpan now) => collisions = (Math.Max(0, Collisions(now) + change), now);

    private void OnInformation(DataLink link, TimeSpan now)
    {
        Forget(link);
        Count(Follows(link, now) ? 0 : -DiscountForArrival, now);
        lastInformation = (link, now);
        ResendBy = link == resending ? now : ResendBy;
        retriesBy = link != missed?.Link ? now : retriesBy;
    }

    private void OnPolled(DataLink link, TimeSpan now)
    {
        // A poll at the end of a burst that has arrived is no retry.
        if (Follows(link, now))
        {
            return;
        }

        var t1 = link.Terms.Options.T1;
        if (missed is var (other, time) && other != link && now - time < 6 * t1 && !retrying.Contains(link))
        {
            retrying.Add(link);
            Count(1, now);
        }

        BulkAt = AreColliding(now) ? Deadline.Latest(BulkAt, now + 1.5 * t1) : BulkAt;
        unanswered.Remove(link);
        unanswered.Add(link);
    }

    /// <summary>Whether a frame heard now is in one transmission with an I frame of that station.</summary>
    private bool Follows(DataLink link, TimeSpan now) => lastInformation is var (sender, time) && sender == link
        && now - time < link.Port.Options.Timing.FrameTime(LinkOptions.MaxPaclen + FrameSizer.Overhead);
}
