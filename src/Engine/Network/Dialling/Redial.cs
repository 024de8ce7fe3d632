using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Network.Dialling;

/// <summary>
/// When to call again: after a minute, doubling to half an hour, with jitter so that two nodes do not keep crossing.
/// </summary>
internal sealed class Redial(EventLoop loop, Random random, Action call)
{
    // DXSpider locks out a call that logs in more often than every 30 s, and each retry lengthens the lock.
    private static readonly TimeSpan Shortest = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(30);
    private static readonly TimeSpan Stable = TimeSpan.FromMinutes(10);

    private readonly LoopTimer timer = loop.CreateTimer(call);
    private TimeSpan wait = Shortest;
    private TimeSpan dueAt;

    public TimeSpan? UntilNext => timer.IsRunning ? dueAt - loop.Now : null;

    /// <summary>The first call, a moment after the start, so that a radio port can open first.</summary>
    public void Soon() => timer.StartAt(dueAt = loop.Now + TimeSpan.FromSeconds(1 + random.NextDouble()));

    /// <param name="lasted">How long the connection that has just ended was up. A short one counts as a failure.</param>
    public void Later(TimeSpan lasted)
    {
        if (!timer.IsRunning)
        {
            wait = lasted >= Stable ? Shortest : wait;
            timer.StartAt(dueAt = loop.Now + (wait * (1 + (random.NextDouble() / 4))));
            wait = wait * 2 < Longest ? wait * 2 : Longest;
        }
    }

    public void Cancel() => timer.Stop();
}
