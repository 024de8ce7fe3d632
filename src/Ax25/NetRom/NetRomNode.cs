using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.NetRom;

/// <summary>
/// NET/ROM over a set of ports. Like them it does no I/O and reads no clock. Call <see cref="Advance"/> just before theirs, so
/// that an answer leaves in the same transmission as the link's acknowledgement.
/// </summary>
public sealed class NetRomNode
{
    private readonly INetRomHost host;
    private readonly PacketRouter router;
    private readonly Dictionary<Port, Broadcaster> ports = [];
    private readonly List<Circuit> circuits = [];
    private TimeSpan ageAt;
    private byte lastIndex;
    private byte lastId;

    /// <param name="firstCircuitId">
    /// Should differ from run to run, so that packets for a circuit of the last run match none.
    /// </param>
    public NetRomNode(NetRomOptions options, INetRomHost host, TimeSpan now, byte firstCircuitId = 0)
    {
        (Options, this.host, ageAt, lastId) = (options, host, now + options.BroadcastInterval, firstCircuitId);
        Table = new RoutingTable(options);
        router = new PacketRouter(options, Table, host, circuits, port => ports[port].Quality);
    }

    public NetRomOptions Options { get; }

    public RoutingTable Table { get; }

    public NetRomCounters Counters => router.Counters;

    public IReadOnlyList<Circuit> Circuits => circuits;

    /// <summary>When <see cref="Advance"/> next has work, as of its last call.</summary>
    public TimeSpan? NextDeadline => circuits.Select(circuit => circuit.NextDeadline)
        .Concat(ports.Values.Select(port => port.NextDeadline))
        .Aggregate((TimeSpan?)ageAt, Deadline.Earliest);

    /// <summary>Adds a port with the node's call. Its broadcasts start with <see cref="Announce"/>.</summary>
    public void AddPort(Port port, NetRomPortOptions options)
    {
        if (port.Options.Call != Options.Call)
        {
            throw new ArgumentException($"The port has the call {port.Options.Call} and the node {Options.Call}.", nameof(port));
        }

        ports.Add(port, new Broadcaster(port, options, Options, Table));
    }

    /// <summary>Broadcasts NODES on a port now, and at the interval from then on. Restored neighbours there are called.</summary>
    public void Announce(Port port, TimeSpan now)
    {
        ports.GetValueOrDefault(port)?.SendBy(now);
        router.ReopenLinks(port, now);
        host.RequestAdvance();
    }

    /// <summary>Puts back a route from an earlier run, unless the settings now rule it out.</summary>
    public void Restore(Address call, string alias, Port port, Address neighbourCall, int quality, int obsolescence)
    {
        if (quality >= Options.MinQuality && ports.TryGetValue(port, out var broadcaster)
            && Table.LearnNeighbour(port, neighbourCall, broadcaster.Quality) is { Quality: > 0 } neighbour
            && Table.Set(call, alias, neighbour, Math.Min(quality, neighbour.Quality)) is { Locked: false } route)
        {
            route.Obsolescence = Math.Clamp(obsolescence, 1, Route.FreshObsolescence);
            neighbour.KnewEarlierRun = true;
        }
    }

    /// <summary>Lets a link to the node's call carry packets, should the other station turn out to be a node.</summary>
    public void Attach(DataLink link)
    {
        if (link.Local == Options.Call && ports.ContainsKey(link.Port))
        {
            router.Attach(link);
        }
    }

    /// <summary>Takes a UI frame, and learns from it if it is a NODES broadcast.</summary>
    public void OnUnproto(Port port, Frame frame, TimeSpan now)
    {
        if (frame.Pid == Pid.NetRom && frame.Destination == NodesBroadcast.Destination)
        {
            ports.GetValueOrDefault(port)?.Receive(frame, now);
            host.RequestAdvance();

            // LinBPQ calls a new neighbour before it has a packet to send, and often before its own broadcast has been heard.
            if (port.FindLink(Options.Call, frame.Source) is { OpenedAsBpqNode: true } link
                && link.UserOf(Pid.NetRom) is not null)
            {
                host.OnNodeLink(link);
            }
        }
    }

    /// <summary>Calls a node on behalf of a station; attach a user to the result. Null if every circuit is in use.</summary>
    public Circuit? Connect(Address destination, Address user)
    {
        var circuit = NewCircuit(destination, user);
        if (circuit is not null)
        {
            circuits.Add(circuit);
            host.RequestAdvance();
        }

        return circuit;
    }

