using DxNode.Engine.Bands;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Spots.Skimmers;

internal enum SkimmerFault
{
    /// <summary>Fewer skimmers heard it than their feed needs.</summary>
    Lone,

    /// <summary>It is a miscopy of a call that more skimmers heard on that frequency.</summary>
    Busted,

    /// <summary>The station was shown a short while ago.</summary>
    Repeat,

    /// <summary>Too many stations are being tracked.</summary>
    Crowded,
}

/// <summary>Gathers the reports of one station on one frequency into one spot, which is neither stored nor passed on.</summary>
/// <param name="publish">Gets the station, and how it stood when it was last given. It is given again when more skimmers have
/// heard it, since a user's filter may pass only those.</param>
internal sealed class SkimmerMerger(
    EventLoop loop, Action<SkimmedStation, SkimmedStation?> publish, Action<Spot, SkimmerFault> dropped)
{
    // So many hardly ever make the same miscopy, so there is nothing to wait for.
    private const int ManySkimmers = 5;

    // Far more than a contest puts on the air.
    private const int MostStations = 30_000;
    private const int MostSkimmers = 5000;

    // DXSpider's figures.
    private static readonly TimeSpan GatherTime = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RepeatTime = TimeSpan.FromMinutes(3);

    // A weak station's second report may come only with its next call.
    private static readonly TimeSpan LoneTime = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, List<Sighting>> byCall = [];
    private readonly Dictionary<long, List<Sighting>> byKilohertz = [];
    private readonly Dictionary<(string Owner, string Feed), Skimmer> skimmers = [];
    private int count;

    /// <param name="needed">How many skimmers must hear a station, by the settings of this report's feed.</param>
    public void Add(SkimmerReport report, int needed)
    {
        var spot = report.Spot;
        var sighting = byCall.GetValueOrDefault(spot.Dx.Call)
            ?.Find(known => SkimmedStation.AreNear(known.Frequency, spot.Frequency));
        if (sighting is { IsBusted: true } || (sighting is null && count >= MostStations))
        {
            dropped(spot, sighting is null ? SkimmerFault.Crowded : SkimmerFault.Busted);
            return;
        }

        sighting ??= Track(report);
        var hadNews = sighting.HasNews;
        sighting.Add(report, SkimmerOf(report), needed);
        if (sighting.Sent is { IsLone: false })
        {
            dropped(spot, SkimmerFault.Repeat);
            if (sighting.HasNews && !hadNews && loop.Now + GatherTime < sighting.EndsAt)
            {
                sighting.Timer.Start(GatherTime);
            }
        }
        else if (sighting.HasNews
            && (sighting.Skimmers >= Math.Max(ManySkimmers, sighting.Needed) || loop.Now >= sighting.FirstHeard + GatherTime))
        {
            Judge(sighting);
        }
    }

    private static void Index<TKey>(Dictionary<TKey, List<Sighting>> index, TKey key, Sighting sighting)
        where TKey : notnull => (index.GetValueOrDefault(key) ?? (index[key] = [])).Add(sighting);

    private static void Unindex<TKey>(Dictionary<TKey, List<Sighting>> index, TKey key, Sighting sighting)
        where TKey : notnull
    {
        if (index[key].Remove(sighting) && index[key].Count == 0)
        {
            index.Remove(key);
        }
    }

    private Skimmer SkimmerOf(SkimmerReport report)
    {
        var (owner, feed) = (report.Skimmer, report.Spot.Channel);
        if (skimmers.Count >= MostSkimmers)
        {
            skimmers.Clear();
        }

        return skimmers.GetValueOrDefault((owner, feed))
            ?? (skimmers[(owner, feed)] = new(owner, report.Spot.Spotter with { Call = owner + SkimmerReport.Mark }, feed));
    }

    private Sighting Track(SkimmerReport first)
    {
        var sighting = new Sighting(first, loop, OnDue) { EndsAt = loop.Now + LoneTime };
        count++;
        Index(byCall, sighting.Call, sighting);
        Index(byKilohertz, sighting.Frequency.WholeKilohertz, sighting);
        sighting.Timer.Start(GatherTime);
        return sighting;
    }

    private void OnDue(Sighting sighting)
    {
        if (sighting.HasNews)
        {
            Judge(sighting);
            return;
        }

        if (sighting.Skimmers < sighting.Needed)
        {
            dropped(sighting.First.Spot, SkimmerFault.Lone);
        }

        count--;
        Unindex(byCall, sighting.Call, sighting);
        Unindex(byKilohertz, sighting.Frequency.WholeKilohertz, sighting);
    }

    private void Judge(Sighting sighting)
    {
        var wasShown = sighting.Sent is { IsLone: false };
        var (isConfirmed, isMiscopy) = (sighting.Skimmers >= sighting.Needed, !wasShown && IsMiscopy(sighting));
        (sighting.HasNews, sighting.IsBusted) = (false, isConfirmed && isMiscopy);
        sighting.EndsAt = isConfirmed && !wasShown ? loop.Now + RepeatTime : sighting.EndsAt;
        sighting.Timer.StartAt(sighting.EndsAt);
        if (sighting.IsBusted)
        {
            dropped(sighting.First.Spot, SkimmerFault.Busted);
        }
        else if (!isMiscopy)
        {
            (var before, sighting.Sent) = (sighting.Sent, sighting.Describe());
            publish(sighting.Sent, before);
        }
    }

    // The other modes have a checksum, and all their stations are reported on one dial frequency.
    private bool IsMiscopy(Sighting sighting) => sighting.First.Spot.Mode is Modes.Cw or Modes.Rtty or Modes.Psk or Modes.Beacon
        && Enumerable.Range(-1, 3).SelectMany(step => byKilohertz.GetValueOrDefault(sighting.Frequency.WholeKilohertz + step, []))
            .Any(other => other.Skimmers > sighting.Skimmers && SkimmedStation.AreNear(other.Frequency, sighting.Frequency)
                && Spelling.Slips(other.Call, sighting.Call) == 1);
}
