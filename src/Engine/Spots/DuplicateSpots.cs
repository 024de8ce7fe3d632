using DxNode.Engine.Text;

namespace DxNode.Engine.Spots;

/// <summary>
/// Remembers recent spots by a hash. Two are the same if DX call, spotter, kHz and the start of the comment agree and
/// their times are under ten minutes apart. The origin node does not count: some users post through two nodes.
/// </summary>
internal sealed class DuplicateSpots
{
    private const int WindowMinutes = 10;
    private const int CommentLetters = 15;

    // The network passes spots up to an hour old and a quarter of an hour early.
    private const int WindowsKept = 8;

    private readonly Dictionary<long, Dictionary<ulong, byte>> minutesByWindow = [];

    /// <summary>The same number for every copy of a spot, whatever its time.</summary>
    public static ulong Fingerprint(Spot spot)
    {
        // FNV-1a. Only ASCII letters and digits count, since nodes on the way recode or replace all else.
        var hash = 14695981039346656037;
        void Mix(long value) => hash = (hash ^ (ulong)value) * 1099511628211;

        Mix(spot.Frequency.WholeKilohertz);
        foreach (var letter in $"{spot.Dx.Call} {Callsign.WithoutSsid(spot.Spotter.Call)} ")
        {
            Mix(letter);
        }

        foreach (var letter in spot.Comment.Where(char.IsAsciiLetterOrDigit).Take(CommentLetters))
        {
            Mix(char.ToUpperInvariant(letter));
        }

        return hash;
    }

    /// <returns>False if the spot has been seen.</returns>
    public bool TryAdd(Spot spot, DateTime now)
    {
        var (fingerprint, minute) = (Fingerprint(spot), Minute(spot.Time));
        var window = minute / WindowMinutes;
        for (var near = window - 1; near <= window + 1; near++)
        {
            if (minutesByWindow.TryGetValue(near, out var seen) && seen.TryGetValue(fingerprint, out var offset)
                && Math.Abs((near * WindowMinutes) + offset - minute) < WindowMinutes)
            {
                return false;
            }
        }

        if (!minutesByWindow.TryGetValue(window, out var minutes))
        {
            var current = Minute(now) / WindowMinutes;
            foreach (var stale in minutesByWindow.Keys.Where(old => Math.Abs(old - current) > WindowsKept).ToList())
            {
                minutesByWindow.Remove(stale);
            }

            minutes = minutesByWindow[window] = [];
        }

        minutes[fingerprint] = (byte)(minute % WindowMinutes);
        return true;
    }

    private static long Minute(DateTime time) => time.Ticks / TimeSpan.TicksPerMinute;
}