    public void Advance(TimeSpan now)
    {
        if (ageAt <= now)
        {
            ageAt = now + Options.BroadcastInterval;
            Table.Age();
            router.CloseIdleLinks(now);

            // NET/ROM has no poll, so this is all that clears an idle circuit to a node that has gone.
            circuits.FindAll(circuit => Table.Find(circuit.Remote) is null).ForEach(circuit => circuit.End(CloseReason.NoAnswer));
        }

        foreach (var broadcaster in ports.Values)
        {
            broadcaster.Advance(now);
        }

        router.Advance(now).ForEach(packet => Receive(packet, now));
        Array.ForEach([.. circuits], circuit => circuit.Guard(() => circuit.Advance(now)));
        circuits.RemoveAll(circuit => circuit.State == LinkState.Disconnected);
    }

    /// <summary>Ends every circuit, with a disconnect request that the ports send when they next advance.</summary>
    public void Shutdown(TimeSpan now)
    {
        Array.ForEach([.. circuits], circuit => circuit.Drop(CloseReason.Closed, now));
        circuits.Clear();
    }

    /// <summary>Gives a port that has been added a new quality, which its neighbours take unless they are locked.</summary>
    internal void ChangePort(Port port, NetRomPortOptions options)
    {
        ports[port] = new Broadcaster(port, options, Options, Table);
        foreach (var neighbour in Table.Neighbours.Where(neighbour => neighbour.Port == port && !neighbour.Locked))
        {
            neighbour.Quality = options.Quality;
        }
    }

    /// <summary>Forgets a port with its neighbours and routes. Its links stay up, but carry no more packets.</summary>
    internal void RemovePort(Port port, TimeSpan now)
    {
        // What has come in by it must not teach the table a way back through it afterwards.
        Advance(now);
        ports.Remove(port);
        Table.Forget(port);
        foreach (var link in port.Links.Where(link => link.UserOf(Pid.NetRom) is not null).ToList())
        {
            link.Detach(Pid.NetRom);
            if (link.UserOf(Pid.Text) is null)
            {
                link.Close();
            }
        }
    }

    private Circuit? NewCircuit(Address remote, Address user)
    {
        if (circuits.Count >= Math.Min(Options.MaxCircuits, byte.MaxValue))
        {
            return null;
        }

        do
        {
            lastIndex++;
        }
        while (circuits.Exists(circuit => circuit.Id.Index == lastIndex));

        // Ids run from 1 to 255: circuit 0/0 means something else, and an index then comes round with another id.
        lastId = (byte)(lastId % 255 + 1);
        return new Circuit(Options, router, host, new CircuitId(lastIndex, lastId), remote, user);
    }

    private void Receive(Packet packet, TimeSpan now)
    {
        switch (packet.Opcode)
        {
            case Opcode.ConnectRequest:
                OnConnectRequest(packet, now);
                break;
            case Opcode.Reset:
                FindByRemoteId(packet.Origin, packet.Circuit)?.End(CloseReason.Reset);
                break;

            // The reset of Linux.
            case Opcode.ConnectAck when packet.Circuit == default && packet.Signals.HasFlag(Signals.Choke):
                FindByRemoteId(packet.Origin, packet.SenderCircuit)?.End(CloseReason.Reset);
                break;

            // By index and id alone, because the origin changes on a circuit to a BPQ application.
            case >= Opcode.ConnectAck and <= Opcode.InfoAck:
                OnCircuitPacket(packet, now);
                break;
        }
    }

    private void OnCircuitPacket(Packet packet, TimeSpan now)
    {
        if (circuits.Find(circuit => circuit.Id == packet.Circuit) is { } addressed)
        {
            addressed.Guard(() => addressed.Receive(packet, now));
        }
        else if (packet.Opcode is Opcode.Info or Opcode.DisconnectRequest)
        {
            // The sender would otherwise retry for minutes, as after our restart.
            router.Send(packet.ToReset(Options.TimeToLive), now);
        }
    }

    private Circuit? FindByRemoteId(Address origin, CircuitId id) => circuits.Find(circuit =>
        circuit.State != LinkState.Disconnected && circuit.RemoteId == id
            && (circuit.Remote == origin || circuit.LastOrigin == origin));

    private void OnConnectRequest(Packet packet, TimeSpan now)
    {
        if (ConnectRequest.Decode(packet.Data.Span) is not { } request)
        {
            return;
        }

        if (FindByRemoteId(packet.Origin, packet.Circuit) is { } known)
        {
            if (known.Incoming && known.User == request.User)
            {
                router.OnRepeat(packet, packet.Origin, now);
                known.Guard(() => known.Confirm(now));
                return;
            }

            // The other node has restarted and come to the same numbers.
            known.End(CloseReason.Reset);
        }

        if (NewCircuit(packet.Origin, request.User) is { } circuit && circuit.Accept(packet.Circuit, request, now))
        {
            circuits.Add(circuit);
            return;
        }

        var refusal = new Packet(Options.Call, packet.Origin, Options.TimeToLive, Opcode.ConnectAck);
        router.Send(refusal with { Circuit = packet.Circuit, Signals = Signals.Choke, Data = new byte[1] }, now);
    }
}
