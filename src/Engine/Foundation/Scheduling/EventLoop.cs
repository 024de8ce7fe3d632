using System.Runtime.ExceptionServices;

namespace DxNode.Engine.Scheduling;

/// <summary>
/// The one thread that owns the node's state. Only <see cref="Post"/> and <see cref="Stop"/> are safe on other
/// threads. An <c>await</c> in code that the loop runs resumes on the loop.
/// </summary>
public sealed class EventLoop : IWorker
{
    private readonly object gate = new();
    private readonly SortedSet<LoopTimer> timers = new(LoopTimer.ByDeadline);
    private readonly LoopContext context;
    private readonly Action noticeStep;
    private readonly long origin;
    private List<Action> posted = [];
    private List<Action> running = [];
    private long timersStarted;
    private bool stopping;

    public EventLoop(TimeProvider time)
    {
        Time = time;
        Clock = new WallClock(time);
        noticeStep = Clock.NoticeStep;
        origin = time.GetTimestamp();
        context = new LoopContext(this);
    }

    public TimeProvider Time { get; }

    /// <summary>Monotonic time since the loop was made. Setting the system clock does not move it.</summary>
    public TimeSpan Now => Time.GetElapsedTime(origin);

    public WallClock Clock { get; }

    public DateTime UtcNow => Clock.UtcNow;

    /// <summary>The earliest running timer, on the scale of <see cref="Now"/>.</summary>
    public TimeSpan? NextDeadline => timers.Min?.Deadline;

    /// <summary>Gets what a job throws. Without a handler the exception ends the loop.</summary>
    public Action<Exception>? FaultHandler { get; set; }

    /// <summary>Called by <see cref="Run"/> after each turn, when no job is half done.</summary>
    internal Action? TurnEnded { get; set; }

    public void Post(Action job)
    {
        lock (gate)
        {
            posted.Add(job);
            Monitor.Pulse(gate);
        }
    }

    /// <summary>Starts asynchronous work that nobody awaits, so that a fault in it still reaches the handler.</summary>
    public void Spawn(Func<Task> work) => Post(async () => await work());

    /// <summary>Makes a timer that is not yet running.</summary>
    public LoopTimer CreateTimer(Action elapsed) => new(this, elapsed);

    public Task Delay(TimeSpan delay)
    {
        var elapsed = new TaskCompletionSource();
        CreateTimer(elapsed.SetResult).Start(delay);
        return elapsed.Task;
    }

    /// <summary>Runs on the calling thread until <see cref="Stop"/>, asleep whenever there is nothing to do.</summary>
    public void Run()
    {
        while (WaitForWork())
        {
            Turn();
            TurnEnded?.Invoke();
        }
    }

    /// <summary>Runs all that is ready and returns. A test calls this after it moves its clock.</summary>
    public void RunUntilIdle()
    {
        while (Turn())
        {
        }
    }

    public void Stop()
    {
        lock (gate)
        {
            stopping = true;
            Monitor.Pulse(gate);
        }
    }

    internal void Schedule(LoopTimer timer, TimeSpan deadline)
    {
        timers.Remove(timer);
        timer.Place(deadline, ++timersStarted);
        timers.Add(timer);
    }

    internal void Cancel(LoopTimer timer) => timers.Remove(timer);

    private bool WaitForWork()
    {
        lock (gate)
        {
            if (posted.Count == 0 && !stopping)
            {
                var milliseconds = NextDeadline is { } deadline
                    ? (int)Math.Clamp(Math.Ceiling((deadline - Now).TotalMilliseconds), 0, int.MaxValue)
                    : Timeout.Infinite;
                Monitor.Wait(gate, milliseconds);
            }

            return !stopping;
        }
    }

    // What a turn posts or starts waits for the next turn, so neither jobs nor timers can starve the other.
    private bool Turn()
    {
        var outer = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(context);
        try
        {
            Invoke(noticeStep);
            lock (gate)
            {
                (posted, running) = (running, posted);
            }

            var worked = running.Count > 0;
            running.ForEach(Invoke);

            var (now, lastStarted) = (Now, timersStarted);
            while (timers.Min is { } timer && timer.Deadline <= now)
            {
                worked = true;
                if (timer.Order > lastStarted)
                {
                    break;
                }

                timer.Stop();
                Invoke(timer.Elapsed);
            }

            return worked;
        }
        finally
        {
            running.Clear();
            SynchronizationContext.SetSynchronizationContext(outer);
        }
    }

    private void Invoke(Action job)
    {
        try
        {
            job();
        }
        catch (Exception fault)
        {
            (FaultHandler ?? ExceptionDispatchInfo.Throw)(fault);
        }
    }

    private sealed class LoopContext(EventLoop loop) : SynchronizationContext
    {
        public override void Post(SendOrPostCallback d, object? state) => loop.Post(() => d(state));

        public override SynchronizationContext CreateCopy() => this;
    }
}
