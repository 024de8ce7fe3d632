using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Propagation;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Traffic;

/// <summary>WWV reports (PC23) and WCY reports (PC73) on the links.</summary>
internal sealed class SolarTraffic(
    NodeSettings settings, EventLoop loop, Atlas atlas, BarredLists barred, SolarReports reports, Flooder flooder)
{
    // WWV reads its report at 18 minutes past the hour, and the network counts both kinds from then.
    private static readonly TimeSpan PastTheHour = TimeSpan.FromMinutes(18);
    private static readonly TimeSpan Earliest = TimeSpan.FromMinutes(25);
    private static readonly TimeSpan OldestWcy = TimeSpan.FromHours(12);

    /// <summary>The fields of PC23, PC27 and PC73, up to the logger.</summary>
    public static object[] Fields(SolarReport report) =>
    [
        ClusterTime.Date(report.Hour), $"{report.Hour:HH}", report.Indices.Flux, report.Indices.A, report.Indices.K,
        .. report is WcyReport { Details: var wcy }
            ? (object[])[wcy.ExpectedK, wcy.Sunspots, wcy.Activity, wcy.Field, wcy.Aurora]
            : [Sentence.Field(((WwvReport)report).Forecast)],
        report.Logger.Call,
    ];

    public void Register(Inbox inbox)
    {
        inbox.On(23, (link, wwv) => Handle(link, wwv, ReadWwv(wwv, wwv.Call(8)), settings.Network.OldestWwv));
        inbox.On(73, (link, wcy) => Handle(link, wcy, ReadWcy(wcy), OldestWcy));
        reports.Posted += report =>
            Flood(report, null, Sentence.Flooded(report is WcyReport ? 73 : 23, [.. Fields(report), report.Origin.Call]));
    }

    public WwvReport ReadWwv(Sentence wwv, string origin) =>
        new(Hour(wwv), Indices(wwv), Columns.Cut(wwv.Text(6), 200), atlas.Place(wwv.Call(7)), atlas.Place(origin));

    public DropReason? Screen(SolarReport report, FilterInForce input, TimeSpan oldest) =>
        !loop.Clock.IsInDoubt && loop.UtcNow - (report.Hour + PastTheHour) > oldest ? DropReason.TooOld
        : !loop.Clock.IsInDoubt && report.Hour + PastTheHour - loop.UtcNow > Earliest ? DropReason.TooEarly
        : barred.BarsSpotter(report.Logger.Call) ? DropReason.BarredSpotter
        : barred.Nodes.Contains(report.Origin.Call) ? DropReason.BarredNode
        : input.Passes(report) ? null
        : DropReason.InputFilter;

    private static DateTime Hour(Sentence report) => report.Date(1).AddHours(report.Integer(2, 23));

    private static SolarIndices Indices(Sentence report) =>
        new(report.Integer(3, 9999), report.Integer(4, 999), report.Integer(5, 99));

    private WcyReport ReadWcy(Sentence wcy)
    {
        string Word(int field) => Columns.Cut(wcy.Text(field), 10);

        var details = new WcyDetails(wcy.Integer(6, 99), wcy.Integer(7, 9999), Word(8), Word(9), Word(10));
        return new WcyReport(Hour(wcy), Indices(wcy), details, atlas.Place(wcy.Call(11)), atlas.Place(wcy.Call(12)));
    }

    private DropReason? Handle(Link link, Sentence sentence, SolarReport report, TimeSpan oldest)
    {
        report = report with { Channel = link.Call, IsLocalOnly = link.IsIsolated };
        var reason = Screen(report, link.Filter(report.Kind, input: true), oldest)
            ?? (report.Origin.Call != settings.Call && reports.Offer(report) ? null : DropReason.Duplicate);
        if (reason is null && sentence.Hops is not null)
        {
            Flood(report, link, sentence);
        }

        return reason;
    }

    // AK1A's program and AR-Cluster do not know PC73.
    private void Flood(SolarReport report, Link? from, Sentence sentence) => flooder.Flood(
        new Broadcast(report.Kind, report, from) { Lane = Lane.Bulletin },
        link => report is WcyReport && link.Type is NodeType.Ak1a or NodeType.ArCluster ? null : sentence);
}
