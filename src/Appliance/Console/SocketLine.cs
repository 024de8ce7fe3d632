using System.Net.Sockets;
using DxNode.Kiss.Lines;

namespace DxNode.Appliance.Console;

/// <summary>A console client's socket, as the line of its terminal.</summary>
internal sealed class SocketLine(Socket socket) : ILine
{
    private readonly NetworkStream stream = new(socket, ownsSocket: true);
    private readonly byte[] buffer = new byte[1024];

    public async ValueTask<ReadOnlyMemory<byte>> ReadAsync(CancellationToken cancellation) =>
        await stream.ReadAsync(buffer, cancellation) is > 0 and var count
            ? buffer.AsMemory(0, count)
            : throw new IOException("The console has hung up");

    public ValueTask WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation) =>
        stream.WriteAsync(bytes, cancellation);

    public ValueTask DisposeAsync() => stream.DisposeAsync();
}
