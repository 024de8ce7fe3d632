using System.Net;
using System.Net.Sockets;
using DxNode.Appliance.Sockets;
using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Telnet;

internal static class TelnetSocket
{
    /// <summary>The peer's address, with an IPv4 caller on a dual-stack listener shown as IPv4.</summary>
    public static IPAddress RemoteAddress(Socket socket)
    {
        var address = ((IPEndPoint)socket.RemoteEndPoint!).Address;
        return address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
    }

    /// <summary>[::] takes IPv4 too, unless the port has an IPv4 listener of its own.</summary>
    public static bool IsDualStack(IPEndPoint endPoint, IReadOnlyList<TelnetSettings> listeners) =>
        endPoint.Address.Equals(IPAddress.IPv6Any) && !listeners.Any(other =>
            other.Listen.AddressFamily == AddressFamily.InterNetwork && other.Listen.Port == endPoint.Port && endPoint.Port != 0);

    public static Socket Bind(IPEndPoint endPoint, IReadOnlyList<TelnetSettings> listeners)
    {
        var socket = new Socket(endPoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (endPoint.Address.Equals(IPAddress.IPv6Any))
            {
                socket.DualMode = IsDualStack(endPoint, listeners);
            }

            socket.Bind(endPoint);
            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    /// <summary>Sets up a connected TCP socket, whichever side has called.</summary>
    public static SocketTransport Carry(Socket socket, EventLoop loop, Func<Peer, ITransport, Connection> connect)
    {
        socket.NoDelay = true;

        // Left alone, the kernel would queue megabytes of stale spots where the outbox cannot drop them.
        socket.SendBufferSize = 32 * 1024;

        var address = RemoteAddress(socket);
        var peer = new Peer(Medium.Telnet, address.ToString()) { Address = address };
        return new SocketTransport(
            socket, loop, transport => connect(peer, transport), new TelnetOptions().Filter, TelnetOptions.Escape);
    }
}
