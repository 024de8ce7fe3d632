using System.Runtime.InteropServices;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Telnet;
using DxNode.Engine;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Listening;

/// <summary>
/// The engine with a <see cref="Listener"/> and telnet, and nothing else of the daemon: no radio stack and no dialler, so nothing
/// that could transmit. All that it uses must work on Windows too.
/// </summary>
internal sealed class ListeningNode : IDisposable
{
    private static readonly TimeSpan StopTime = TimeSpan.FromSeconds(4);

    private readonly ListenSettings settings;
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly ClusterNode node;
    private readonly Listener listener;
    private readonly ReceiveOnlyTnc tnc;
    private readonly TelnetServer telnet;
    private RefusalException? failure;
    private bool stopping;

    private ListeningNode(ListenSettings settings, EventLoop loop, Workers workers, Log log, Action<string> print)
    {
        (this.settings, this.loop, this.log) = (settings, loop, log);
        node = new ClusterNode(SystemClock.AddFacts(settings.Node), loop, workers, log);
        listener = new Listener(settings, node, loop, log, print);
        tnc = new ReceiveOnlyTnc(settings.Tnc, listener.Hear, loop, log);
        telnet = new TelnetServer(settings.Telnet is { } at ? [new(at)] : TelnetSettings.Unconfigured, node, loop, log)
        {
            Setting = "with --telnet",
        };
    }

    /// <summary>Runs until Ctrl-C or SIGTERM.</summary>
    /// <exception cref="RefusalException">It cannot start.</exception>
    public static void Run(ListenSettings settings, TextWriter output)
    {
        using var claim = DataDirectory.Claim(settings.DataDirectory);
        using var logOutput = new LogOutput(output, TimeProvider.System);
        var loop = new EventLoop(TimeProvider.System);
        var log = new Log(loop, logOutput.Write);
        loop.FaultHandler = fault => log.Error($"A fault in the listener, which carries on: {fault}");
        var (storage, background) = (new WorkerThread("storage"), new WorkerThread("background"));
        using var running = new ListeningNode(settings, loop, new Workers(storage, background), log, logOutput.Print);
        using (storage)
        using (background)
        using (PosixSignalRegistration.Create(PosixSignal.SIGTERM, running.OnStopSignal))
        using (PosixSignalRegistration.Create(PosixSignal.SIGINT, running.OnStopSignal))
        using (PosixSignalRegistration.Create(PosixSignal.SIGHUP, running.OnStopSignal))
        {
            loop.Spawn(running.StartAsync);
            loop.Run();
        }

        if (running.failure is { } failure)
        {
            throw failure;
        }
    }

    public void Dispose()
    {
        telnet.Dispose();
        tnc.Dispose();
        node.Dispose();
    }

    private async Task StartAsync()
    {
        try
        {
            await StartTelnetAsync();
            await node.StartAsync();
        }
        catch (Exception fault)
        {
            failure = fault as RefusalException ?? new RefusalException($"The listener cannot start: {fault}");
            loop.Stop();
            return;
        }

        log.Info($"The listener is ready, and never transmits: dxnode {NodeSettings.Version}, data in {settings.DataDirectory}");
        tnc.Start();
    }

    private async Task StartTelnetAsync()
    {
        try
        {
            await telnet.StartAsync();
        }
        catch (RefusalException fault) when (settings.Telnet is null)
        {
            log.Warning($"{fault.Message} Until then the spots are only printed.");
        }
    }

    private void OnStopSignal(PosixSignalContext signal)
    {
        signal.Cancel = true;
        loop.Spawn(async () =>
        {
            if (!stopping)
            {
                stopping = true;
                node.CloseAll();
                await Task.WhenAny(Task.WhenAll(telnet.StopAsync(), tnc.StopAsync()), loop.Delay(StopTime));
                listener.SumUp();
            }

            loop.Stop();
        });
    }
}
