using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Links;

internal enum DropReason
{
    Malformed,
    Overlong,
    Duplicate,
    TooOld,
    TooEarly,
    ClockDiffers,
    NoHopsLeft,
    InputFilter,
    BarredDx,
    BarredSpotter,
    BarredNode,
    BarredWord,
    ExcludedZone,
    Isolated,
    WrongStyle,
    NotItsNode,
    NoRoute,
    Looping,
    NotAllowed,
    Unasked,
    Unsupported,
    TableFull,
    LoneSkimmer,
    BustedCall,
    UserBacklog,
    BarredAddress,
    ForgedOrigin,
    SpotterFlood,
    AbsentSpotter,

    // The rest are on the way out.
    OutputFilter,
    OutOfHops,
    Backlog,
    ClockInDoubt,
}

/// <summary>What has been dropped on one link for one reason.</summary>
internal sealed class DropTally
{
    public long Count { get; set; }

    public Queue<(DateTime Time, string Example)> Latest { get; } = new();
}

/// <summary>Counts everything that is dropped, by link or feed and by reason, since the node started.</summary>
internal sealed class Drops(EventLoop loop)
{
    private const int ExamplesKept = 3;

    private readonly Dictionary<(string Link, DropReason Reason), DropTally> tallies = [];

    public IEnumerable<(string Link, DropReason Reason, DropTally Tally)> All =>
        tallies.OrderBy(entry => entry.Key).Select(entry => (entry.Key.Link, entry.Key.Reason, entry.Value));

    public static DropReason? ReasonFor(SpotVerdict verdict) => verdict switch
    {
        SpotVerdict.Duplicate => DropReason.Duplicate,
        SpotVerdict.BarredDx => DropReason.BarredDx,
        SpotVerdict.BarredSpotter => DropReason.BarredSpotter,
        SpotVerdict.BarredNode => DropReason.BarredNode,
        SpotVerdict.BarredWord => DropReason.BarredWord,
        _ => null,
    };

    /// <summary>What a user is told of a spot that never reached the pipeline, which explains its own verdicts.</summary>
    public static Phrase? Explain(DropReason? reason) => reason switch
    {
        DropReason.TooOld or DropReason.TooEarly => "its time is too far from now",
        DropReason.InputFilter or DropReason.ExcludedZone => "the sysop's filter keeps it out",
        DropReason.BarredAddress or DropReason.ForgedOrigin or DropReason.AbsentSpotter => "it looks forged",
        DropReason.SpotterFlood => "its spotter sends too many",
        _ => (Phrase?)null,
    };

    public void Add(string link, DropReason reason, ReadOnlySpan<byte> line, string? detail = null)
    {
        if (!tallies.TryGetValue((link, reason), out var tally))
        {
            tally = tallies[(link, reason)] = new DropTally();
        }

        tally.Count++;
        var example = UserText.Clean(UserText.Decode(Sentence.Redact(line[..Math.Min(line.Length, 160)])));
        tally.Latest.Enqueue((loop.UtcNow, detail is null ? example : $"{example} ({detail})".TrimStart()));
        if (tally.Latest.Count > ExamplesKept)
        {
            tally.Latest.Dequeue();
        }
    }

    public void Clear() => tallies.Clear();
}
