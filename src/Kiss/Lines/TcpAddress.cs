using System.Net.Sockets;

namespace DxNode.Kiss.Lines;

/// <summary>A software modem or a serial server that listens on TCP.</summary>
public sealed record TcpAddress(string Host, int Port) : ILineAddress
{
    public async Task<ILine> OpenAsync(CancellationToken cancellation)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            // A modem on another machine can lose power without closing the connection.
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
            socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, 60);
            socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, 10);
            await socket.ConnectAsync(Host, Port, cancellation).ConfigureAwait(false);
            return new TcpLine(new NetworkStream(socket, ownsSocket: true));
        }
        catch (SocketException error)
        {
            socket.Dispose();
            throw new IOException(error.Message, error);
        }
        catch (OperationCanceledException)
        {
            socket.Dispose();
            throw;
        }
    }

    public override string ToString() => Host.Contains(':') ? $"tcp://[{Host}]:{Port}" : $"tcp://{Host}:{Port}";

    private sealed class TcpLine(NetworkStream stream) : ILine
    {
        private readonly byte[] buffer = new byte[2048];

        public async ValueTask<ReadOnlyMemory<byte>> ReadAsync(CancellationToken cancellation)
        {
            var count = await stream.ReadAsync(buffer, cancellation).ConfigureAwait(false);
            return count > 0 ? buffer.AsMemory(0, count) : throw new IOException("The other end closed the connection");
        }

        public ValueTask WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation) =>
            stream.WriteAsync(bytes, cancellation);

        public ValueTask DisposeAsync() => stream.DisposeAsync();
    }
}
