using System.Runtime.InteropServices;
using DxNode.Appliance.Console;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Offline;
using DxNode.Appliance.Links;
using DxNode.Appliance.Panel;
using DxNode.Appliance.Panel.Hardware;
using DxNode.Appliance.Panel.Power;
using DxNode.Appliance.Radio;
using DxNode.Appliance.Serial;
using DxNode.Appliance.Telnet;
using DxNode.Appliance.Tty;
using DxNode.Appliance.Web;
using DxNode.Appliance.Web.Health;
using DxNode.Engine;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance;

/// <summary>Joins the engine to its transports, and runs them from start to a clean stop.</summary>
internal sealed class Daemon : IDisposable
{
    // Long enough for a goodbye and a disconnect at 1200 baud.
    private static readonly TimeSpan StopTime = TimeSpan.FromSeconds(10);

    private static readonly ServiceManager Systemd = new(Environment.GetEnvironmentVariable);

    private readonly Configuration configuration;
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly IReadOnlyList<IService> services;
    private readonly Reloader reloader;
    private RefusalException? failure;
    private bool? panelWantsPowerOff;
    private bool stopping;

    /// <summary>Builds every part and declares its commands. Nothing listens or transmits yet.</summary>
    public Daemon(Configuration configuration, EventLoop loop, Workers workers, Log log)
    {
        (this.configuration, this.loop, this.log) = (configuration, loop, log);
        Node = new ClusterNode(configuration.Node, loop, workers, log);
        Vitals = new Vitals(loop);
        Node.ShutdownRequested += () => loop.Spawn(StopAsync);
        Node.DamageFound += RestartToSalvage;
        var radio = new RadioService(configuration.Radio, Node, loop, workers, log);
        var gauges = new Gauges(Node, radio.Stack, Vitals, loop);
        Node.Commands.Add("General", new MrtgCommand(gauges, workers.Background).Declare());
        var telnet = new TelnetServer(configuration.Telnet, Node, loop, log);
        var editors = new Editors(Node, configuration.Colours, workers.Background);
        var panel = new FrontPanel(configuration.Panel, new LinuxBoard(), Node, radio.Stack, Vitals, loop, log);
        panel.StopWanted += OnPanelStop;
        reloader = new Reloader(Node, configuration.FindChanges, workers.Background, log);
        Node.Commands.Add("Tables", reloader.Declare());
        services =
        [
            new TelnetPortLock(configuration.Node.DataDirectory),
            telnet,
            new ConsoleServer(Node, editors, loop, log),
            new SerialServer(configuration.Serial, Node, editors, loop, log),
            panel,
            radio,
            new Dialler(Node, radio, loop),
            .. WebService.IfConfigured(configuration.Web, gauges, telnet, loop, workers.Background, log),
        ];
    }

    public ClusterNode Node { get; }

    public Vitals Vitals { get; }

    /// <summary>Runs a node until SIGTERM, SIGINT or the front panel stops it.</summary>
    /// <exception cref="RefusalException">It cannot start.</exception>
    /// <exception cref="PowerOffException">It has stopped, and the machine is to stop too.</exception>
    public static void Run(Configuration configuration, TextWriter output)
    {
        configuration = configuration with { Node = SystemClock.AddFacts(configuration.Node) };
        using var claim = DataDirectory.Claim(configuration.Node.DataDirectory);
        using var logOutput = new LogOutput(output, TimeProvider.System);
        var loop = new EventLoop(TimeProvider.System);
        var log = new Log(loop, logOutput.Write);
        loop.FaultHandler = fault => log.Error($"A fault in the node, which carries on: {fault}");
        AwaitBattery(configuration, log);

        var (storage, background) = (new WorkerThread("storage"), new WorkerThread("background"));
        using var hashing = new WorkerThread("hashing");
        using var spareHashing = new WorkerThread("spare hashing");
        var workers = new Workers(storage, background) { Hashing = hashing, SpareHashing = spareHashing };
        using var daemon = new Daemon(configuration, loop, workers, log);
        using (storage)
        using (background)
        using (PosixSignalRegistration.Create(PosixSignal.SIGTERM, daemon.OnStopSignal))
        using (PosixSignalRegistration.Create(PosixSignal.SIGINT, daemon.OnStopSignal))
        using (PosixSignalRegistration.Create(PosixSignal.SIGHUP, daemon.OnReloadSignal))
        {
            loop.Spawn(daemon.StartAsync);
            loop.Run();
        }

        if (daemon.failure is { } failure)
        {
            throw failure;
        }

        if (daemon.panelWantsPowerOff == true)
        {
            throw new PowerOffException();
        }
    }

