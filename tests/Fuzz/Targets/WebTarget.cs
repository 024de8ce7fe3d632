using System.Net;
using System.Text;
using System.Text.Json;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Radio;
using DxNode.Appliance.Telnet;
using DxNode.Appliance.Web;
using DxNode.Appliance.Web.Health;
using DxNode.Appliance.Web.Http;
using DxNode.Engine.Logging;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace DxNode.Fuzz.Targets;

/// <summary>
/// Requests as Kestrel would hand them over; nothing listens. Each is a method and a target, headers, an empty line and a body,
/// and a line of == parts them. $K is the last login's token. With an Upgrade header the body is a terminal's messages.
/// </summary>
internal sealed class WebTarget : ClusterTarget
{
    private static readonly WebSettings Settings = new(new IPEndPoint(IPAddress.Loopback, 0))
    {
        Origins = ["https://dx.example.org"],
        Proxies = [IPNetwork.Parse("198.51.100.64/26")],
    };

    private (Cluster Cluster, RequestRouter Router)? site;
    private string token = "";

    public override IEnumerable<byte[]> Seeds => Written("web");

    protected override void Run(Cluster cluster, char way, byte[] bytes)
    {
        _ = cluster.Bystander;
        site = site?.Cluster == cluster ? site : (cluster, Build(cluster));
        foreach (var request in Encoding.UTF8.GetString(bytes).Split("\n==\n").Take(8))
        {
            if (Parse(request.Replace("$K", token)) is { } context)
            {
                context.Connection.RemoteIpAddress = IPAddress.Parse($"198.51.100.{way % 256}");
                Answer(cluster, site.Value.Router, context);
            }
        }

        cluster.Finish();
    }

    private static RequestRouter Build(Cluster cluster)
    {
        var (node, loop) = (cluster.Node.Cluster, cluster.Node.World.Loop);
        var log = new Log(loop, (_, line) => cluster.Node.Log.Add(line));
        var radio = new RadioStack(node, loop, log);
        var gauges = new Gauges(node, radio, new Vitals(loop), loop);
        cluster.Node.Sysop.Run("set/password G4SYS open-sesame\r\nset/privilege 5 G4SYS");
        return new WebSite(() => Settings, gauges, new TelnetServer([], node, loop, log), loop, loop, log).Router;
    }

    /// <returns>Null for what Kestrel refuses by itself.</returns>
    private static DefaultHttpContext? Parse(string text)
    {
        var parts = text.Split("\n\n", 2);
        var lines = parts[0].TrimEnd('\n').Split('\n');
        if (lines[0].Split(' ', 2) is not [[_, ..] method, ['/', ..] target] || !method.All(char.IsAsciiLetter)
            || target.Contains("%00") || parts[0].AsSpan().ContainsAny('\0', '\r'))
        {
            return null;
        }

        var context = new DefaultHttpContext();
        var (request, query) = (context.Request, target.IndexOf('?') is >= 0 and var mark ? mark : target.Length);
        (request.Method, request.Path) = (method, PathString.FromUriComponent(target[..query]));
        request.QueryString = new QueryString(target[query..]);
        foreach (var header in lines.Skip(1).Select(line => line.Split(": ", 2)).Where(header => header is [[_, ..], _]))
        {
            request.Headers.Append(header[0], header[1]);
        }

        var body = Encoding.UTF8.GetBytes(parts.ElementAtOrDefault(1) ?? "");
        (request.Body, context.Response.Body) = (new MemoryStream(body), new MemoryStream());
        return context;
    }

    private void Answer(Cluster cluster, RequestRouter router, DefaultHttpContext context)
    {
        using var gone = new CancellationTokenSource();
        using var browser = new Browser(context);
        context.RequestAborted = gone.Token;
        context.Features.Set<IHttpWebSocketFeature>(browser);
        var (world, answer) = (cluster.Node.World, Task.CompletedTask);
        world.Loop.Post(() => answer = router.AnswerAsync(context));
        world.Settle();
        if (!answer.IsCompleted)
        {
            // A stream, a terminal, or a wrong password that is kept waiting.
            cluster.Node.Spot(7005, $"K{world.Loop.Now.Minutes % 10}WEB", comment: "<b>\"up\"</b>");
            world.Advance(30);
            world.Loop.Post(gone.Cancel);
            world.Loop.Post(browser.HangUp);
            world.Advance(30);
        }

        Assert.IsTrue(answer.IsCompleted, "The request is never answered.");
        if (!answer.IsCanceled)
        {
            answer.GetAwaiter().GetResult();
        }

        if (context.Response.ContentType == "application/json")
        {
            using var json = JsonDocument.Parse(((MemoryStream)context.Response.Body).ToArray());
            Assert.AreEqual(context.Response.StatusCode >= 400, json.RootElement.TryGetProperty("error", out _));
            token = json.RootElement.TryGetProperty("token", out var given) ? given.GetString()! : token;
        }
    }
}
