using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Connections;

/// <summary>
/// Counts the lines that a peer has not had, and decides when to say so. On a channel that is always behind, a notice for every
/// loss would crowd out the spots.
/// </summary>
internal sealed class SkipTally
{
    private const int LinesBetween = 20;
    private static readonly TimeSpan LongestSilence = TimeSpan.FromMinutes(10);

    private readonly EventLoop loop;
    private readonly TimeSpan interval;
    private readonly LoopTimer reminder;
    private TimeSpan? toldAt;
    private int linesToGo;

    /// <param name="interval">The least time between notices.</param>
    /// <param name="wake">Called when that time is over, since the flood may have ended and left nothing else to send.</param>
    public SkipTally(EventLoop loop, TimeSpan interval, Action wake) =>
        (this.loop, this.interval, reminder) = (loop, interval, loop.CreateTimer(wake));

    public int Count { get; private set; }

    public bool HasTold => toldAt is not null;

    public void Add()
    {
        if (Count++ == 0 && toldAt + interval is { } next && next > loop.Now)
        {
            reminder.StartAt(next);
        }
    }

    public void OnSpotSent() => linesToGo = Math.Max(0, linesToGo - 1);

    /// <param name="isIdle">No spot waits, so the notice would take the place of none.</param>
    public bool IsDue(bool isIdle) => Count > 0
        && (loop.Now - toldAt is not { } silence || silence >= (isIdle || linesToGo == 0 ? interval : LongestSilence));

    public void Reset()
    {
        (Count, linesToGo, toldAt) = (0, LinesBetween, loop.Now);
        reminder.Stop();
    }
}
