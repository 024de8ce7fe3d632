using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots.Skimmers;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

public enum SpotVerdict
{
    Accepted,
    Duplicate,

    /// <summary>Users have had it from a feed, so it is not shown again. It is new to the partners, though.</summary>
    ShownLocally,
    BarredDx,
    BarredSpotter,
    BarredNode,
    BarredWord,
}

/// <summary>The one path that every spot takes, whether typed, linked or fed: check, drop duplicates, store, send.</summary>
public sealed class SpotPipeline
{
    private static readonly Phrase IsDuplicate = "it is a copy of an earlier spot";
    private static readonly Phrase IsBarred = "the sysop has barred its call, its source or a word in it";

    private readonly DuplicateSpots duplicates;
    private readonly SpotPopularity popularity;
    private readonly BandPlan bands;
    private readonly BarredLists barred;
    private readonly SpotHistory history;
    private readonly Lazy<ISpotSink[]> sinks;
    private readonly EventLoop loop;

    /// <param name="listSinks">Asked at the first spot, since some sinks are built on this pipeline.</param>
    internal SpotPipeline(
        NodeContext context, BandPlan bands, BarredLists barred, SpotHistory history, Func<ISpotSink[]> listSinks)
    {
        (this.bands, this.barred, this.history, sinks, loop) = (bands, barred, history, new(listSinks), context.Loop);
        duplicates = new DuplicateSpots(context.Settings);
        Skimmed = new RecentlySkimmed(loop);
        popularity = new SpotPopularity(loop);
        foreach (var spot in history.Recent)
        {
            duplicates.Add(spot, loop.UtcNow);
        }
    }

    /// <summary>Raised for a spot that a user of this node has posted, if it is new to the partners.</summary>
    public event Action<Spot, UserSession>? Posted;

    /// <summary>Raised for every live spot that users are shown, but for those of skimmers.</summary>
    public event Action<Spot>? Accepted;

    /// <summary>The repeats that have been dropped since the start.</summary>
    internal long Repeats => duplicates.Dropped;

    internal RecentlySkimmed Skimmed { get; }

    internal SpotJournal Journal { get; } = new();

    /// <summary>Adds the mode. Whoever makes a spot calls this first, since input filters may ask for it.</summary>
    public Spot Classify(Spot spot) => spot with { Mode = ModeNames.Guess(spot.Frequency, spot.Comment, bands.Table) };

    /// <param name="poster">The user who typed the spot. They see it whatever their filter says.</param>
    public SpotVerdict Offer(Spot spot, UserSession? poster = null) => Offer(new SpotArrival(spot) { Poster = poster });

    /// <summary>Stores a past spot that a neighbour has supplied on request. Nobody is shown it.</summary>
    public SpotVerdict Merge(Spot spot)
    {
        // It may be older than the duplicate check remembers.
        var fingerprint = DuplicateSpots.Fingerprint(spot);
        var isStored = history.Recent.Any(
            stored => stored.Time == spot.Time && DuplicateSpots.Fingerprint(stored) == fingerprint);
        var verdict = isStored ? SpotVerdict.Duplicate : Check(spot);
        if (verdict == SpotVerdict.Accepted)
        {
            history.Add(spot, isRelayed: true);
        }

        return verdict;
    }

    internal SpotVerdict Offer(SpotArrival arrival)
    {
        var (spot, verdict) = (arrival.Spot, Check(arrival.Spot));
        if (verdict is not (SpotVerdict.Accepted or SpotVerdict.ShownLocally))
        {
            Journal.AddDropped(spot, verdict == SpotVerdict.Duplicate ? IsDuplicate : IsBarred);
            return verdict;
        }

        var isNewToUsers = verdict == SpotVerdict.Accepted;
        if (isNewToUsers)
        {
            history.Add(spot, isRelayed: arrival.Poster is null);
            arrival.Serial = Journal.Add(spot);
        }

        arrival.Popularity = popularity.Count(spot);
        foreach (var sink in sinks.Value)
        {
            if (isNewToUsers || sink.LeadsToPartners)
            {
                sink.Send(arrival);
            }
        }

        (isNewToUsers ? Accepted : null)?.Invoke(spot);
        (arrival.Poster is null ? null : Posted)?.Invoke(spot, arrival.Poster!);
        return verdict;
    }

    /// <summary>Checks a skimmer's report, before it is merged with the others of that station.</summary>
    internal SpotVerdict Offer(SkimmerReport report)
    {
        if ((barred.BarsSpotter(report.Skimmer) ? SpotVerdict.BarredSpotter : Bar(report.Spot)) is { } refusal)
        {
            return refusal;
        }

        Array.ForEach(sinks.Value, sink => sink.SendReport(report));
        return SpotVerdict.Accepted;
    }

    /// <summary>Sends what the merger has made of skimmers' reports. It is not stored.</summary>
    internal void SendSkimmed(SkimmedStation station, SkimmedStation? before)
    {
        Skimmed.Add(station, before);
        Array.ForEach(sinks.Value, sink => sink.SendSkimmed(station, before));
    }

    /// <summary>Whether a spot is a copy of one that has been taken.</summary>
    internal bool HasSeen(Spot spot) => duplicates.Contains(spot);

    private SpotVerdict Check(Spot spot) =>
        Bar(spot) ?? duplicates.Add(spot, loop.Clock.IsInDoubt ? spot.Time : loop.UtcNow);

    private SpotVerdict? Bar(Spot spot) =>
        barred.Dx.Contains(spot.Dx.Call) ? SpotVerdict.BarredDx
        : barred.BarsSpotter(spot.Spotter.Call) ? SpotVerdict.BarredSpotter
        : barred.Nodes.Contains(spot.Origin) ? SpotVerdict.BarredNode
        : barred.BarredWordIn(spot.Comment, spot.Dx.Call) is not null ? SpotVerdict.BarredWord
        : null;
}
