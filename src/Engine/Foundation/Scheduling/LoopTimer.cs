namespace DxNode.Engine.Scheduling;

/// <summary>A one-shot timer on the loop's monotonic clock. Once stopped or restarted, the old deadline never fires.</summary>
public sealed class LoopTimer
{
    internal static readonly Comparer<LoopTimer> ByDeadline =
        Comparer<LoopTimer>.Create((a, b) => (a.Deadline, a.Order).CompareTo((b.Deadline, b.Order)));

    private readonly EventLoop loop;

    internal LoopTimer(EventLoop loop, Action elapsed)
    {
        this.loop = loop;
        Elapsed = elapsed;
    }

    public bool IsRunning { get; private set; }

    internal Action Elapsed { get; }

    internal TimeSpan Deadline { get; private set; }

    internal long Order { get; private set; }

    public void Start(TimeSpan delay) => StartAt(loop.Now + delay);

    /// <param name="deadline">On the scale of <see cref="EventLoop.Now"/>.</param>
    public void StartAt(TimeSpan deadline) => loop.Schedule(this, deadline);

    public void Stop()
    {
        loop.Cancel(this);
        IsRunning = false;
    }

    internal void Place(TimeSpan deadline, long order) => (Deadline, Order, IsRunning) = (deadline, order, true);
}
