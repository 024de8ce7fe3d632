using System.Runtime.InteropServices;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Panel.Hardware;
using DxNode.Appliance.Panel.Power;
using DxNode.Appliance.Telnet;
using DxNode.Engine;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance;

/// <summary>Runs a <see cref="Daemon"/> as a process: its threads, its signals, and what systemd is told.</summary>
internal sealed class DaemonProcess : IDisposable
{
    private static readonly ServiceManager Systemd = new(Environment.GetEnvironmentVariable);

    private readonly Configuration configuration;
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly Daemon daemon;
    private RefusalException? failure;
    private bool? panelWantsPowerOff;
    private bool stopping;

    private DaemonProcess(Configuration configuration, EventLoop loop, Workers workers, Log log)
    {
        (this.configuration, this.loop, this.log) = (configuration, loop, log);
        daemon = new Daemon(configuration, loop, workers, log, new Machine { Stop = OnPanelStop });
        daemon.Node.ShutdownRequested += () => loop.Spawn(StopAsync);
        daemon.Node.DamageFound += RestartToSalvage;
    }

    /// <summary>Runs a node until SIGTERM, SIGINT or the front panel stops it.</summary>
    /// <exception cref="RefusalException">It cannot start.</exception>
    /// <exception cref="PowerOffException">It has stopped, and the machine is to stop too.</exception>
    public static void Run(Configuration configuration, TextWriter output)
    {
        configuration = configuration with { Node = SystemClock.AddFacts(configuration.Node) };
        using var claim = DataDirectory.ClaimToRun(configuration.Node.DataDirectory);
        using var logOutput = new LogOutput(output, TimeProvider.System);
        var loop = new EventLoop(TimeProvider.System);
        var log = new Log(loop, logOutput.Write);
        loop.FaultHandler = fault => log.Error($"A fault in the node, which carries on: {fault}");
        AwaitBattery(configuration, log);

        var (storage, background) = (new WorkerThread("storage"), new WorkerThread("background"));
        using var hashing = new WorkerThread("hashing");
        using var spareHashing = new WorkerThread("spare hashing");
        using var standby = new WorkerThread("standby");
        var workers = new Workers(storage, background) { Hashing = hashing, SpareHashing = spareHashing, Standby = standby };
        using var process = new DaemonProcess(configuration, loop, workers, log);
        using (storage)
        using (background)
        using (PosixSignalRegistration.Create(PosixSignal.SIGTERM, process.OnStopSignal))
        using (PosixSignalRegistration.Create(PosixSignal.SIGINT, process.OnStopSignal))
        using (PosixSignalRegistration.Create(PosixSignal.SIGHUP, process.OnReloadSignal))
        {
            loop.Spawn(process.StartAsync);
            loop.Run();
            process.LeaveIfStuck(storage, logOutput);
        }

        if (process.failure is { } failure)
        {
            throw failure;
        }

        if (process.panelWantsPowerOff == true)
        {
            throw new PowerOffException();
        }
    }

    public void Dispose()
    {
        daemon.Dispose();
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

    // Closing the database would wait for the disk without end. It is as safe as after a power cut.
    private void LeaveIfStuck(WorkerThread storage, LogOutput logOutput)
    {
        if (!storage.RunAsync(() => true).Wait(TimeSpan.FromSeconds(daemon.Node.StorageTrouble is null ? 30 : 3)))
        {
            log.Error($"{configuration.Node.Call} stops without its last batch, since the disk does not answer");
            logOutput.Dispose();
            Environment.Exit(panelWantsPowerOff == true ? PowerOffException.Status : 1);
        }
    }

    private async Task StartAsync()
    {
        try
        {
            await daemon.StartAsync();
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
        Systemd.FeedWatchdog(loop, () => $"{node.Call} is running"
            + (daemon.Node.StorageTrouble is { } trouble ? $", but nothing is being saved: {trouble}" : ""));

        loop.Post(new HeapTrimmer(loop).Start);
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
        loop.Spawn(daemon.ReloadAsync);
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
                await daemon.StopAsync();
            }
        }
        finally
        {
            loop.Stop();
        }
    }
}
