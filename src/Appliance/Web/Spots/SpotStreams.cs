using DxNode.Appliance.Web.Http;
using DxNode.Appliance.Web.Users;
using DxNode.Engine;
using DxNode.Engine.Needs;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Spots;
using Microsoft.AspNetCore.Http;

namespace DxNode.Appliance.Web.Spots;

/// <summary><c>/api/events</c>: live spots as server-sent events. A spot is rendered once for all its viewers.</summary>
internal sealed class SpotStreams(
    ClusterNode node, Func<WebSettings> settings, Selections selections, Logins logins, SpotJson spotJson, EventLoop loop)
{
    private const int StationsPerEvent = 5;

    private readonly List<Viewer> viewers = [];
    private readonly AddressTally byAddress = new();

    // The latest spot, by the mark that it has for a reader.
    private readonly Dictionary<string, byte[]> renderings = [];
    private Spot? rendered;

    public async Task ServeAsync(Visit visit)
    {
        visit.Expect("filter", "recent", "stations");
        var (wantsStations, reader) = (visit.Flag("stations"), await logins.ReaderOfAsync(visit));
        var (selection, recent) = (selections.Filter(visit), visit.Number("recent", 0, 0, Viewer.MostQueued));
        var (limits, mostViewers) = (node.Settings.Limits, settings().Viewers);
        if (viewers.Count >= mostViewers)
        {
            throw Busy($"This node is at its limit of {mostViewers} live viewers");
        }

        if (viewers.Sum(viewer => viewer.Selection.Patterns) + selection.Patterns > limits.FilterPatterns)
        {
            throw Busy($"Live viewers can have {limits.FilterPatterns} regular expressions in all; try a filter without one");
        }

        using var place = byAddress.TryEnter(visit.Address, limits.SessionsPerAddress) ?? throw new HttpRefusal(
            StatusCodes.Status429TooManyRequests, $"The limit is {limits.SessionsPerAddress} live viewers from one address");

        using var cost = Spender.Current?.Hold(Share.Filtering);
        if (cost?.Resize(selection.Condition.Cost) is { } refusal)
        {
            throw refusal;
        }

        // Without the second header, nginx would hold events back until its buffer is full.
        var response = visit.Context.Response;
        (response.ContentType, response.Headers["X-Accel-Buffering"]) = ("text/event-stream", "no");
        if (visit.Context.Request.Method == "HEAD")
        {
            return;
        }

        var viewer = new Viewer(selection, loop);
        void EndIfBlocked()
        {
            if (node.Access.Blocks.Blocks(visit.Peer))
            {
                viewer.End();
            }
        }

        var subscriber = new Subscriber(viewer, reader, this);
        viewers.Add(viewer);
        node.Viewers.All.Add(subscriber);
        node.Access.Blocks.Grown += EndIfBlocked;
        node.Needs.Store.Changed += subscriber.Rebind;
        try
        {
            // Spots that come meanwhile wait in the viewer.
            var bound = subscriber.Selection;
            var past = await node.RecentSpots.LatestAsync(bound.Condition, recent);
            var stations = wantsStations ? await node.RecentSpots.StationsAsync(bound.Condition) : [];
            var opening = Opening(past, stations, reader, bound.Note);
            Spender.Current?.Release();
            await viewer.RunAsync(opening, response.BodyWriter, visit.Context.RequestAborted);
        }
        finally
        {
            node.Access.Blocks.Grown -= EndIfBlocked;
            node.Needs.Store.Changed -= subscriber.Rebind;
            node.Viewers.All.Remove(subscriber);
            viewers.Remove(viewer);
        }
    }

    public void EndAll() => viewers.ForEach(viewer => viewer.End());

    private static HttpRefusal Busy(string reason) => new(StatusCodes.Status503ServiceUnavailable, reason) { IsLogged = true };

    private IEnumerable<byte[]> Opening(List<IStoredSpot> past, List<IStoredSpot> stations, Reader reader, string? note)
    {
        foreach (var spot in past)
        {
            yield return Render(spot.Materialize(), reader);
        }

        foreach (var some in stations.Chunk(StationsPerEvent))
        {
            yield return Viewer.Event("stations", json =>
            {
                json.WriteStartArray("stations");
                foreach (var spot in some.Select(station => station.Materialize()))
                {
                    spotJson.WriteBrief(json, spot, reader.NeedOf(spot));
                }

                json.WriteEndArray();
            });
        }

        // The stream may last for days, and would keep them alive.
        past.Clear();
        stations.Clear();
        stations.TrimExcess();
        yield return Viewer.Event("ready", json =>
        {
            json.WriteString("note", note);
            json.WriteNumber("minutes", node.RecentSpots.Reach);
            json.WriteString("user", reader.Call);
        });
    }

    private byte[] Render(Spot spot, Reader reader)
    {
        if (!ReferenceEquals(rendered, spot))
        {
            rendered = spot;
            renderings.Clear();
        }

        var need = reader.NeedOf(spot);
        return renderings.GetValueOrDefault(need ?? "") ?? (renderings[need ?? ""] = RenderAnew(spot, need));
    }

    private byte[] RenderAnew(Spot spot, string? need) => Viewer.Event("spot", json => spotJson.Write(json, spot, need));

    private sealed class Subscriber(Viewer viewer, Reader first, SpotStreams streams) : ISpotViewer
    {
        private Reader reader = first;

        public SpotSelection Selection { get; private set; } = first.Bind(viewer.Selection);

        public void Show(Spot spot) => viewer.Add(streams.Render(spot, reader));

        /// <summary>Takes a new log, and says that the marks on earlier spots are out of date.</summary>
        public void Rebind(string call, WorkedCountries worked)
        {
            if (call == reader.Call)
            {
                reader = reader with { Worked = worked };
                Selection = reader.Bind(viewer.Selection);
                viewer.Add(Viewer.Event("log", json => json.WriteString("user", call)));
            }
        }
    }
}
