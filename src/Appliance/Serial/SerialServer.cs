using DxNode.Appliance.Tty;
using DxNode.Engine;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;
using DxNode.Kiss.Lines;

namespace DxNode.Appliance.Serial;

/// <summary>Serves one session after another on each serial line, and opens a line again when its device comes back.</summary>
internal sealed class SerialServer(
    IReadOnlyList<SerialSettings> initial, ClusterNode node, Editors editors, EventLoop loop, Log log)
    : IModule<Configuration>, IDisposable
{
    private static readonly TimeSpan RetryTime = TimeSpan.FromSeconds(8);

    // A modem or a getty at the far end echoes, and would otherwise be answered at the line's full speed.
    private static readonly TimeSpan SessionPause = TimeSpan.FromSeconds(1);

    private readonly Dictionary<SerialSettings, (CancellationTokenSource Stop, Task Running)> lines = [];

    public Task StartAsync() => ConfigureAsync(initial);

    public Task ApplyAsync(Configuration before, Configuration after) => ConfigureAsync(after.Serial);

    public Task StopAsync() => ConfigureAsync([]);

    public void Dispose() => lines.Values.ToList().ForEach(line => line.Stop.Cancel());

    private async Task ConfigureAsync(IReadOnlyList<SerialSettings> wanted)
    {
        await Task.WhenAll(lines.Keys.Except(wanted).ToList().Select(async settings =>
        {
            lines.Remove(settings, out var line);
            using var stop = line.Stop;
            stop.Cancel();
            await line.Running;
        }));
        foreach (var settings in wanted.Except(lines.Keys).ToList())
        {
            var stop = new CancellationTokenSource();
            var (_, running) = lines[settings] = (stop, KeepAsync(settings, stop.Token));
            loop.Spawn(() => running);
        }
    }

    private async Task KeepAsync(SerialSettings settings, CancellationToken stopping)
    {
        var subject = $"The serial {(settings.IsSysop ? "console" : "login")} on {settings.Line}";
        var isReported = false;
        try
        {
            while (true)
            {
                try
                {
                    await using var line = await settings.Line.OpenAsync(stopping);
                    log.Info($"{subject} is up");
                    isReported = false;
                    for (var isFirst = true; ; isFirst = false)
                    {
                        await ServeAsync(settings, line, isFirst, stopping);
                        await loop.Delay(SessionPause).WaitAsync(stopping);
                    }
                }
                catch (IOException fault) when (!isReported)
                {
                    log.Warning($"{subject} is down and will be tried again. {fault.Message}");
                    isReported = true;
                }
                catch (IOException)
                {
                    // One line for each outage is enough.
                }

                await loop.Delay(RetryTime).WaitAsync(stopping);
            }
        }
        catch (OperationCanceledException)
        {
            // The node is stopping, or the line has left the configuration.
        }
    }

    private Task ServeAsync(SerialSettings settings, ILine line, bool isFirst, CancellationToken stopping)
    {
        // To the engine a user here is a telnet caller without an address, so the same checks apply.
        var (medium, call) = settings.IsSysop ? (Medium.Console, node.Settings.Sysop) : (Medium.Telnet, settings.Call);
        var peer = new Peer(medium, Path.GetFileName(settings.Line.Path)) { Call = call };

        // After the first, a fixed call waits for Enter too, or it would for ever displace that call's login elsewhere.
        OutboxItem? invitation = call is null ? new OutboxItem(Lane.Reply, [.. "login: "u8], EndsLine: false)
            : isFirst && !settings.IsSysop ? null
            : OutboxItem.Line(Lane.Reply, $"{node.Settings.Call}: press Enter to log in as {call}");
        Task RunAsync(IDiscipline discipline, Func<ITransport, Connection> connect) =>
            new LineTransport(line, discipline, loop) { Invitation = invitation }.RunAsync(connect, stopping);

        return settings.IsTerminal
            ? editors.ServeAsync(peer, settings.Columns, settings.HasColour, RunAsync)
            : RunAsync(new PlainDiscipline(), transport => node.Accept(peer, transport));
    }
}
