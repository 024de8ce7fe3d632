using DxNode.Appliance.Telnet;
using DxNode.Appliance.Web.Health;
using DxNode.Appliance.Web.Http;
using DxNode.Appliance.Web.Spots;
using DxNode.Appliance.Web.Terminal;
using DxNode.Appliance.Web.Users;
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
        var logins = new Logins(node, loop, log);
        Streams = new SpotStreams(node, settings, selections, logins, spotJson, loop);
        Graphs = new GraphRecorder(gauges, loop, background, log);
        Airtime = new RecentAirtime(gauges, loop);
        var spots = new SpotApi(node.Finder, selections, logins, spotJson);
        var terminals = new Terminals(node, telnet, loop, log);
        var logs = new LogApi(node, logins, log);
        var (status, metrics) = (new StatusJson(gauges, Airtime), new Metrics(gauges));
        Router = new RequestRouter(settings, new Assets(node.Settings.Call), node.Access.Blocks, node.Shares, log)
        {
            { "GET /api/spots", spots.FindAsync },
            { "GET /api/bands", spots.BandsAsync },
            { "GET /api/events", Streams.ServeAsync },
            { "GET /api/status", async visit => await status.AnswerAsync(visit, await logins.SysopOfAsync(visit)) },
            { "GET /api/graphs", Graphs.AnswerAsync },
            { "GET /metrics", visit => visit.AnswerAsync(Metrics.MediaType, metrics.Render()) },
            { "GET /api/terminal", terminals.ServeAsync },
            { "POST /api/terminal", Terminals.ExplainAsync },
            { "POST /api/login", logins.LogInAsync },
            { "POST /api/logout", logins.LogOutAsync },
            { "GET /api/log", logs.ShowAsync },
            { "POST /api/log", logs.UploadAsync },
            { "DELETE /api/log", logs.EraseAsync },
        };
    }

    public RequestRouter Router { get; }

    public SpotStreams Streams { get; }

    public GraphRecorder Graphs { get; }

    public RecentAirtime Airtime { get; }
}
