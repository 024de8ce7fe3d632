using DxNode.Appliance.Hosting;
using DxNode.Appliance.Radio.Commands;
using DxNode.Appliance.Radio.Modems;
using DxNode.Appliance.Radio.Settings;
using DxNode.Ax25.Frames;
using DxNode.Engine;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;

namespace DxNode.Appliance.Radio;

/// <summary>Builds the radio side of the node, and runs its devices from start to stop.</summary>
internal sealed class RadioService : IService, IDisposable
{
    // Together with a TNC's exit script, these fit the time that the daemon allows for a stop.
    private static readonly TimeSpan GoodbyeTime = TimeSpan.FromSeconds(6);
    private static readonly TimeSpan DrainTime = TimeSpan.FromSeconds(2);

    private readonly EventLoop loop;
    private readonly Dictionary<string, IModem> modems;
    private readonly RouteFile? routes;
    private readonly FrameCapture capture;
    private readonly CancellationTokenSource stop = new();
    private readonly List<Task> running = [];

    /// <param name="createModem">Stands in for the real devices in a test.</param>
    public RadioService(
        RadioSettings settings, ClusterNode node, EventLoop loop, Workers workers, Log log, Func<IModem>? createModem = null)
    {
        this.loop = loop;
        modems = settings.Ports.GroupBy(port => port.Device!.Label).ToDictionary(
            device => device.Key, device => createModem?.Invoke() ?? device.First().Device!.CreateModem(device, loop.Time));
        Stack = new RadioStack(settings, node, loop, log, port => modems[port.Device!.Label]);
        Dialler = new RadioDialler(Stack, node);
        foreach (var port in Stack.Ports)
        {
            ShareSpots(port, node);
        }

        routes = Stack.NetRom is { } netRom
            ? new RouteFile(node.Settings.DataFile(RouteFile.Name), Stack, netRom, loop, workers.Background)
            : null;
        capture = new FrameCapture(node.Settings.DataDirectory, Stack, loop, workers.Background);
        node.Commands.Add("Radio", new PortCommands(Stack, loop).Declare());
        node.Commands.Add("Radio", new NetRomCommands(Stack).Declare());
        node.Commands.Add("Radio", new MonitorCommands(Stack, capture, loop).Declare());
        node.Commands.Add("Radio", CallCommand.Declare(Dialler, loop));
    }

    public RadioStack Stack { get; }

    public RadioDialler Dialler { get; }

    private bool HasUsers => Stack.NetRom?.Circuits.Count > 0
        || Stack.Ports.Any(port => port.Outage is null && port.Port.Links.Any(link => link.UserOf(Pid.Text) is not null));

    public void Start()
    {
        if (!Stack.MayTransmit && modems.Count > 0)
        {
            Stack.Log.Warning($"The radio ports only listen: a node whose call is {NodeSettings.NoCall} never transmits");
        }

        routes?.Load();
        foreach (var ports in Stack.Ports.GroupBy(port => port.Settings.Device!.Label))
        {
            running.Add(modems[ports.Key].RunAsync(new ModemEvents(Stack, [.. ports], loop), stop.Token));
        }

        Stack.RequestAdvance();
    }

    public async Task StopAsync()
    {
        Stack.Callers.IsOpen = false;
        await (routes?.SaveAsync() ?? Task.CompletedTask);
        var gone = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Stack.Advanced += () => _ = !HasUsers && gone.TrySetResult();
        Stack.RequestAdvance();
        await Task.WhenAny(gone.Task, loop.Delay(GoodbyeTime));
        Stack.Shutdown();
        await capture.StopAsync();

        // A TNC that is told to leave KISS forgets the frames that it still holds.
        var backlog = Stack.Ports.Where(port => port.Settings.Device is KissDevice { Script.Exit.Count: > 0 })
            .Select(port => port.Port.Airtime.Backlog(loop.Now)).DefaultIfEmpty().Max();
        await loop.Delay(backlog < DrainTime ? backlog : DrainTime);
        await stop.CancelAsync();
        await Task.WhenAll(running);
    }

    public void Dispose()
    {
        stop.Cancel();
        stop.Dispose();
    }

    private void ShareSpots(RadioPort port, ClusterNode node)
    {
        var name = SpotBroadcasts.NameOf(port.Name);
        node.AddFilterOwner(name);
        if (port.Settings.Broadcast is { } broadcast && Stack.MayTransmit)
        {
            var outbox = node.Broadcasts.Open(port.Name, Stack.RequestAdvance);
            port.Port.Broadcast(broadcast.Destination, broadcast.Path, new SpotBroadcaster(outbox));
        }

        if (port.Settings.Overhears)
        {
            port.Overhearer = new Overhearer(port.Port.Options, line => node.Network.Overhear(name, line));
        }
    }
}
