using System.Text;
using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Monitoring;
using DxNode.Ax25.NetRom;
using DxNode.Ax25.Streams;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Ax25.Tests.NetRom;

/// <summary>The node DXC:N0DXC, and a neighbour BPQA:N0BPQ-1 whose packets and broadcasts the test writes itself.</summary>
internal sealed class NeighbourBench : IStreamUser
{
    public static readonly Address Peer = Address.Parse("N0BPQ-1");
    public static readonly CircuitId PeerCircuit = new(0, 0x84);

    private readonly Station peer;
    private readonly Queue<byte[]> toSend = new();
    private readonly List<byte[]> received = [];

    public NeighbourBench(Func<NetRomOptions, NetRomOptions>? adjust = null, int paclen = 256, ChannelTiming? timing = null)
    {
        Wire = new Medium(World, timing ?? ChannelTiming.Wire);
        Node = new Station(World, "N0DXC", adjust ?? (options => options))
            .Join(Wire, options => options with { Link = options.Link with { Paclen = paclen } });
        peer = new Station(World, "N0BPQ-1").Join(Wire);
        peer.Port.Connect(Node.Call, [], version22: false).Attach(Pid.NetRom, this);
        Broadcast(Peer);
    }

    public World World { get; } = new();

    public Medium Wire { get; }

    public Station Node { get; }

    public RoutingTable Table => Node.NetRom!.Table;

    public Talker User => Node.Callers[^1];

    public bool CanReceive => true;

    /// <summary>The node's id for its first circuit.</summary>
    private static CircuitId NodeCircuit => new(1, 1);

    /// <summary>A bench on which N0USR-7 has come in over a circuit.</summary>
    public static NeighbourBench Connected(int paclen = 256)
    {
        var bench = new NeighbourBench(paclen: paclen);
        bench.Send(bench.Request());
        bench.Expect("CACK mine=01/01");
        return bench;
    }

    public Packet NewPacket(Opcode opcode) => new(Peer, Node.Call, 25, opcode) { Circuit = NodeCircuit };

    public Packet Request(int window = 4, params byte[] tail) => NewPacket(Opcode.ConnectRequest) with
    {
        Circuit = PeerCircuit,
        Data = (byte[])[.. new ConnectRequest(window, Address.Parse("N0USR-7"), Peer).Encode(), .. tail],
    };

    public Packet Info(byte number, string text) =>
        NewPacket(Opcode.Info) with { SendNumber = number, Data = Encoding.ASCII.GetBytes(text) };

    public void Acknowledge(byte expected, Signals signals = Signals.None) =>
        Send(NewPacket(Opcode.InfoAck) with { ReceiveNumber = expected, Signals = signals });

    public void Send(Packet packet) => Send(packet.Encode());

    public void Send(byte[] bytes)
    {
        toSend.Enqueue(bytes);
        peer.RequestAdvance();
        World.Run(0.05);
    }

    public void Broadcast(Address sender, params NodesEntry[] entries) => Hear(FrameCodec.Encode(
        new Frame(NodesBroadcast.Destination, sender, FrameKind.UI)
        {
            Pid = Pid.NetRom,
            Info = new NodesBroadcast("BPQA", entries).Encode(),
        }));

    public void Hear(byte[] frame)
    {
        Node.Port.Receive(frame, World.Now);
        World.Run(0.05);
    }

    public List<byte[]> TakeReceived()
    {
        World.Run(0.05);
        List<byte[]> received = [.. this.received];
        this.received.Clear();
        return received;
    }

    /// <summary>Asserts that exactly these packets came since the last look, as the monitor words their transport part.</summary>
    public void Expect(params string[] packets) => Assert.AreEqual(
        string.Join(" | ", packets),
        string.Join(" | ", TakeReceived().Select(bytes =>
            FrameText.Describe(new Frame(Peer, Peer, FrameKind.I) { Pid = Pid.NetRom, Info = bytes })
                .Split("circuit=")[1][6..])));

    public void OnConnected()
    {
    }

    public ReadOnlyMemory<byte> Pull(int size) => toSend.TryDequeue(out var packet) ? packet : null;

    public void OnReceived(ReadOnlySpan<byte> data) => received.Add(data.ToArray());

    public void OnClosed(CloseReason reason) => Assert.Fail($"The link to the neighbour ended: {reason}.");
}
