using DxNode.Appliance.Radio.Settings;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Ax25.NetRom;
using DxNode.Ax25.Streams;
using DxNode.Engine;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Radio;

/// <summary>The ports and the NET/ROM node above them, driven by one timer of the loop.</summary>
internal sealed class RadioStack : INetRomHost
{
    private static readonly TimeSpan PauseAfterFault = TimeSpan.FromSeconds(1);

    private readonly EventLoop loop;
    private readonly LoopTimer timer;
    private readonly List<RadioPort> ports = [];
    private NetRomSettings? netRomSettings;
    private double dutyCap = 1;
    private bool advanceRequested;

    public RadioStack(ClusterNode node, EventLoop loop, Log log)
    {
        (this.loop, Log, timer) = (loop, log, loop.CreateTimer(Advance));
        MayTransmit = Callsign.WithoutSsid(node.Settings.Call) != NodeSettings.NoCall;
        Callers = new Callers(this, node, loop);
    }

    /// <summary>A frame was heard, or was handed to the TNC if the flag is set.</summary>
    public event Action<RadioPort, bool, ReadOnlyMemory<byte>>? FramePassed;

    /// <summary>The protocols have run, and may have changed their state.</summary>
    public event Action? Advanced;

    public IReadOnlyList<RadioPort> Ports => ports;

    public NetRomNode? NetRom { get; private set; }

    public Callers Callers { get; }

    public Log Log { get; }

    public TimeSpan Now => loop.Now;

    /// <summary>False for a node that has no call of its own yet. It only listens.</summary>
    public bool MayTransmit { get; }

    public RadioPort PortOf(Port port) => ports.First(candidate => candidate.Port == port);

    /// <exception cref="RefusalException">There is no such port.</exception>
    public RadioPort PortNamed(string name) => ports.Find(port => port.Settings.IsNamed(name))
        ?? throw new RefusalException(ports.Count == 0
            ? (Phrase)"This node has no radio ports"
            : $"There is no port '{UserText.Excerpt(name)}', only {string.Join(", ", ports.Select(port => port.Name))}");

    /// <summary>The port with this name, or else the one that this number counts to from 1.</summary>
    public RadioPort? FindPort(string nameOrNumber) => ports.Find(port => port.Settings.IsNamed(nameOrNumber))
        ?? (UserText.TryNumber(nameOrNumber, out var place) ? ports.ElementAtOrDefault(place - 1) : null);

    /// <summary>Where a node's circuits come in. If that may be a wire, they count as having come by it.</summary>
    public RadioPort? EntryPortOf(Address node) =>
        NetRom?.Table.Find(node)?.Routes.Select(route => PortOf(route.Neighbour.Port)).MinBy(port => port.HasRadio);

    /// <summary>The one port with this name, or all of them for no name.</summary>
    public IReadOnlyList<RadioPort> PortsNamed(string name) => name.Length == 0 && ports.Count > 0 ? ports : [PortNamed(name)];

    /// <param name="name">The alias or the call of a node.</param>
    public Destination DestinationNamed(string name) =>
        RequireNetRom().Table.Find(name) ?? throw new RefusalException($"NET/ROM has no route to {UserText.Excerpt(name)}");

    public NetRomNode RequireNetRom() => NetRom ?? throw new RefusalException("This node does not run NET/ROM");

    /// <summary>What a circuit is like. Only a neighbour that speaks for itself has no unknown hop behind it.</summary>
    public PathTraits TraitsOf(Address node, bool isNodeItself)
    {
        var neighbour = NetRom?.Table.Find(node)?.Routes.First().Neighbour;
        var firstHop = neighbour is null ? PathTraits.Radio : PortOf(neighbour.Port).Traits;
        return (isNodeItself && neighbour?.Call == node) || firstHop.Baud < PathTraits.Radio.Baud ? firstHop : PathTraits.Radio;
    }

    /// <summary>Holds the transmitters under a duty cycle, as on a low battery. A cap of 1 is none.</summary>
    public void CapDutyCycle(double cap)
    {
        dutyCap = cap;
        ports.FindAll(port => port.Settings.Device!.IsRadio).ForEach(port => port.Port.CapDutyCycle(cap, Now));
    }

    public RadioPort Add(PortSettings settings, RadioDevice device)
    {
        var port = new RadioPort(this, settings, device);
        ports.Add(port);
        CapDutyCycle(dutyCap);
        Join(port);
        return port;
    }

