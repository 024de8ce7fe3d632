using DxNode.Engine.Text;

namespace DxNode.Engine.Spots;

/// <summary>
/// Remembers recent spots by a hash. Two are the same if DX call, spotter, kHz and the start of the comment agree and
/// their times are under ten minutes apart. The origin node does not count: some users post through two nodes.
/// </summary>
internal sealed class DuplicateSpots(NodeSettings settings)
{
    private const int WindowMinutes = 10;
    private const int CommentLetters = 15;

    private readonly Dictionary<long, Dictionary<ulong, Sighting>> sightingsByWindow = [];

    /// <summary>The repeats that it has found.</summary>
    public long Dropped { get; private set; }

    // An older spot is refused anyway, and need not be remembered.
    private int WindowsKept => ((int)settings.Network.OldestSpot.TotalMinutes / WindowMinutes) + 2;

    /// <summary>The same number for every copy of a spot, whatever its time.</summary>
    public static ulong Fingerprint(Spot spot)
    {
        var hash = Fnv.Start;
        void Mix(long value) => hash = Fnv.Mix(hash, value);

        Mix(spot.Frequency.WholeKilohertz);
        foreach (var letter in $"{spot.Dx.Call} {Callsign.WithoutSsid(spot.Spotter.Call)} ")
        {
            Mix(letter);
        }

        foreach (var letter in Romanizer.Gist(spot.Comment, CommentLetters))
        {
            Mix(letter);
        }

        return hash;
    }

    public bool Contains(Spot spot) => Find(Fingerprint(spot), Minute(spot.Time)) is not null;

    /// <summary>Notes a spot, and says whether it is new.</summary>
    public SpotVerdict Add(Spot spot, DateTime now)
    {
        var (fingerprint, minute) = (Fingerprint(spot), Minute(spot.Time));
        if (Find(fingerprint, minute) is { } seen)
        {
            var earlier = seen[fingerprint];
            seen[fingerprint] = earlier with { IsLocalOnly = earlier.IsLocalOnly && spot.IsLocalOnly };
            var isNewToPartners = earlier.IsLocalOnly && !spot.IsLocalOnly;
            Dropped += isNewToPartners ? 0 : 1;
            return isNewToPartners ? SpotVerdict.ShownLocally : SpotVerdict.Duplicate;
        }

        var window = minute / WindowMinutes;
        if (!sightingsByWindow.TryGetValue(window, out var sightings))
        {
            var current = Minute(now) / WindowMinutes;
            foreach (var stale in sightingsByWindow.Keys.Where(old => Math.Abs(old - current) > WindowsKept).ToList())
            {
                sightingsByWindow.Remove(stale);
            }

            sightings = sightingsByWindow[window] = [];
        }

        sightings[fingerprint] = new Sighting((byte)(minute % WindowMinutes), spot.IsLocalOnly);
        return SpotVerdict.Accepted;
    }

    private static long Minute(DateTime time) => time.Ticks / TimeSpan.TicksPerMinute;

    /// <returns>The window that holds an earlier copy.</returns>
    private Dictionary<ulong, Sighting>? Find(ulong fingerprint, long minute)
    {
        var window = minute / WindowMinutes;
        for (var near = window - 1; near <= window + 1; near++)
        {
            if (sightingsByWindow.TryGetValue(near, out var seen) && seen.TryGetValue(fingerprint, out var earlier)
                && Math.Abs((near * WindowMinutes) + earlier.Minute - minute) < WindowMinutes)
            {
                return seen;
            }
        }

        return null;
    }

    private readonly record struct Sighting(byte Minute, bool IsLocalOnly);
}
