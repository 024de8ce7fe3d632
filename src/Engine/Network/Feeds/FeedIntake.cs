using System.Text;
using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Traffic;
using DxNode.Engine.Packing;
using DxNode.Engine.Propagation;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Spots.Skimmers;

namespace DxNode.Engine.Network.Feeds;

/// <summary>Takes spots and reports from lines meant for users, under the same checks as those from a link.</summary>
internal sealed class FeedIntake(
    NodeSettings settings,
    EventLoop loop,
    Atlas atlas,
    FilterBook filters,
    SpotTraffic spotTraffic,
    SpotPipeline pipeline,
    SpotGuard guard,
    SolarTraffic solarTraffic,
    SolarReports reports,
    Drops drops)
{
    private static readonly TimeSpan OldestReport = TimeSpan.FromHours(12);

    // The book keeps a filter parsed only while someone holds it.
    private readonly Dictionary<(string, FilterKind), FilterInForce> filtersInForce = [];

    private SkimmerMerger Skimmers => field ??= new(loop, pipeline.SendSkimmed, CountDrop);

    /// <returns>Whether the line was traffic, taken or not, and no other talk of the far end.</returns>
    public bool Take(string source, string line)
    {
        var kind = line.Length > 7 ? line[..7] : "";
        if (!kind.StartsWith("DX de ", StringComparison.Ordinal) && kind is not ("WWV de " or "WCY de "))
        {
            return false;
        }

        var reason = FeedLines.Spot(line, source, atlas, loop.UtcNow) is { } spot ? TakeSpot(source, pipeline.Classify(spot))
            : FeedLines.Report(line, source, atlas, loop.UtcNow) is { } report ? TakeReport(source, report)
            : DropReason.Malformed;
        if (reason is not null)
        {
            drops.Add(source, reason.Value, Encoding.UTF8.GetBytes(line));
        }

        return true;
    }

    /// <summary>Takes a spot of a packed broadcast, whose fields may hold anything.</summary>
    public void Take(string source, PackedSpot packed)
    {
        var reason = FeedLines.Spot(packed, source, atlas) is { } spot
            ? TakeSpot(source, pipeline.Classify(spot))
            : DropReason.Malformed;
        if (reason is not null)
        {
            var sample = $"{new Frequency(packed.Hertz)} {packed.Dx} de {packed.Spotter}";
            drops.Add(source, reason.Value, Encoding.UTF8.GetBytes(sample));
        }
    }

    private DropReason? Skim(string source, SkimmerReport report)
    {
        var refusal = Filter(source, FilterKind.Skimmers).Passes(report.Spot)
            ? Drops.ReasonFor(pipeline.Offer(report))
            : DropReason.InputFilter;
        if (refusal is null)
        {
            var feed = settings.Network.Feeds.FirstOrDefault(feed => feed.Name == source);
            Skimmers.Add(report, feed?.Skimmers ?? FeedSettings.UsualSkimmers);
        }

        return refusal;
    }

    private void CountDrop(Spot report, SkimmerFault fault)
    {
        var reason = fault switch
        {
            SkimmerFault.Lone => DropReason.LoneSkimmer,
            SkimmerFault.Busted => DropReason.BustedCall,
            SkimmerFault.Repeat => DropReason.Duplicate,
            _ => DropReason.TableFull,
        };
        drops.Add(
            report.Channel, reason, Encoding.UTF8.GetBytes($"{report.Frequency} {report.Dx.Call} de {report.Spotter.Call}"));
    }

    private FilterInForce Filter(string source, FilterKind kind) => filtersInForce.TryGetValue((source, kind), out var filter)
        ? filter
        : filtersInForce[(source, kind)] = filters.ForNode(source, kind, input: true);

    private DropReason? TakeSpot(string source, Spot spot)
    {
        var report = SkimmerReport.From(spot);
        var refusal = spotTraffic.Screen(report?.Spot ?? spot, Filter(source, FilterKind.Spots), settings.Network.OldestSpot);
        return report is null
            ? spotTraffic.Journal(spot, refusal ?? guard.Offer(new SpotArrival(spot)))
            : refusal ?? Skim(source, report);
    }

    private DropReason? TakeReport(string source, SolarReport report) =>
        solarTraffic.Screen(report, Filter(source, report.Kind), OldestReport)
        ?? (reports.Offer(report) ? null : DropReason.Duplicate);
}
