using DxNode.Appliance.Radio.Streams;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Ax25.NetRom;
using DxNode.Ax25.Streams;
using DxNode.Engine;
using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Radio;

/// <summary>
/// Hands incoming links and circuits to the engine. A link from a NET/ROM node is no user: greeted, the two programs would take
/// each other's answers for commands without end.
/// </summary>
internal sealed class Callers(RadioStack stack, ClusterNode node, EventLoop loop)
{
    public bool IsOpen { get; set; } = true;

    public bool Accept(RadioPort port, DataLink link)
    {
        if (!IsOpen || !stack.MayTransmit)
        {
            return false;
        }

        stack.NetRom?.Attach(link);
        var mayBeNode = link.UserOf(Pid.NetRom) is not null;
        var isNeighbour = mayBeNode && stack.NetRom?.Table.FindNeighbour(link.Port, link.Remote) is not null;
        if (isNeighbour && !IsPartner(link.Remote.ToString()))
        {
            return true;
        }

        var transport = new StreamPump(link);
        var peer = new Peer(Medium.Radio, port.Describe(link))
        {
            Call = link.Remote.ToString(),
            Port = port.Name,
            EntryPort = port,
            Path = port.Traits,
        };
        link.Attach(Pid.Text, transport);

        // Links between nodes are opened with SABM, so a partner that sends SABME has called for text.
        if (mayBeNode && !link.Extended && (isNeighbour || link.OpenedAsBpqNode || IsPartner(link.Remote.ToString())))
        {
            // A node mostly calls because it has a packet to send, so a short wait tells the two apart.
            loop.CreateTimer(() => Admit(peer, transport, link)).Start(port.Port.Options.Link.T1 * 2 * (link.Path.Count + 1));
        }
        else
        {
            Admit(peer, transport, link);
        }

        return true;
    }

    public IStreamUser? Accept(Circuit circuit)
    {
        if (!IsOpen)
        {
            return null;
        }

        var transport = new StreamPump(circuit);
        var origin = stack.NetRom?.Table.Find(circuit.Remote)?.ToString() ?? circuit.Remote.ToString();
        var peer = new Peer(Medium.Radio, $"NET/ROM {origin}")
        {
            Call = circuit.User.ToString(),
            EntryPort = stack.EntryPortOf(circuit.Remote),
            Path = stack.TraitsOf(circuit.Remote, isNodeItself: circuit.User == circuit.Remote),
        };
        Admit(peer, transport, circuit);
        return transport;
    }

    /// <summary>The caller is a node after all, so a session that was begun for it is dropped without a word.</summary>
    public void OnNodeLink(DataLink link)
    {
        if (link.Incoming && link.UserOf(Pid.Text) is StreamPump transport
            && !(transport.IsCarrying && IsPartner(link.Remote.ToString())))
        {
            link.Detach(Pid.Text);
            transport.End("it is a NET/ROM node");
        }
    }

    // A partner may carry both text and NET/ROM on one link.
    private bool IsPartner(string call) => node.Gate.IsNode(call);

    private void Admit(Peer peer, StreamPump transport, IStreamControl stream)
    {
        if (transport.HasEnded)
        {
            return;
        }

        if (IsOpen)
        {
            transport.Carry(node.Accept(peer, transport));
        }
        else
        {
            stream.Abort();
        }
    }
}