    /// <summary>Gives a port new settings. Its links stay up.</summary>
    public void Change(RadioPort port, PortSettings settings)
    {
        (var before, port.Settings) = (port.Settings.NetRom, settings);
        port.Port.Reconfigure(settings.Options, Now);
        if (before.Quality == 0)
        {
            Join(port);
        }
        else if (settings.NetRom.Quality == 0)
        {
            NetRom?.RemovePort(port.Port, Now);
        }
        else if (settings.NetRom != before)
        {
            NetRom?.ChangePort(port.Port, settings.NetRom);
            NetRom?.Announce(port.Port, Now);
        }
    }

    /// <summary>Takes a port off the air, with a last word to each station on it.</summary>
    public void Remove(RadioPort port)
    {
        port.Port.Shutdown(Now);
        NetRom?.RemovePort(port.Port, Now);
        ports.Remove(port);
    }

    /// <summary>Puts the ports in the order of the configuration, by which connect scripts count them.</summary>
    public void Order(List<string> names) => ports.Sort((one, other) => names.IndexOf(one.Name) - names.IndexOf(other.Name));

    /// <summary>Runs NET/ROM as its table says. If that has changed, the circuits end and the routes are forgotten.</summary>
    public void ConfigureNetRom(NetRomSettings? settings)
    {
        settings = ports.Count > 0 ? settings : null;
        if (settings?.Source != netRomSettings?.Source)
        {
            if (NetRom is { } old)
            {
                old.Shutdown(Now);
                Advance();
                ports.ForEach(port => old.RemovePort(port.Port, Now));
            }

            NetRom = settings is null ? null : new NetRomNode(settings.Options, this, Now, (byte)Random.Shared.Next());
            ports.ForEach(Join);
        }

        netRomSettings = settings;
        if (settings is not null && NetRom is { Table: var table })
        {
            var neighbours = settings.Neighbours.Distinct().ToDictionary(
                locked => locked,
                locked => table.LockNeighbour(PortNamed(locked.Port).Port, locked.Call, locked.Path, locked.Quality));
            foreach (var route in settings.Routes)
            {
                table.LockRoute(route.Call, route.Alias, neighbours[route.Neighbour], route.Quality);
            }
        }
    }

    public void OnFrame(RadioPort port, bool sent, ReadOnlyMemory<byte> frame) => FramePassed?.Invoke(port, sent, frame);

    public void RequestAdvance()
    {
        if (!advanceRequested)
        {
            advanceRequested = true;
            loop.Post(Advance);
        }
    }

    /// <summary>Ends every circuit and link at once, with a last word to each peer.</summary>
    public void Shutdown()
    {
        NetRom?.Shutdown(Now);
        Advance();
        ports.ForEach(port => port.Port.Shutdown(Now));
    }

    IStreamUser? INetRomHost.Accept(Circuit circuit) => Callers.Accept(circuit);

    void INetRomHost.OnNodeLink(DataLink link) => Callers.OnNodeLink(link);

    void INetRomHost.OnFault(Circuit circuit, Exception fault) =>
        Log.Recurring($"The circuit of {circuit.User} with {circuit.Remote} failed inside the node, and is ended: {fault}");

    private void Join(RadioPort port)
    {
        if (NetRom is { } netRom && port.Settings.NetRom.Quality > 0)
        {
            netRom.AddPort(port.Port, port.Settings.NetRom);
            port.Port.Links.ToList().ForEach(netRom.Attach);
            if (port.Outage is null)
            {
                netRom.Announce(port.Port, Now);
            }
        }
    }

    private void Advance()
    {
        advanceRequested = false;
        var now = Now;
        var isSound = Guard("NET/ROM", () => NetRom?.Advance(now));
        ports.ForEach(port => isSound &= Guard(port.Name, () => port.Port.Advance(now)));
        if (ports.Select(port => port.Port.NextDeadline).Append(NetRom?.NextDeadline).Min() is { } deadline)
        {
            // What has failed is still due, and would spin the loop.
            timer.StartAt(isSound ? deadline : now + PauseAfterFault);
        }
        else
        {
            timer.Stop();
        }

        Advanced?.Invoke();
    }

    // For a fault that is no one link's or circuit's. All ports share the one timer, which it must not leave unset.
    private bool Guard(string part, Action advance)
    {
        try
        {
            advance();
            return true;
        }
        catch (Exception fault)
        {
            Log.Recurring($"The radio side ({part}) failed inside the node, and carries on: {fault}");
            return false;
        }
    }
}
