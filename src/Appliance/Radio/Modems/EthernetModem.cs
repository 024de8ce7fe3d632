using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;

namespace DxNode.Appliance.Radio.Modems;

/// <summary>BPQ Ethernet: broadcast frames of type 08FF that hold a length and an AX.25 frame.</summary>
internal sealed class EthernetModem(string interfaceName, TimeProvider time) : DatagramModem(time)
{
    // The length counts five bytes more than the frame has, as in BPQ's own buffers.
    private const int LengthSurplus = 5;

    private Broadcast everyone = new(0);

    protected override string DeniedHint => "BPQ Ethernet needs the capability CAP_NET_RAW";

    public static byte[] Wrap(ReadOnlySpan<byte> frame)
    {
        byte[] payload = [0, 0, .. frame];
        BinaryPrimitives.WriteUInt16LittleEndian(payload, (ushort)(frame.Length + LengthSurplus));
        return payload;
    }

    /// <summary>The frame in a payload, which Ethernet may have padded, or nothing if its length is wrong.</summary>
    public ReadOnlyMemory<byte> Unwrap(ReadOnlyMemory<byte> payload)
    {
        if (BinaryPrimitives.TryReadUInt16LittleEndian(payload.Span, out var stated)
            && stated - LengthSurplus is > 0 and var length && length <= payload.Length - 2)
        {
            return payload.Slice(2, length);
        }

        Listener?.OnDiscarded("an Ethernet frame has a wrong length");
        return default;
    }

    protected override Socket NewSocket() => new(AddressFamily.Packet, SocketType.Dgram, ProtocolType.Unspecified);

    protected override void Bind(Socket socket)
    {
        var index = if_nametoindex(Encoding.UTF8.GetBytes(interfaceName + '\0'));
        socket.Bind(everyone = index > 0 ? new Broadcast(index) : throw new IOException("There is no such network interface"));

        // An interface that is down can be bound to, and says so only here.
        if (socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error) is not 0)
        {
            throw new IOException("The network interface is down");
        }
    }

    protected override async ValueTask<ReadOnlyMemory<byte>> ReceiveAsync(
        Socket socket, byte[] buffer, CancellationToken cancellation) =>
        Unwrap(buffer.AsMemory(0, await socket.ReceiveAsync(buffer, cancellation).ConfigureAwait(false)));

    protected override async ValueTask SendAsync(Socket socket, ReadOnlyMemory<byte> frame, CancellationToken cancellation) =>
        await socket.SendToAsync(Wrap(frame.Span), SocketFlags.None, everyone.Serialize(), cancellation).ConfigureAwait(false);

    [DllImport("libc")]
    private static extern int if_nametoindex(byte[] name);

    /// <summary>A sockaddr_ll of packet(7): our frame type, one interface, and the broadcast address.</summary>
    private sealed class Broadcast(int interfaceIndex) : EndPoint
    {
        public override AddressFamily AddressFamily => AddressFamily.Packet;

        public override SocketAddress Serialize()
        {
            var address = new SocketAddress(AddressFamily.Packet, 20);
            var bytes = address.Buffer.Span;
            BinaryPrimitives.WriteUInt16BigEndian(bytes[2..], 0x08FF);
            MemoryMarshal.Write(bytes[4..], interfaceIndex);
            bytes[11] = 6;
            bytes[12..18].Fill(0xFF);
            return address;
        }

        public override EndPoint Create(SocketAddress socketAddress) => this;
    }
}
