using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.NetRom;

/// <summary>What the network layer has carried since it started.</summary>
public sealed class NetRomCounters
{
    public long Received { get; internal set; }

    public long Sent { get; internal set; }

    public long Relayed { get; internal set; }

    /// <summary>Packets with no route, no hops left or no room, and those for others while relaying is off.</summary>
    public long Dropped { get; internal set; }
}

/// <summary>The network layer: picks a neighbour for each packet, opens links as they are needed, and relays.</summary>
internal sealed class PacketRouter(
    NetRomOptions options, RoutingTable table, INetRomHost host, List<Circuit> circuits, Func<Port, int> portQuality)
{
    private const int MaxInbox = 1024;
    private const int MostReopened = 8;
    private static readonly Address KeepAlive = Address.Parse("KEEPLI");
    private static readonly TimeSpan IdleLimit = TimeSpan.FromMinutes(15);

    // Links call in the middle of their own work and without the time, so what they bring waits for Advance.
    private readonly Queue<(Neighbour From, byte[] Bytes)> inbox = new();
    private readonly Queue<byte[]> stranded = new();

    public NetRomCounters Counters { get; } = new();

    /// <summary>The time of the last <see cref="Advance"/>, which comes just before that of the ports.</summary>
    public TimeSpan Now { get; private set; }

    /// <summary>The link that is the first hop to a node, if it is open.</summary>
    public NeighbourLink? CarrierTo(Address destination) => RouteTo(destination)?.Neighbour.Carrier;

    /// <summary>Whether the first hop to a node is open and takes no airtime.</summary>
    public bool LeavesByWire(Address destination) => CarrierTo(destination)?.Link.Port.Options.Timing.Baud == 0;

    /// <summary>Whether the first hop to a node is open and on the air.</summary>
    public bool LeavesByAir(Address destination) => CarrierTo(destination)?.Link.Port.Options.Timing.Baud > 0;

    public bool IsBpqNeighbour(Address call) => table.Neighbours.Any(neighbour => neighbour.IsBpq && neighbour.Call == call);

    /// <summary>Our own circuits that hold rationed data for a link.</summary>
    public IEnumerable<Circuit> WaitingFor(NeighbourLink carrier) =>
        circuits.Where(circuit => circuit.Rationed != Urgency.None && CarrierTo(circuit.Remote) == carrier);

    public NeighbourLink Attach(DataLink link)
    {
        var carrier = new NeighbourLink(this, link) { Neighbour = table.FindNeighbour(link.Port, link.Remote) };
        carrier.Neighbour?.Carrier = carrier;
        link.Attach(Pid.NetRom, carrier);
        return carrier;
    }

    public void Send(Packet packet, TimeSpan now)
    {
        if (Forward(packet.Destination, packet.Encode(), _ => true, now))
        {
            Counters.Sent++;
        }
    }

    /// <summary>The data for one packet, to suit the frames and the losses of its first hop.</summary>
    public int DataSize(Address destination) => DataSize(RouteTo(destination)?.Neighbour);

    public static int DataSize(Neighbour? neighbour)
    {
        var (terms, sizer) = (neighbour?.Port.Options.Link, neighbour?.Link?.Sizer);
        var most = terms is null || (terms.LongPackets && sizer is { HasProvedClean: true })
            ? Packet.MaxData
            : terms.Paclen - Packet.HeaderLength;
        return Math.Clamp(sizer?.Paclen(most) ?? most, 32, Packet.MaxData);
    }

    /// <summary>Packets are being lost on the route in use, perhaps beyond its first hop, so the next one gets a try.</summary>
    public void Doubt(Address destination, TimeSpan now) => RouteTo(destination)?.Doubted = now;

    /// <summary>
    /// A node repeats itself, so our answer was lost. If the repeat came another way than the answer went, that works.
    /// </summary>
    public void OnRepeat(Packet repeat, Address destination, TimeSpan now)
    {
        if (RouteTo(destination)?.Neighbour != repeat.ArrivedBy)
        {
            Doubt(destination, now);
        }
    }

    public void OnReceived(NeighbourLink carrier, ReadOnlySpan<byte> bytes)
    {
        var link = carrier.Link;
        if (!carrier.Proven)
        {
            carrier.Proven = true;
            host.OnNodeLink(link);
        }

        carrier.Neighbour ??= table.LearnNeighbour(link.Port, link.Remote, portQuality(link.Port));
        if (carrier.Neighbour is not { } neighbour || inbox.Count >= MaxInbox || bytes.Length > LinkOptions.MaxPaclen)
        {
            Counters.Dropped++;
            return;
        }

        (neighbour.Carrier, neighbour.Down) = (carrier, false);
        link.PeerIsBpq = neighbour.IsBpq |= link.PeerIsBpq;
        neighbour.Path = neighbour.Locked ? neighbour.Path : link.Path;
        inbox.Enqueue((neighbour, bytes.ToArray()));
        host.RequestAdvance();
    }

    public void OnLinkClosed(NeighbourLink carrier, bool failed, byte[][] undelivered)
    {
        if (carrier.Neighbour is { } neighbour && neighbour.Carrier == carrier)
        {
            (neighbour.Carrier, neighbour.Down) = (null, failed);
        }

        Array.ForEach(undelivered, stranded.Enqueue);
        host.RequestAdvance();
    }

    /// <summary>Relays what has come in for others, and returns what has come in for us.</summary>
    public List<Packet> Advance(TimeSpan now)
    {
        Now = now;
        while (stranded.TryDequeue(out var bytes))
        {
            Forward(Packet.Decode(bytes)!.Destination, bytes, neighbour => !neighbour.Down, now);
        }

        List<Packet> ours = [];
        while (inbox.TryDequeue(out var entry))
        {
            // BPQ's keep-alives and round-trip probes look like data for a circuit, but are for the link alone.
            if (Packet.Decode(entry.Bytes) is not { Destination.Call: not ("KEEPLI" or "L3RTT") } packet)
            {
                continue;
            }

            Counters.Received++;
            entry.From.LastUsed = now;
            table.LearnWayBack(packet.Origin, entry.From);
            if (packet.Destination == options.Call)
            {
                ours.Add(packet with { ArrivedBy = entry.From });
            }
            else if (!options.Relay || packet.TimeToLive <= 1 || packet.Origin == options.Call)
            {
                Counters.Dropped++;
            }
            else
            {
                // The bytes go on as they came, with whatever extensions their ends have agreed.
                entry.Bytes[Packet.TimeToLiveOffset]--;
                Counters.Relayed += Forward(packet.Destination, entry.Bytes, next => next.Call != entry.From.Call, now) ? 1 : 0;
            }
        }

        return ours;
    }

    /// <summary>
    /// Calls the best of the neighbours from before a restart. Left to its old link, one would lose its next packet to our DM,
    /// and its user would wait for the circuit's timeout.
    /// </summary>
    public void ReopenLinks(Port port, TimeSpan now)
    {
        var earlier = table.Neighbours.Where(neighbour => neighbour.Port == port && neighbour.KnewEarlierRun).ToList();
        earlier.ForEach(neighbour => neighbour.KnewEarlierRun = false);
        foreach (var neighbour in earlier.Where(neighbour => port.FindLink(options.Call, neighbour.Call) is null)
            .OrderByDescending(neighbour => neighbour.Quality).Take(MostReopened))
        {
            // BPQ's keep-alive shows that we are a node, to a neighbour that would otherwise greet us.
            Open(neighbour).Send(new Packet(options.Call, KeepAlive, TimeToLive: 1, Opcode.Info).Encode());
            neighbour.LastUsed = now;
        }
    }

    /// <summary>Closes the links that we opened and no longer use.</summary>
    public void CloseIdleLinks(TimeSpan now)
    {
        foreach (var neighbour in table.Neighbours)
        {
            if (neighbour.Link is { Incoming: false } link && link.UserOf(Pid.Text) is null
                && now - neighbour.LastUsed > IdleLimit)
            {
                link.Close();
            }
        }
    }

    private Route? RouteTo(Address destination) => table.Find(destination)?.Routes.First();

    private bool Forward(Address destination, byte[] bytes, Func<Neighbour, bool> usable, TimeSpan now)
    {
        var neighbour = table.Find(destination)?.Routes.Select(route => route.Neighbour).FirstOrDefault(usable);
        if (neighbour is null || !(neighbour.Carrier ?? Open(neighbour)).Send(bytes))
        {
            Counters.Dropped++;
            return false;
        }

        neighbour.LastUsed = now;
        return true;
    }

    private NeighbourLink Open(Neighbour neighbour)
    {
        // Nodes speak modulo 8 to each other; LinBPQ would only refuse SABME.
        var link = neighbour.Port.FindLink(options.Call, neighbour.Call)
            ?? neighbour.Port.Connect(neighbour.Call, neighbour.Path, version22: false);
        var carrier = link.UserOf(Pid.NetRom) as NeighbourLink ?? Attach(link);
        carrier.Neighbour = neighbour;
        return neighbour.Carrier = carrier;
    }
}
