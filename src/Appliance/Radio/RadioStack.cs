using DxNode.Appliance.Radio.Modems;
using DxNode.Appliance.Radio.Settings;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Ax25.NetRom;
using DxNode.Ax25.Streams;
using DxNode.Engine;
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
    private bool advanceRequested;

    /// <param name="modemOf">Gives the ports of one device the same modem.</param>
    public RadioStack(RadioSettings settings, ClusterNode node, EventLoop loop, Log log, Func<PortSettings, IModem> modemOf)
    {
        (this.loop, Log, timer) = (loop, log, loop.CreateTimer(Advance));
        MayTransmit = Callsign.WithoutSsid(node.Settings.Call) != NodeSettings.NoCall;
        Callers = new Callers(this, node, loop);
        Address? alias = Address.TryParse(settings.NetRom?.Options.Alias ?? "", out var named) ? named : null;
        ports.AddRange(
            settings.Ports.Select(port => new RadioPort(this, port, port.Options with { Alias = alias }, modemOf(port))));
        NetRom = settings.NetRom is { } netRom && ports.Count > 0 ? CreateNetRom(netRom) : null;
    }

    /// <summary>A frame was heard, or was handed to the TNC if the flag is set.</summary>
    public event Action<RadioPort, bool, ReadOnlyMemory<byte>>? FramePassed;

    /// <summary>The protocols have run, and may have changed their state.</summary>
    public event Action? Advanced;

    public IReadOnlyList<RadioPort> Ports => ports;

    public NetRomNode? NetRom { get; }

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

    /// <summary>The one port with this name, or all of them for no name.</summary>
    public IReadOnlyList<RadioPort> PortsNamed(string name) => name.Length == 0 && ports.Count > 0 ? ports : [PortNamed(name)];

    /// <param name="name">The alias or the call of a node.</param>
    public Destination DestinationNamed(string name) =>
        RequireNetRom().Table.Find(name) ?? throw new RefusalException($"NET/ROM has no route to {UserText.Excerpt(name)}");

    public NetRomNode RequireNetRom() => NetRom ?? throw new RefusalException("This node does not run NET/ROM");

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

    private NetRomNode CreateNetRom(NetRomSettings settings)
    {
        var netRom = new NetRomNode(settings.Options, this, Now, firstCircuitId: (byte)Random.Shared.Next());
        foreach (var port in ports.Where(port => port.Settings.NetRom.Quality > 0))
        {
            netRom.AddPort(port.Port, port.Settings.NetRom);
        }

        var neighbours = settings.Neighbours.Distinct().ToDictionary(
            locked => locked, locked =>
                netRom.Table.LockNeighbour(PortNamed(locked.Port).Port, locked.Call, locked.Path, locked.Quality));
        foreach (var route in settings.Routes)
        {
            netRom.Table.LockRoute(route.Call, route.Alias, neighbours[route.Neighbour], route.Quality);
        }

        return netRom;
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
