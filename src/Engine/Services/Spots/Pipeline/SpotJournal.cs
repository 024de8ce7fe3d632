using DxNode.Engine.Text;

namespace DxNode.Engine.Spots;

/// <param name="Serial">Counts up from 1 with the spots that go to users. A dropped spot has that of the one before it.</param>
/// <param name="Fault">Why the node dropped it, if it did.</param>
internal readonly record struct JournalEntry(uint Serial, Spot Spot, Phrase? Fault);

/// <summary>The latest live spots, and those that the node dropped, for show/why.</summary>
internal sealed class SpotJournal
{
    /// <summary>The history holds as many in memory, so they cost little more.</summary>
    public const uint Length = SpotHistory.KeptInMemory;

    // Apart, since a node with several partners gets most spots several times.
    private const int MostDropped = 500;

    private readonly Queue<Spot> sent = new();
    private readonly Queue<JournalEntry> dropped = new();
    private uint latest;

    public uint Add(Spot spot)
    {
        _ = sent.Count == Length && sent.TryDequeue(out _);
        sent.Enqueue(spot);
        return ++latest;
    }

    public void AddDropped(Spot spot, Phrase fault)
    {
        _ = dropped.Count == MostDropped && dropped.TryDequeue(out _);
        dropped.Enqueue(new JournalEntry(latest, spot, fault));
    }

    /// <summary>Newest first, with one entry for all the dropped copies of a spot.</summary>
    public IEnumerable<JournalEntry> Of(Func<string, bool> isCall) => dropped.Reverse()
        .Where(entry => isCall(entry.Spot.Dx.Call)).DistinctBy(entry => DuplicateSpots.Fingerprint(entry.Spot))
        .Concat(sent.Reverse().Select((spot, age) => new JournalEntry(latest - (uint)age, spot, null))
            .Where(entry => isCall(entry.Spot.Dx.Call)))
        .OrderByDescending(entry => entry.Serial);
}
