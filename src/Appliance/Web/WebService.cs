using DxNode.Appliance.Telnet;
using DxNode.Appliance.Web.Health;
using DxNode.Appliance.Web.Http;
using DxNode.Engine.Logging;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Web;

/// <summary>Serves the web page while there is a <c>[web]</c> table. Until there has been one, nothing of it is built.</summary>
internal sealed class WebService(
    WebSettings? initial, Gauges gauges, TelnetServer telnet, EventLoop loop, IWorker background, Log log)
    : IModule<Configuration>, IDisposable
{
    private WebSettings? settings;
    private WebSite? site;
    private Listener? listener;
    private bool isServing;

    public Task StartAsync() => initial is null ? Task.CompletedTask : ServeAsync(initial);

    public Task ApplyAsync(Configuration before, Configuration after) => after.Web is { } web ? ServeAsync(web) : StopAsync();

    public Task StopAsync()
    {
        if (site is null || !isServing)
        {
            return Task.CompletedTask;
        }

        (var last, listener, isServing) = (listener, null, false);
        site.Streams.EndAll();
        site.Airtime.Stop();
        return Task.WhenAll(site.Graphs.StopAsync(), last?.StopAsync() ?? Task.CompletedTask);
    }

    public void Dispose() => listener?.Dispose();

    private Task ServeAsync(WebSettings next)
    {
        site ??= new WebSite(() => settings!, gauges, telnet, loop, background, log);
        (var before, settings) = (settings, next);
        if (listener is null || !next.Listen.Equals(before?.Listen) || next.Viewers != before.Viewers)
        {
            // The old one may have the port. Those who came by it stay, also if the new one is refused.
            listener?.Retire();
            listener = null;
            var opened =
                new Listener(() => settings, gauges.Node.Settings, telnet.Descriptors, loop, log, site.Router.AnswerAsync);
            log.Info($"The web page is at http://{opened.Start()}/");
            listener = opened;
        }

        if (!isServing)
        {
            isServing = true;
            site.Graphs.Start();
            site.Airtime.Start();
        }

        return Task.CompletedTask;
    }
}
