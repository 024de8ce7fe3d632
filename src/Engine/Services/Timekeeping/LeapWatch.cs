using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Timekeeping;

/// <summary>
/// A clock that leaps ahead is mostly being put right, so that is no cause for doubt. But nothing is deleted on its word until it
/// has stayed there for a while or a partner agrees; and if it comes back, the leap leaves no trace.
/// </summary>
internal sealed class LeapWatch(EventLoop loop, ClockRecord record, TimeSpan slack)
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    // Shorter, or a node that the sun switches on for some hours would never trim.
    private static readonly TimeSpan TrialAfterGap = TimeSpan.FromHours(1);

    private DateTime origin = loop.UtcNow - loop.Now;

    /// <summary>At a start, and when doubt ends in a step: all that is known is when something was last stored.</summary>
    public void NoteGap()
    {
        var gap = record.Latest > DateTime.UnixEpoch ? loop.UtcNow - record.Latest : default;
        loop.Clock.SetLeap(gap > Day ? gap : default, TrialAfterGap);
    }

    /// <summary>After the clock has been set, and before it is judged.</summary>
    /// <returns>The size of a leap that this undoes, or null.</returns>
    public TimeSpan? NoteStep()
    {
        (var step, var before, origin) = (loop.UtcNow - loop.Now - origin, loop.Clock.Leap, loop.UtcNow - loop.Now);
        var lead = before + step;
        if (before > TimeSpan.Zero && step < -slack && lead > -slack && lead < Day)
        {
            Confirm();
            record.Accept();
            return -step;
        }

        if (loop.Clock.IsInDoubt && before == TimeSpan.Zero)
        {
            NoteGap();
        }
        else
        {
            loop.Clock.SetLeap(lead > slack ? lead : default, Day);
        }

        return null;
    }

    public void Confirm() => loop.Clock.SetLeap(default, default);
}
