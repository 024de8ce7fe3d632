using DxNode.Appliance.Radio.Broadcasting;
using DxNode.Appliance.Radio.Commands;
using DxNode.Appliance.Radio.Modems;
using DxNode.Appliance.Radio.Settings;
using DxNode.Ax25.Frames;
using DxNode.Engine;
using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;

namespace DxNode.Appliance.Radio;

/// <summary>The radio side of the node. It keeps the ports and their devices as the configuration says.</summary>
internal sealed class RadioService : IModule<Configuration>, IDisposable
{
    // Together with a TNC's exit script, these fit the time that the daemon allows for a stop.
    private static readonly TimeSpan GoodbyeTime = TimeSpan.FromSeconds(6);
    private static readonly TimeSpan DrainTime = TimeSpan.FromSeconds(2);

    private readonly ClusterNode node;
    private readonly EventLoop loop;
    private readonly Func<DeviceSettings, IModem>? createModem;
    private readonly List<RadioDevice> devices = [];
    private readonly RouteFile routes;
    private readonly FrameCapture capture;
    private readonly SwitchCommands switching;

    /// <param name="createModem">Stands in for the real devices in a simulation.</param>
    public RadioService(
        RadioSettings settings, ClusterNode node, EventLoop loop, IWorker background, Log log,
        Func<DeviceSettings, IModem>? createModem)
    {
        (this.node, this.loop, this.createModem) = (node, loop, createModem);
        Stack = new RadioStack(node, loop, log);
        Dialler = new RadioDialler(Stack, node);
        switching = new SwitchCommands(Stack, Dialler, node, loop);
        routes = new RouteFile(node.Settings.DataFile(RouteFile.Name), Stack, loop, background);
        capture = new FrameCapture(node.Settings.DataDirectory, Stack, loop, background);
        Arrange(settings);
    }

    public RadioStack Stack { get; }

    public RadioDialler Dialler { get; }

    private bool HasUsers => Stack.NetRom?.Circuits.Count > 0
        || Stack.Ports.Any(port => port.Outage is null && port.Port.Links.Any(link => link.UserOf(Pid.Text) is not null));

    public void Declare(CommandTable table)
    {
        table.Add("Radio", new PortCommands(Stack, loop).Declare());
        table.Add("Radio", new NetRomCommands(Stack).Declare());
        table.Add("Radio", new MonitorCommands(Stack, capture, loop).Declare());
        table.Add("Radio", CallCommand.Declare(Dialler, loop));
        switching.Declare(table);
    }

    public Task StartAsync()
    {
        if (!Stack.MayTransmit && devices.Count > 0)
        {
            Stack.Log.Warning($"The radio ports only listen: a node whose call is {NodeSettings.NoCall} never transmits");
        }

        routes.Load();
        StartDevices();
        return Task.CompletedTask;
    }

    public async Task ApplyAsync(Configuration before, Configuration after)
    {
        var (netRom, earlier) = (Stack.NetRom, devices.ToList());
        if (before.Radio.NetRom?.Source != after.Radio.NetRom?.Source)
        {
            await routes.SaveAsync();
        }

        Arrange(after.Radio);
        if (Stack.NetRom != netRom)
        {
            routes.Load();
        }

        // A serial line or a UDP port must be given up before it can be opened again.
        foreach (var device in earlier.Except(devices))
        {
            await device.StopAsync();
            device.Dispose();
        }

        StartDevices();
    }

    public async Task StopAsync()
    {
        Stack.Callers.IsOpen = false;
        await routes.SaveAsync();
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
        await Task.WhenAll(devices.Select(device => device.StopAsync()));
    }

    public void Dispose() => devices.ForEach(device => device.Dispose());

    // The same name on the same radio. Its links then outlive any other change, even one that sets the TNC up anew.
    private static bool IsSamePort(PortSettings one, PortSettings other) =>
        (one.Name, one.Device!.Label, one.Channel) == (other.Name, other.Device!.Label, other.Channel);

    private void StartDevices()
    {
        devices.ForEach(device => device.Start());
        Stack.RequestAdvance();
    }

    /// <summary>Makes the ports and devices match the settings. It opens and closes no device.</summary>
    private void Arrange(RadioSettings settings)
    {
        foreach (var port in Stack.Ports.Where(port => !settings.Ports.Any(next => IsSamePort(port.Settings, next))).ToList())
        {
            node.Broadcasts.Close(port.Name);
            node.RemoveFilterOwner(SpotBroadcasts.NameOf(port.Name));
            Stack.Remove(port);
        }

        List<RadioDevice> earlier = [.. devices];
        devices.Clear();
        foreach (var sharing in settings.Ports.GroupBy(port => port.Device!.Label))
        {
            var (kind, setup) = (sharing.First().Device!, sharing.First().Device!.Setup(sharing));
            devices.Add(earlier.Find(device => device.Setup == setup) ?? new RadioDevice(
                Stack, kind.Label, setup, createModem?.Invoke(kind) ?? kind.CreateModem(sharing, loop.Time), loop));
            sharing.ToList().ForEach(port => Configure(port, devices[^1]));
        }

        Stack.Order([.. settings.Ports.Select(port => port.Name)]);
        Stack.ConfigureNetRom(settings.NetRom);
        switching.Settings = settings.Switch;
    }

    private void Configure(PortSettings settings, RadioDevice device)
    {
        if (Stack.Ports.FirstOrDefault(port => IsSamePort(port.Settings, settings)) is not { } port)
        {
            ShareSpots(Stack.Add(settings, device));
            return;
        }

        port.Device = device;
        if ((port.Settings.Source, port.Settings.Options.Alias) != (settings.Source, settings.Options.Alias))
        {
            Stack.Change(port, settings);
            ShareSpots(port);
        }
    }

    private void ShareSpots(RadioPort port)
    {
        var name = SpotBroadcasts.NameOf(port.Name);
        node.AddFilterOwner(name);
        node.Broadcasts.Close(port.Name);
        port.Port.StopBroadcasts();
        if (port.Settings.Broadcast is { } broadcast && Stack.MayTransmit)
        {
            port.Port.Broadcast(broadcast.Destination, broadcast.Path, broadcast.IsPacked
                ? new PackedBroadcaster(port.Name, port.Port, node.Broadcasts, loop, Stack.Log, Stack.RequestAdvance)
                : new TextBroadcaster(node.Broadcasts.Open(port.Name, Stack.RequestAdvance)));
        }

        port.Overhearer = port.Settings.Overhears ? new Overhearer(name, port.Port.Options.IsOurs, node, Stack.Log) : null;
        port.Overhearer?.TimeHeard += (station, time) => node.Clock.Overhear(station.ToString(), time);
    }
}