    public void Dispose()
    {
        foreach (var service in services.OfType<IDisposable>())
        {
            service.Dispose();
        }

        Node.Dispose();
        if (panelWantsPowerOff is not null)
        {
            // The power may go at any moment now.
            Posix.SyncDisks();
        }

        log.SumUpRepeats();
        if (stopping)
        {
            log.Info($"{configuration.Node.Call} has stopped");
        }
    }

    // It reports itself ready, or systemctl and apt would wait for the sun.
    private static void AwaitBattery(Configuration configuration, Log log)
    {
        var (panel, pauses) = (configuration.Panel, 0);
        Recharge.Await(configuration.Node.DataDirectory, panel.Supply, () => panel.OpenMonitor(new LinuxBoard()), state =>
        {
            if (pauses++ == 0)
            {
                log.Warning(state);
            }

            Systemd.Ready(state);
            Thread.Sleep(BatteryGauge.ReadingInterval);
        });
    }

    private async Task StartAsync()
    {
        try
        {
            foreach (var service in services)
            {
                service.Start();
            }

            await Node.StartAsync();
        }
        catch (Exception fault)
        {
            failure = fault as RefusalException ?? new RefusalException($"The node cannot start: {fault}");
            loop.Stop();
            return;
        }

        var node = configuration.Node;
        log.Info($"{node.Call} is ready: dxnode {NodeSettings.Version}, data in {node.DataDirectory}");
        Systemd.Ready($"{node.Call} is running");
        Systemd.FeedWatchdog(loop);
        loop.Post(StartupMemory.Release);
        if (configuration.Path is null)
        {
            Array.ForEach(FirstSteps(node).Split('\n'), log.Info);
        }
    }

    private static string FirstSteps(NodeSettings node) => $"""
        There is no configuration, so this node listens on this machine only and never transmits.
          Try it:        telnet 127.0.0.1 {TelnetSettings.UsualPort}, and give your callsign
          Be the sysop:  {ShellCommand.For("console", "--data", node.DataDirectory)}
          Next:          {ShellCommand.For("setup", "--data", node.DataDirectory)}, and start again
        """;

    // Only where systemd starts it again, and not so soon after a start that a dying card keeps users off altogether.
    private void RestartToSalvage()
    {
        if (Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is not null)
        {
            loop.CreateTimer(() => loop.Spawn(StopAsync)).StartAt(TimeSpan.FromMinutes(20));
        }
    }

    private void OnStopSignal(PosixSignalContext signal)
    {
        signal.Cancel = true;
        loop.Spawn(StopAsync);
    }

    private void OnReloadSignal(PosixSignalContext signal)
    {
        signal.Cancel = true;
        loop.Spawn(() => stopping ? Task.CompletedTask : reloader.OnSignalAsync());
    }

    private void OnPanelStop(bool powerOff)
    {
        panelWantsPowerOff = powerOff;
        loop.Spawn(StopAsync);
    }

    // A second signal ends the wait for the radio users.
    private async Task StopAsync()
    {
        try
        {
            if (!stopping)
            {
                stopping = true;
                Systemd.Stopping();
                Node.CloseAll();
                await Task.WhenAny(Task.WhenAll(services.Select(service => service.StopAsync())), loop.Delay(StopTime));
            }
        }
        finally
        {
            loop.Stop();
        }
    }
}
