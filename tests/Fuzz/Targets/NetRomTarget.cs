using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Fuzz.Targets;

/// <summary>Broadcasts and packets from a neighbour whose AX.25 link is sound.</summary>
internal sealed class NetRomTarget : Target
{
    private const string Request = $"1 0184000001 04 {Air.Far} {Air.Peer} 3C00";

    private enum Step
    {
        Packet,
        PacketForUs,
        Broadcast,
        Wait,
        Send,
        Call,
        Stall,
        HangUp,
    }

    public override IEnumerable<byte[]> Seeds =>
    [
        Steps.Write(Request, "1 0101000005 6869", "4FF", "1 0101000106", "1 0101000146", "1 0101000186", "340", "1 0101000003"),
        Steps.Write(Request, "6", "1 0101010025 41", "1 0101000025 42", "6", "1 0101020005 43", "7", "1 0101000004"),
        Steps.Write("2" + Air.Routes, "5", "1 0101018402 04 19", "410", "3FF", "5", "1 0201000082 00", "1 0000010107"),
        Steps.Write("2" + Air.Routes, $"0 {Air.Peer} {Air.Far} 05 0101000005 6869", $"0 {Air.Far} {Air.Node} 01 0C0C000000"),
    ];

    public override void Run(byte[] input)
    {
        var (world, packets) = (new World(), new Packets());
        var wire = new Medium(world, ChannelTiming.Wire);
        var (node, peer) = (new Station(world, "N0DXC", options => options).Join(wire), new Station(world, "N0USR").Join(wire));
        peer.Port.Connect(node.Call, [], version22: false).Attach(Pid.NetRom, packets);
        Talker? called = null;
        foreach (var (kind, data) in Steps.Read(input, 8))
        {
            var (user, amount) = (node.Callers.LastOrDefault() ?? called, data.FirstOrDefault());
            switch ((Step)kind)
            {
                case Step.Packet or Step.PacketForUs:
                    byte[] packet = [.. Air.Bytes((Step)kind == Step.Packet ? "" : $"{Air.Peer}{Air.Node}19"), .. data];
                    Air.CheckMonitor([.. Air.Bytes(Air.Command + "00CF"), .. packet]);
                    packets.Waiting.Enqueue(packet[..Math.Min(packet.Length, 256)]);
                    peer.RequestAdvance();
                    break;
                case Step.Broadcast:
                    byte[] frame = [.. Air.Bytes(Air.ToNodes), .. data];
                    Air.CheckMonitor(frame);
                    node.Port.Receive(frame, world.Now);
                    node.RequestAdvance();
                    break;
                case Step.Wait:
                    world.Run(amount * 4);
                    break;
                case Step.Send:
                    user?.Send(new byte[amount * 8]);
                    break;
                case Step.Call when node.NetRom!.Connect(Address.Parse("N0FAR"), Address.Parse("G9AAA")) is { } circuit:
                    circuit.Attach(called = new Talker(circuit));
                    break;
                case Step.Stall when user is not null:
                    user.CanReceive = !user.CanReceive;
                    break;
                case Step.HangUp:
                    user?.Stream.Close();
                    break;
            }

            world.Run(0.1);
        }

        Air.Finish(world, node);
    }

    private sealed class Packets : IStreamUser
    {
        public Queue<byte[]> Waiting { get; } = new();

        public bool CanReceive => true;

        public ReadOnlyMemory<byte> Pull(int size) => Waiting.TryDequeue(out var packet) ? packet : null;

        public void OnConnected()
        {
        }

        public void OnReceived(ReadOnlySpan<byte> data)
        {
        }

        public void OnClosed(CloseReason reason) => Waiting.Clear();
    }
}
