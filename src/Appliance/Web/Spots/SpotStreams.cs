using DxNode.Appliance.Web.Http;
using DxNode.Engine;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Spots;
using Microsoft.AspNetCore.Http;

namespace DxNode.Appliance.Web.Spots;

/// <summary><c>/api/events</c>: live spots as server-sent events. A spot is rendered once for all its viewers.</summary>
internal sealed class SpotStreams
{
    private readonly List<Viewer> viewers = [];
    private readonly AddressTally byAddress = new();
    private readonly ClusterNode node;
    private readonly Func<WebSettings> settings;
    private readonly Selections selections;
    private readonly SpotJson spotJson;
    private readonly EventLoop loop;
    private (Spot Spot, byte[] Bytes)? rendered;

    public SpotStreams(ClusterNode node, Func<WebSettings> settings, Selections selections, SpotJson spotJson, EventLoop loop) =>
        (this.node, this.settings, this.selections, this.spotJson, this.loop) = (node, settings, selections, spotJson, loop);

    public async Task ServeAsync(Visit visit)
    {
        visit.Expect("filter", "recent");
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

        var subscriber = new Subscriber(viewer, this);
        viewers.Add(viewer);
        node.Viewers.All.Add(subscriber);
        node.Access.Blocks.Grown += EndIfBlocked;
        try
        {
            // Spots that come meanwhile wait in the viewer.
            var past = new Stack<Spot>();
            await SearchTurns.VisitAsync(recent > 0 ? [.. node.Finder.Recent.Reverse()] : [], selection.Condition, spot =>
            {
                past.Push(spot);
                return past.Count < recent;
            });
            var opening = past.Select(Render).Append(Viewer.Event("ready", json => json.WriteString("note", selection.Note)));
            Spender.Current?.Release();
            await viewer.RunAsync(opening, response.BodyWriter, visit.Context.RequestAborted);
        }
        finally
        {
            node.Access.Blocks.Grown -= EndIfBlocked;
            node.Viewers.All.Remove(subscriber);
            viewers.Remove(viewer);
        }
    }

    public void EndAll() => viewers.ForEach(viewer => viewer.End());

    private static HttpRefusal Busy(string reason) => new(StatusCodes.Status503ServiceUnavailable, reason) { IsLogged = true };

    private byte[] Render(Spot spot) => rendered is var (latest, bytes) && ReferenceEquals(latest, spot)
        ? bytes
        : (rendered = (spot, Viewer.Event("spot", json => spotJson.Write(json, spot)))).Value.Bytes;

    private sealed class Subscriber(Viewer viewer, SpotStreams streams) : ISpotViewer
    {
        public SpotSelection Selection => viewer.Selection;

        public void Show(Spot spot) => viewer.Add(streams.Render(spot));
    }
}
