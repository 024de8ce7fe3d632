namespace DxNode.Engine.Scheduling;

/// <summary>Counts recent events by key, and forgets each after a fixed time.</summary>
public sealed class RateWindow<TKey>(EventLoop loop, TimeSpan span)
    where TKey : notnull
{
    // In a flood the oldest are forgotten early.
    private const int MostEvents = 50_000;

    private readonly Queue<(TimeSpan At, TKey Key)> events = new();
    private readonly Dictionary<TKey, int> counts = [];

    public int Count(TKey key)
    {
        Expire();
        return counts.GetValueOrDefault(key);
    }

    public void Add(TKey key)
    {
        counts[key] = Count(key) + 1;
        events.Enqueue((loop.Now, key));
    }

    /// <summary>Adds an event unless its key already has so many.</summary>
    public bool TryAdd(TKey key, int most = 1)
    {
        var hasRoom = Count(key) < most;
        if (hasRoom)
        {
            Add(key);
        }

        return hasRoom;
    }

    private void Expire()
    {
        var horizon = loop.Now - span;
        while (events.TryPeek(out var oldest) && (oldest.At <= horizon || events.Count >= MostEvents))
        {
            events.Dequeue();
            if (--counts[oldest.Key] == 0)
            {
                counts.Remove(oldest.Key);
            }
        }
    }
}
