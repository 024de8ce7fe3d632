using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using DxNode.Ax25.Frames;

namespace DxNode.Appliance.Radio.Modems;

/// <summary>A station that an AXUDP port exchanges frames with.</summary>
internal sealed record AxUdpPeer(Address Call, string Host, int Port);

/// <summary>AX.25 over UDP: each datagram is a frame and its CRC. Only the configured peers are heard.</summary>
internal sealed class AxUdpModem(IPEndPoint listen, IReadOnlyList<AxUdpPeer> configured, TimeProvider time) : DatagramModem(time)
{
    private const int MostLearntStations = 1000;

    private readonly Peer[] peers = [.. configured.Select(peer => new Peer(peer, listen, time))];

    // A peer also passes on frames under its users' calls, and the answers must go back to it.
    private readonly ConcurrentDictionary<Address, Peer> learnt = new();

    protected override string DeniedHint => "choose a port above 1023";

    /// <summary>The frame in a datagram, or nothing if it is not to be taken.</summary>
    public ReadOnlyMemory<byte> Unwrap(ReadOnlyMemory<byte> datagram, EndPoint origin)
    {
        if (Array.Find(peers, peer => origin.Equals(peer.EndPoint)) is not { } sender)
        {
            // It may be a peer whose dynamic address has changed.
            Array.ForEach(peers, peer => peer.Refresh());
            Listener?.OnDiscarded($"a datagram from {origin} is ignored, as that is no [[port.peer]]");
            return default;
        }

        if (!FrameCheck.IsSound(datagram.Span))
        {
            Listener?.OnDiscarded($"a datagram from {sender.Call} has a bad CRC");
            return default;
        }

        if (FrameCodec.TryDecode(datagram[..^2], extended: false, out var frame))
        {
            if (learnt.Count >= MostLearntStations)
            {
                learnt.Clear();
            }

            learnt[frame.LastRepeater ?? frame.Source] = sender;
        }

        return datagram[..^2];
    }

    protected override Socket NewSocket() => new(listen.AddressFamily, SocketType.Dgram, ProtocolType.Udp);

    protected override void Bind(Socket socket)
    {
        if (listen.Address.Equals(IPAddress.IPv6Any))
        {
            socket.DualMode = true;
        }

        socket.Bind(listen);
        Array.ForEach(peers, peer => peer.Refresh());
    }

    protected override async ValueTask<ReadOnlyMemory<byte>> ReceiveAsync(
        Socket socket, byte[] buffer, CancellationToken cancellation)
    {
        var received = await socket.ReceiveFromAsync(buffer, listen, cancellation).ConfigureAwait(false);
        return Unwrap(buffer.AsMemory(0, received.ReceivedBytes), received.RemoteEndPoint);
    }

    protected override async ValueTask SendAsync(Socket socket, ReadOnlyMemory<byte> frame, CancellationToken cancellation)
    {
        var datagram = FrameCheck.Append(frame.Span);
        foreach (var peer in Recipients(frame))
        {
            if (await peer.FindAsync().ConfigureAwait(false) is not { } endPoint)
            {
                Listener?.OnDiscarded($"the address of {peer.Call} cannot be looked up");
                continue;
            }

            try
            {
                await socket.SendToAsync(datagram, endPoint, cancellation).ConfigureAwait(false);
            }
            catch (SocketException)
            {
                // No route to one peer is a lost frame, and no reason to close the port to the others.
            }
        }
    }

    private IEnumerable<Peer> Recipients(ReadOnlyMemory<byte> bytes)
    {
        if (!FrameCodec.TryDecode(bytes, extended: false, out var frame))
        {
            return [];
        }

        var next = frame.Path.Where(hop => !hop.Repeated).Select(hop => hop.Address).FirstOrDefault(frame.Destination);
        var known = Array.Find(peers, peer => peer.Call == next) ?? learnt.GetValueOrDefault(next)
            ?? Array.Find(peers, peer => peer.Call.Call == next.Call);

        // As on the air, a frame for NODES, an alias or a stranger is offered to all.
        return known is not null ? [known] : peers.DistinctBy(peer => peer.EndPoint);
    }

    /// <summary>A peer's address. A name is looked up in the background when it is in use, at most once a minute.</summary>
    private sealed class Peer(AxUdpPeer settings, IPEndPoint listen, TimeProvider time)
    {
        private long lookedUp;
        private Task? firstLookUp;
        private volatile IPEndPoint? endPoint;

        public Address Call => settings.Call;

        public IPEndPoint? EndPoint => endPoint;

        public void Refresh()
        {
            var last = Volatile.Read(ref lookedUp);
            if (last == 0 || time.GetElapsedTime(last) > TimeSpan.FromMinutes(1))
            {
                Volatile.Write(ref lookedUp, time.GetTimestamp());
                var lookUp = LookUpAsync();
                firstLookUp ??= Task.WhenAny(lookUp, Task.Delay(TimeSpan.FromSeconds(3), time));
            }
        }

        /// <summary>
        /// Only the first look-up is waited for, so that the broadcast at start-up reaches a peer that has a name.
        /// </summary>
        public async ValueTask<IPEndPoint?> FindAsync()
        {
            Refresh();
            await (firstLookUp ?? Task.CompletedTask).ConfigureAwait(false);
            return endPoint;
        }

        private async Task LookUpAsync()
        {
            try
            {
                var dualMode = listen.Address.Equals(IPAddress.IPv6Any);
                var family = dualMode ? AddressFamily.Unspecified : listen.AddressFamily;
                if (await Dns.GetHostAddressesAsync(settings.Host, family).ConfigureAwait(false) is [var address, ..])
                {
                    endPoint = new IPEndPoint(dualMode ? address.MapToIPv6() : address, settings.Port);
                }
            }
            catch (SocketException)
            {
                // The last address is the best guess until the name can be looked up again.
            }
        }
    }
}
