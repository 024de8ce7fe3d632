using DxNode.Appliance.Console;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Links;
using DxNode.Appliance.Offline;
using DxNode.Appliance.Panel;
using DxNode.Appliance.Radio;
using DxNode.Appliance.Serial;
using DxNode.Appliance.Telnet;
using DxNode.Appliance.Tty;
using DxNode.Appliance.Web;
using DxNode.Appliance.Web.Health;
using DxNode.Engine;
using DxNode.Engine.Logging;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance;

/// <summary>The whole node: the engine, and the modules that join it to sockets and devices.</summary>
internal sealed class Daemon : IDisposable
{
    // Long enough for a goodbye and a disconnect at 1200 baud.
    private static readonly TimeSpan StopTime = TimeSpan.FromSeconds(10);

    private readonly EventLoop loop;
    private readonly IModule<Configuration>[] modules;
    private readonly Reloader reloader;

    /// <summary>Builds every module and declares its commands. Nothing listens or transmits yet.</summary>
    public Daemon(Configuration configuration, EventLoop loop, Workers workers, Log log, Machine? machine = null)
        : this(configuration, new ClusterNode(configuration.Node, loop, workers, log), loop, workers.Background, log, machine)
    {
    }

    private Daemon(Configuration configuration, ClusterNode node, EventLoop loop, IWorker background, Log log, Machine? machine)
    {
        (Node, this.loop, machine) = (node, loop, machine ?? new Machine());
        var vitals = new Vitals(loop, machine.ThermalFile);
        Radio = new RadioService(configuration.Radio, node, loop, background, log, machine.Modem);
        var gauges = new Gauges(node, Radio.Stack, vitals, loop);
        var telnet = new TelnetServer(configuration.Telnet, node, loop, log);
        var editors = new Editors(node, configuration.Colours, background);
        reloader = new Reloader(configuration, node, ApplyAsync, background, log);

        // Those that can refuse a new configuration come first, so that undoing it disturbs nobody.
        modules =
        [
            new TelnetPortLock(configuration.Node.DataDirectory),
            telnet,
            new WebService(configuration.Web, gauges, telnet, loop, background, log),
            new ConsoleServer(node, editors, loop, log),
            editors,
            new SerialServer(configuration.Serial, node, editors, loop, log),
            new FrontPanel(configuration.Panel, machine.Board, node, Radio.Stack, vitals, loop, log, machine.Stop, machine.Bus),
            Radio,
            new Dialler(node, Radio, loop),
            new MrtgCommand(gauges, background),
            reloader,
        ];
        Array.ForEach(modules, module => module.Declare(node.Commands));
    }

    public ClusterNode Node { get; }

    public RadioService Radio { get; }

    /// <summary>A daemon on no disk, which is never started. It knows the commands, and how to check the files.</summary>
    public static Daemon Unattached()
    {
        var loop = new EventLoop(TimeProvider.System);
        var log = new Log(loop, (_, _) => { });
        var node = ClusterNode.Unattached(loop, log);
        return new Daemon(new Configuration(null, node.Settings), node, loop, loop, log, null);
    }

    /// <inheritdoc cref="IModule{TSettings}.Files"/>
    public IEnumerable<EditedFile> Files(Configuration configuration, Action<string> warn) =>
        Node.Files(configuration.Node, warn).Concat(modules.SelectMany(module => module.Files(configuration, warn)));

    /// <exception cref="RefusalException">The node cannot run as configured.</exception>
    public async Task StartAsync()
    {
        foreach (var module in modules)
        {
            await module.StartAsync();
        }

        await Node.StartAsync();
    }

    public Task ReloadAsync() => reloader.OnSignalAsync();

    /// <summary>Says goodbye to everyone, and waits a few seconds at most for them to go.</summary>
    public Task StopAsync()
    {
        Node.CloseAll();
        return Task.WhenAny(Task.WhenAll(modules.Select(module => module.StopAsync())), loop.Delay(StopTime));
    }

    public void Dispose()
    {
        foreach (var module in modules.OfType<IDisposable>())
        {
            module.Dispose();
        }

        Node.Dispose();
    }

    // The engine last: a new link may need a new port.
    private async Task ApplyAsync(Configuration before, Configuration after)
    {
        foreach (var (done, module) in modules.Index())
        {
            try
            {
                await module.ApplyAsync(before, after);
            }
            catch (RefusalException)
            {
                foreach (var changed in modules.Take(done + 1).Reverse())
                {
                    await changed.ApplyAsync(after, before);
                }

                throw;
            }
        }

        await Node.ApplyAsync(after.Node);
    }
}
