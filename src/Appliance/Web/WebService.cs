using DxNode.Appliance.Hosting;
using DxNode.Appliance.Telnet;
using DxNode.Appliance.Web.Health;
using DxNode.Appliance.Web.Http;
using DxNode.Appliance.Web.Spots;
using DxNode.Appliance.Web.Terminal;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Web;

/// <summary>Builds the web side of the node, and says what answers at each path. It exists only with <c>[web]</c>.</summary>
internal sealed class WebService : IService, IDisposable
{
    private readonly Listener listener;
    private readonly SpotStreams streams;
    private readonly GraphRecorder graphs;
    private readonly Log log;

    private WebService(WebSettings settings, Gauges gauges, TelnetServer telnet, EventLoop loop, IWorker background, Log log)
    {
        var (node, limits) = (gauges.Node, gauges.Node.Settings.Limits);
        var (spotJson, selections) = (new SpotJson(node), new Selections(node.Finder, limits, loop));
        (streams, this.log) = (new SpotStreams(node, settings, selections, spotJson, loop), log);
        graphs = new GraphRecorder(gauges, loop, background, log);
        var spots = new SpotApi(node.Finder, selections, spotJson);
        var terminals = new Terminals(node, telnet, loop, log);
        var sysops = new SysopSessions(node, loop, log);
        var (status, metrics) = (new StatusJson(gauges), new Metrics(gauges));
        Router = new RequestRouter(settings, new Assets(node.Settings.Call), node.Access.Blocks, log)
        {
            { "GET /api/spots", spots.FindAsync },
            { "GET /api/bands", spots.BandsAsync },
            { "GET /api/events", streams.ServeAsync },
            { "GET /api/status", async visit => await status.AnswerAsync(visit, await sysops.CallOfAsync(visit)) },
            { "GET /api/graphs", graphs.AnswerAsync },
            { "GET /metrics", visit => visit.AnswerAsync(Metrics.MediaType, metrics.Render()) },
            { "GET /api/terminal", terminals.ServeAsync },
            { "POST /api/terminal", Terminals.ExplainAsync },
            { "POST /api/login", sysops.LogInAsync },
            { "POST /api/logout", sysops.LogOutAsync },
        };
        listener = new Listener(settings, limits, loop, Router.AnswerAsync);
    }

    public RequestRouter Router { get; }

    public static IService[] IfConfigured(
        WebSettings? settings, Gauges gauges, TelnetServer telnet, EventLoop loop, IWorker background, Log log) =>
        settings is null ? [] : [new WebService(settings, gauges, telnet, loop, background, log)];

    public void Start()
    {
        graphs.Start();
        log.Info($"The web page is at http://{listener.Start()}/");
    }

    public Task StopAsync()
    {
        streams.EndAll();
        return Task.WhenAll(graphs.StopAsync(), listener.StopAsync());
    }

    public void Dispose() => listener.Dispose();
}
