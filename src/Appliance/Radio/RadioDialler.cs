using DxNode.Appliance.Radio.Settings;
using DxNode.Appliance.Radio.Streams;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;
using DxNode.Engine;
using DxNode.Engine.Connections;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Radio;

/// <summary>A call that has been placed, and waits for its user.</summary>
/// <param name="Label">The way that it goes, for lists and the log.</param>
/// <param name="Detach">Frees the station for another call while this one is still being released.</param>
internal sealed record PlacedCall(
    Address Remote, string Label, PathTraits Path, IStreamControl Stream, Action<IStreamUser> Attach, Action? Detach = null);

/// <summary>Places calls over AX.25 and NET/ROM. What cannot be done is a <see cref="RefusalException"/>.</summary>
internal sealed class RadioDialler(RadioStack stack, ClusterNode node)
{
    public bool HasNetRom => stack.NetRom is not null;

    /// <param name="from">The address to call from, if not the node's own.</param>
    public PlacedCall CallDirect(string portName, string call, IReadOnlyCollection<string> path, Address? from = null)
    {
        var (port, remote, digipeaters) = (stack.PortNamed(portName), RadioValues.Station(call), RadioValues.Path(path));
        RequireTransmitter();
        var (own, local) = (port.Port.Options, from ?? port.Port.Options.Call);
        var problem = port.Outage is { } outage ? $"Port {port.Name} is down. {outage}"
            : own.IsOurs(remote) ? $"{remote} is this node"
            : port.Port.FindLink(local, remote)?.UserOf(Pid.Text) is not null ? $"{remote} is already connected on {port.Name}"
            : from is not null && port.Port.Links.Count >= own.MaxLinks ? $"All {own.MaxLinks} links on {port.Name} are in use"
            : null;
        if (problem is not null)
        {
            throw new RefusalException(problem);
        }

        // Two calls have one link between them on a port, so it must carry a neighbour's packets as well.
        var link = port.Port.ConnectAs(local, remote, digipeaters);
        stack.NetRom?.Attach(link);
        return new PlacedCall(
            remote, port.Describe(link), port.Traits, link, user => link.Attach(Pid.Text, user), () => link.Detach(Pid.Text));
    }

    /// <param name="name">The alias or the call of a node.</param>
    /// <param name="user">Whose call it is, if not the node's own.</param>
    public PlacedCall CallNetRom(string name, Address? user = null)
    {
        var netRom = stack.RequireNetRom();
        RequireTransmitter();
        var destination = stack.DestinationNamed(name);
        var circuit = netRom.Connect(destination.Call, user ?? netRom.Options.Call)
            ?? throw new RefusalException($"All {netRom.Options.MaxCircuits} NET/ROM circuits are in use");
        var path = stack.TraitsOf(destination.Call, isNodeItself: true);
        return new PlacedCall(destination.Call, $"NET/ROM {destination}", path, circuit, circuit.Attach);
    }

    /// <summary>Waits for a call to be answered. The connection's lines wait until it is given a dialogue.</summary>
    public async Task<Connection> ConnectAsync(PlacedCall call, CancellationToken cancellation)
    {
        var transport = new StreamPump(call.Stream);
        call.Attach(transport);
        try
        {
            using var giveUp = cancellation.Register(transport.GiveUp);
            if (await transport.Outcome is { } failure)
            {
                throw new RefusalException(StreamPump.Explain(failure));
            }
        }
        catch (OperationCanceledException)
        {
            call.Stream.Abort();
            throw;
        }

        var peer = new Peer(Medium.Radio, call.Label) { Call = call.Remote.ToString(), Path = call.Path };
        return transport.Carry(node.Open(peer, transport));
    }

    private void RequireTransmitter()
    {
        if (!stack.MayTransmit)
        {
            throw new RefusalException($"A node whose call is {NodeSettings.NoCall} never transmits; set call in [node]");
        }
    }
}
