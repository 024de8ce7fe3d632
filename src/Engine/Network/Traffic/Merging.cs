using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Propagation;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Traffic;

/// <summary>Filling a gap in the history from a neighbour: PC25 asks, PC26 brings a spot and PC27 a WWV report.</summary>
internal sealed class Merging(
    string ownCall,
    EventLoop loop,
    Neighbours neighbours,
    SentenceRouter router,
    SpotTraffic spotTraffic,
    SpotPipeline pipeline,
    SpotHistory history,
    SolarTraffic solarTraffic,
    SolarReports reports)
{
    private const int MostSpots = 100;
    private const int MostReports = 20;
    private static readonly TimeSpan OldestSpot = TimeSpan.FromDays(2);
    private static readonly TimeSpan OldestReport = TimeSpan.FromDays(31);

    private readonly RateWindow<string> asked = new(loop, TimeSpan.FromMinutes(10));

    public void Register(Inbox inbox)
    {
        inbox.On(25, router.For(Supply));
        inbox.On(26, (link, spot) => Take(link, spot, spot.Call(7), TakeSpot));
        inbox.On(27, (link, report) => Take(link, report, report.Call(8), TakeReport));
    }

    public Command Declare() => new("merge <node> [<spots>/<wwv>]", "Fetches a neighbour's latest spots and WWV reports.", Ask)
    {
        Privilege = 5,
        Help = $"10 and 5 unless you say, {MostSpots} and {MostReports} at most. New ones are stored, not shown.",
    };

    private void Ask(Request request)
    {
        var (name, counts) = UserText.FirstWord(request.RequiredText());
        var link = neighbours.Require(Request.Call(name));
        var numbers = (counts.Length == 0 ? "10/5" : counts).Split('/');
        if (numbers.Length > 2 || !UserText.TryNumber(numbers[0], out var spots)
            || !UserText.TryNumber(numbers.ElementAtOrDefault(1) ?? "5", out var wwv))
        {
            throw request.Misuse();
        }

        (spots, wwv) = (Math.Min(spots, MostSpots), Math.Min(wwv, MostReports));
        asked.Add(link.Call);
        link.Send(Sentence.Direct(25, link.Call, ownCall, spots, wwv));
        request.Reply($"Merge request for {Plural.Of(spots, "spot")} and {wwv} WWV sent to {link.Call}");
    }

    private DropReason? Supply(Link link, Sentence request)
    {
        if (link.IsIsolated)
        {
            return DropReason.Isolated;
        }

        var node = request.Call(2);
        var spots = history.Recent.Where(spot => !spot.IsLocalOnly && link.Filter(FilterKind.Spots, input: false).Passes(spot))
            .TakeLast(Math.Min(request.Integer(3, 99_999), MostSpots))
            .Select(spot => Sentence.Direct(26, [.. SpotTraffic.Fields(spot), node, " "]));
        var wwv = reports.Latest(FilterKind.Wwv)
            .Where(report => !report.IsLocalOnly && link.Filter(FilterKind.Wwv, input: false).Passes(report))
            .Take(Math.Min(request.Integer(4, 99_999), MostReports)).Reverse()
            .Select(report => Sentence.Direct(27, [.. SolarTraffic.Fields(report), node, " "]));
        spots.Concat(wwv).ToList().ForEach(sentence => link.Send(sentence));
        return null;
    }

    private DropReason? Take(Link link, Sentence sentence, string query, SentenceHandler take) =>
        query != ownCall
            ? router.Forward(link, sentence, query)
            : asked.Count(link.Call) > 0 ? take(link, sentence) : DropReason.Unasked;

    // The sentence has lost the spot's first node, so the neighbour stands in for it.
    private DropReason? TakeSpot(Link link, Sentence sentence)
    {
        var spot = spotTraffic.Read(link, sentence, link.Call);
        return spotTraffic.Screen(spot, link.Filter(FilterKind.Spots, input: true), OldestSpot)
            ?? (history.RemembersSince(spot.Time) ? Drops.ReasonFor(pipeline.Merge(spot)) : DropReason.TooOld);
    }

    private DropReason? TakeReport(Link link, Sentence sentence)
    {
        var report = solarTraffic.ReadWwv(sentence, link.Call) with { IsLocalOnly = link.IsIsolated };
        return solarTraffic.Screen(report, link.Filter(FilterKind.Wwv, input: true), OldestReport)
            ?? (reports.Offer(report, isLive: false) ? null : DropReason.Duplicate);
    }
}
