using DxNode.Appliance.Telnet;
using DxNode.Appliance.Web.Health;
using DxNode.Appliance.Web.Http;
using DxNode.Appliance.Web.Spots;
using DxNode.Appliance.Web.Terminal;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Web;

/// <summary>Says what answers at each path.</summary>
internal sealed class WebSite
{
    /// <param name="settings">Gives those that are in force.</param>
    public WebSite(Func<WebSettings> settings, Gauges gauges, TelnetServer telnet, EventLoop loop, IWorker background, Log log)
    {
        var node = gauges.Node;
        var (spotJson, selections) = (new SpotJson(node), new Selections(node.Finder, node.Settings));
        Streams = new SpotStreams(node, settings, selections, spotJson, loop);
        Graphs = new GraphRecorder(gauges, loop, background, log);
        var spots = new SpotApi(node.Finder, selections, spotJson);
        var terminals = new Terminals(node, telnet, loop, log);
        var sysops = new SysopSessions(node, loop, log);
        var (status, metrics) = (new StatusJson(gauges), new Metrics(gauges));
        Router = new RequestRouter(settings, new Assets(node.Settings.Call), node.Access.Blocks, node.Shares, log)
        {
            { "GET /api/spots", spots.FindAsync },
            { "GET /api/bands", spots.BandsAsync },
            { "GET /api/events", Streams.ServeAsync },
            { "GET /api/status", async visit => await status.AnswerAsync(visit, await sysops.CallOfAsync(visit)) },
            { "GET /api/graphs", Graphs.AnswerAsync },
            { "GET /metrics", visit => visit.AnswerAsync(Metrics.MediaType, metrics.Render()) },
            { "GET /api/terminal", terminals.ServeAsync },
            { "POST /api/terminal", Terminals.ExplainAsync },
            { "POST /api/login", sysops.LogInAsync },
            { "POST /api/logout", sysops.LogOutAsync },
        };
    }

    public RequestRouter Router { get; }

    public SpotStreams Streams { get; }

    public GraphRecorder Graphs { get; }
}
