using System.Runtime.InteropServices;

namespace DxNode.Engine.Spots;

/// <summary>
/// Finds the busiest spotters in bounded memory. When there are too many to count at once, it puts half of them off to a
/// further pass over the same spots.
/// </summary>
internal sealed class SpotterRanking(int columns, int mostRanked, int mostAtOnce = 16_384)
{
    // A call, its row and its entry.
    private const int BytesPerSpotter = 150;

    private readonly Stack<(int Mask, int Bits)> putOff = new();
    private readonly Dictionary<string, int[]> counts = [];

    // This pass counts the calls whose hash has these bits.
    private (int Mask, int Bits) part;

    /// <summary>This and the next two are of the passes that have ended.</summary>
    public List<KeyValuePair<string, int[]>> Best { get; private set; } = [];

    public int[] Totals { get; } = new int[columns];

    public int Spotters { get; private set; }

    public long Bytes => (long)counts.Count * BytesPerSpotter;

    public void Count(string call, int column)
    {
        if (!IsInPart(call))
        {
            return;
        }

        (CollectionsMarshal.GetValueRefOrAddDefault(counts, call, out _) ??= new int[columns])[column]++;
        if (counts.Count > mostAtOnce)
        {
            var bit = part.Mask + 1;
            part.Mask |= bit;
            putOff.Push((part.Mask, part.Bits | bit));
            foreach (var other in counts.Keys.Where(known => !IsInPart(known)))
            {
                counts.Remove(other);
            }
        }
    }

    /// <returns>Whether another is needed.</returns>
    public bool EndPass()
    {
        Best = [.. counts.Concat(Best).OrderByDescending(one => one.Value.Sum()).ThenBy(one => one.Key).Take(mostRanked)];
        Spotters += counts.Count;
        for (var column = 0; column < columns; column++)
        {
            Totals[column] += counts.Values.Sum(row => row[column]);
        }

        counts.Clear();
        return putOff.TryPop(out part);
    }

    private bool IsInPart(string call) => (call.GetHashCode() & part.Mask) == part.Bits;
}
