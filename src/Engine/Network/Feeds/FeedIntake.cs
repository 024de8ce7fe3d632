using System.Text;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Traffic;
using DxNode.Engine.Propagation;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;

namespace DxNode.Engine.Network.Feeds;

/// <summary>Takes spots and reports from lines meant for users, under the same checks as those from a link.</summary>
internal sealed class FeedIntake(
    NetworkSettings settings,
    EventLoop loop,
    Atlas atlas,
    FilterBook filters,
    SpotTraffic spotTraffic,
    SpotPipeline pipeline,
    SolarTraffic solarTraffic,
    SolarReports reports,
    Drops drops)
{
    private static readonly TimeSpan OldestReport = TimeSpan.FromHours(12);

    /// <returns>Whether the line was traffic, taken or not, and no other talk of the far end.</returns>
    public bool Take(string source, string line)
    {
        var kind = line.Length > 7 ? line[..7] : "";
        if (!kind.StartsWith("DX de ", StringComparison.Ordinal) && kind is not ("WWV de " or "WCY de "))
        {
            return false;
        }

        var reason = FeedLines.Spot(line, source, atlas, loop.UtcNow) is { } spot ? TakeSpot(source, spot)
            : FeedLines.Report(line, source, atlas, loop.UtcNow) is { } report ? TakeReport(source, report)
            : DropReason.Malformed;
        if (reason is not null)
        {
            drops.Add(source, reason.Value, Encoding.UTF8.GetBytes(line));
        }

        return true;
    }

    private DropReason? TakeSpot(string source, Spot spot) =>
        spotTraffic.Screen(spot, filters.ForNode(source, FilterKind.Spots, input: true), settings.OldestSpot)
        ?? Drops.ReasonFor(pipeline.Offer(spot));

    private DropReason? TakeReport(string source, SolarReport report) =>
        solarTraffic.Screen(report, filters.ForNode(source, report.Kind, input: true), OldestReport)
        ?? (reports.Offer(report) ? null : DropReason.Duplicate);
}
