using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Network.Traffic;

/// <summary>
/// Counts each spotter's spots among those of the last minute, but no further back than five times the limit. So a spotter
/// is held to the limit or to a fifth of all traffic, and a busy one is not taken for a flood when the whole network is busy.
/// </summary>
internal sealed class SpotterLimit(NodeSettings settings, EventLoop loop)
{
    private const int SharesOfTraffic = 5;
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    private readonly Queue<(TimeSpan At, string Spotter)> latest = new();
    private readonly Dictionary<string, int> counts = [];

    public int Most => settings.Network.SpotterSpotsPerMinute;

    /// <param name="spotter">The licence holder, or a new SSID would get round the limit.</param>
    public bool IsReached(string spotter)
    {
        while (latest.TryPeek(out var oldest) && (oldest.At <= loop.Now - Minute || latest.Count > Most * SharesOfTraffic))
        {
            latest.Dequeue();
            if (--counts[oldest.Spotter] == 0)
            {
                counts.Remove(oldest.Spotter);
            }
        }

        return Most > 0 && counts.GetValueOrDefault(spotter) >= Most;
    }

    public void Add(string spotter)
    {
        latest.Enqueue((loop.Now, spotter));
        counts[spotter] = counts.GetValueOrDefault(spotter) + 1;
    }
}
