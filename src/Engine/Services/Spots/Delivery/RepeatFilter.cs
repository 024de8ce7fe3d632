using DxNode.Engine.Shares;

namespace DxNode.Engine.Spots;

/// <summary>The stations that one user has been given lately, by frequency. When it is full, the oldest are news again.</summary>
/// <param name="cost">Pays for its memory.</param>
internal sealed class RepeatFilter(int minutes, Hold cost) : IDisposable
{
    public const int MostMinutes = 120;

    private const int SameHertz = 1000;
    private const int MostStations = 4000;
    private const int BytesPerStation = 128;

    private readonly Dictionary<(string Call, long Kilohertz), Given> given = [];
    private readonly Queue<((string, long) Key, TimeSpan At)> order = new();

    public int Minutes => minutes;

    /// <summary>Notes a spot unless it is a repeat.</summary>
    public bool TryAdd(Spot spot, TimeSpan now)
    {
        while (order.TryPeek(out var oldest) && now - oldest.At >= TimeSpan.FromMinutes(minutes))
        {
            ForgetOldest();
        }

        var (call, kilohertz) = KeyOf(spot);
        for (var near = kilohertz - 1; near <= kilohertz + 1; near++)
        {
            if (given.TryGetValue((call, near), out var earlier) && Math.Abs(earlier.Hertz - spot.Frequency.Hertz) <= SameHertz)
            {
                return false;
            }
        }

        if (order.Count > 0 && (order.Count == MostStations || cost.Reserve((order.Count + 1) * BytesPerStation) is not null))
        {
            ForgetOldest();
        }

        given[(call, kilohertz)] = new Given(spot.Frequency.Hertz, now);
        order.Enqueue(((call, kilohertz), now));
        return true;
    }

    public void Forget(Spot spot) => given.Remove(KeyOf(spot));

    public void Dispose() => cost.Dispose();

    private static (string, long) KeyOf(Spot spot) => (spot.Dx.Call, spot.Frequency.Hertz / SameHertz);

    private void ForgetOldest()
    {
        // It may have been forgotten and given again since.
        if (order.Dequeue() is var (key, at) && given.TryGetValue(key, out var entry) && entry.At == at)
        {
            given.Remove(key);
        }
    }

    private readonly record struct Given(long Hertz, TimeSpan At);
}
