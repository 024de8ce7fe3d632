namespace DxNode.Ax25.Tests.Simulation;

/// <summary>A clock that jumps from one event to the next, and the one source of chance.</summary>
internal sealed class World(int seed = 0)
{
    private readonly PriorityQueue<Action, (TimeSpan Time, long Order)> events = new();
    private long order;

    public TimeSpan Now { get; private set; }

    public Random Random { get; } = new(seed);

    public void After(TimeSpan delay, Action action) => events.Enqueue(action, (Now + delay, order++));

    public void Run(double seconds) => RunUntil(() => false, seconds);

    /// <summary>False if the time runs out first.</summary>
    public bool RunUntil(Func<bool> done, double seconds)
    {
        var end = Now + TimeSpan.FromSeconds(seconds);
        for (var instant = 0; !done(); instant++)
        {
            if (!events.TryPeek(out var action, out var due) || due.Time > end)
            {
                Now = end;
                return false;
            }

            instant = due.Time > Now ? 0 : instant;
            if (instant > 10_000)
            {
                throw new InvalidOperationException($"Something spins at {Now} and lets no time pass.");
            }

            events.Dequeue();
            Now = due.Time;
            action();
        }

        return true;
    }
}
