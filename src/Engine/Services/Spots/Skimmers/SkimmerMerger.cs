using DxNode.Engine.Bands;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Spots.Skimmers;

internal enum SkimmerFault
{
    /// <summary>Only one skimmer heard it.</summary>
    Lone,

    /// <summary>It is a miscopy of a call that more skimmers heard on that frequency.</summary>
    Busted,

    /// <summary>The station was shown a short while ago.</summary>
    Repeat,

    /// <summary>Too many stations are being tracked.</summary>
    Crowded,
}

/// <summary>Gathers the reports of one station on one frequency into one spot, which is neither stored nor passed on.</summary>
/// <param name="publish">Gets the spot once for each place that heard it, weakest first, so a filter on the spotter can
/// pick.</param>
internal sealed class SkimmerMerger(EventLoop loop, Action<IReadOnlyList<Spot>> publish, Action<Spot, SkimmerFault> dropped)
{
    // DXSpider's figures.
    private const long SameHertz = 500;
    private const int LeastSkimmers = 2;
    private const int MostCounted = 9;
    private static readonly TimeSpan GatherTime = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RepeatTime = TimeSpan.FromMinutes(3);

    // A weak station's second report may come only with its next call.
    private static readonly TimeSpan LoneTime = TimeSpan.FromMinutes(1);

    // Far more than a contest puts on the air.
    private const int MostStations = 30_000;
    private const int MostReports = 64;

    private readonly Dictionary<string, List<Sighting>> byCall = [];
    private readonly Dictionary<long, List<Sighting>> byKilohertz = [];
    private int count;

    public void Add(SkimmerReport report)
    {
        var spot = report.Spot;
        var sighting = byCall.GetValueOrDefault(spot.Dx.Call)?.Find(known => known.IsNear(spot.Frequency));
        if (sighting is { IsJudged: true } || (sighting is null && count >= MostStations))
        {
            dropped(
                spot, sighting is null ? SkimmerFault.Crowded : sighting.IsBusted ? SkimmerFault.Busted : SkimmerFault.Repeat);
            return;
        }

        sighting ??= Track(report);
        var wasLone = sighting.Skimmers < LeastSkimmers;
        if (sighting.Reports.Count < MostReports && !sighting.Reports.Exists(known => known.Skimmer == report.Skimmer))
        {
            sighting.Reports.Add(report);
            sighting.Skimmers += report.Skimmers;
        }

        if (wasLone && sighting.Skimmers >= LeastSkimmers)
        {
            sighting.Timer.StartAt(sighting.FirstHeard + GatherTime);
        }
    }

    private static IReadOnlyList<Spot> Describe(Sighting sighting)
    {
        var reports = sighting.Reports;
        var frequency = reports.OrderBy(report => report.Spot.Frequency.Hertz)
            .ElementAt(reports.Count / 2).Spot.Frequency.Rounded();
        var zones = reports.Select(report => report.Spot.Spotter.Whereabouts.CqZone)
            .Where(zone => zone > 0).Distinct().Order().ToList();
        return
        [
            .. reports.OrderBy(report => report.Decibels).DistinctBy(report => report.Spot.Spotter.Whereabouts).Select(report =>
            {
                var others = string.Join(',', zones.Where(zone => zone != report.Spot.Spotter.Whereabouts.CqZone));
                var comment = $"{report.ModeName,-3} {report.Decibels,2}dB Q:{Math.Min(sighting.Skimmers, MostCounted)}";
                return report.Spot with
                {
                    Frequency = frequency,
                    Spotter = report.Spot.Spotter with { Call = Columns.Cut(report.Skimmer, 6) + "-#" },
                    Comment = others.Length > 0 ? $"{comment} Z:{others}" : comment,
                    Mode = report.Mode,
                };
            }),
        ];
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

    private Sighting Track(SkimmerReport first)
    {
        var sighting = new Sighting(first, loop, OnDue);
        count++;
        Index(byCall, sighting.Call, sighting);
        Index(byKilohertz, sighting.Frequency.WholeKilohertz, sighting);
        sighting.Timer.Start(LoneTime);
        return sighting;
    }

    private void OnDue(Sighting sighting)
    {
        if (!sighting.IsJudged && sighting.Skimmers >= LeastSkimmers)
        {
            Judge(sighting);
            return;
        }

        if (!sighting.IsJudged)
        {
            dropped(sighting.Reports[0].Spot, SkimmerFault.Lone);
        }

        count--;
        Unindex(byCall, sighting.Call, sighting);
        Unindex(byKilohertz, sighting.Frequency.WholeKilohertz, sighting);
    }

    private void Judge(Sighting sighting)
    {
        (sighting.IsJudged, sighting.IsBusted) = (true, IsMiscopy(sighting));
        if (sighting.IsBusted)
        {
            dropped(sighting.Reports[0].Spot, SkimmerFault.Busted);
        }
        else
        {
            publish(Describe(sighting));
        }

        // Only the verdict is needed from here on.
        sighting.Reports.Clear();
        sighting.Reports.TrimExcess();
        sighting.Timer.Start(RepeatTime);
    }

    // FT8 and FT4 have a checksum, and all their stations are reported on one dial frequency.
    private bool IsMiscopy(Sighting sighting) => sighting.Reports[0].Mode is not (Modes.Ft8 or Modes.Ft4)
        && Enumerable.Range(-1, 3).SelectMany(step => byKilohertz.GetValueOrDefault(sighting.Frequency.WholeKilohertz + step, []))
            .Any(other => other.Skimmers > sighting.Skimmers && other.IsNear(sighting.Frequency)
            && Spelling.Slips(other.Call, sighting.Call) == 1);

    private sealed class Sighting
    {
        public Sighting(SkimmerReport first, EventLoop loop, Action<Sighting> due) =>
            (Call, Frequency, FirstHeard, Timer) =
                (first.Spot.Dx.Call, first.Spot.Frequency, loop.Now, loop.CreateTimer(() => due(this)));

        public string Call { get; }

        public Frequency Frequency { get; }

        public TimeSpan FirstHeard { get; }

        public LoopTimer Timer { get; }

        public List<SkimmerReport> Reports { get; } = [];

        public int Skimmers { get; set; }

        public bool IsJudged { get; set; }

        public bool IsBusted { get; set; }

        public bool IsNear(Frequency other) => Math.Abs(other.Hertz - Frequency.Hertz) <= SameHertz;
    }
}
