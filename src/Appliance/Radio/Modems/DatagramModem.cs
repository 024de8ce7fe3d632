using System.Net.Sockets;
using DxNode.Kiss.Lines;

namespace DxNode.Appliance.Radio.Modems;

/// <summary>A socket that carries one frame in each datagram. It is opened again whenever it fails.</summary>
internal abstract class DatagramModem : IModem, ILineAddress, ILineProtocol
{
    private readonly LineKeeper line;

    protected DatagramModem(TimeProvider time) => line = new LineKeeper(this, this, time);

    protected IModemListener? Listener { get; private set; }

    /// <summary>What to do when the system refuses the socket.</summary>
    protected abstract string DeniedHint { get; }

    public bool Send(int channel, ReadOnlyMemory<byte> frame, ushort? tag) => line.TryWrite(frame.ToArray());

    public Task RunAsync(IModemListener listener, CancellationToken stop) => line.RunAsync(Listener = listener, stop);

    Task<ILine> ILineAddress.OpenAsync(CancellationToken cancellation)
    {
        Socket? socket = null;
        try
        {
            Bind(socket = NewSocket());
            return Task.FromResult<ILine>(new SocketLine(this, socket));
        }
        catch (Exception error) when (error is SocketException or IOException)
        {
            socket?.Dispose();
            var denied = error is SocketException { SocketErrorCode: SocketError.AccessDenied };
            throw new IOException(denied ? $"{error.Message}; {DeniedHint}" : error.Message, error);
        }
    }

    Task ILineProtocol.StartAsync(ILine opened, CancellationToken cancellation) => Task.CompletedTask;

    void ILineProtocol.Receive(ReadOnlySpan<byte> bytes) => Listener?.OnReceived(0, bytes.ToArray());

    Task ILineProtocol.StopAsync(ILine opened, CancellationToken cancellation) => Task.CompletedTask;

    protected abstract Socket NewSocket();

    protected abstract void Bind(Socket socket);

    /// <summary>Waits for one datagram and returns the frame in it, or nothing if it is not to be taken.</summary>
    protected abstract ValueTask<ReadOnlyMemory<byte>> ReceiveAsync(Socket socket, byte[] buffer, CancellationToken cancellation);

    protected abstract ValueTask SendAsync(Socket socket, ReadOnlyMemory<byte> frame, CancellationToken cancellation);

    private sealed class SocketLine(DatagramModem modem, Socket socket) : ILine
    {
        private readonly byte[] buffer = new byte[2200];

        public async ValueTask<ReadOnlyMemory<byte>> ReadAsync(CancellationToken cancellation)
        {
            try
            {
                ReadOnlyMemory<byte> frame;
                do
                {
                    frame = await modem.ReceiveAsync(socket, buffer, cancellation).ConfigureAwait(false);
                }
                while (frame.IsEmpty);
                return frame;
            }
            catch (SocketException error)
            {
                throw new IOException(error.Message, error);
            }
        }

        public async ValueTask WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
        {
            try
            {
                await modem.SendAsync(socket, bytes, cancellation).ConfigureAwait(false);
            }
            catch (SocketException error)
            {
                throw new IOException(error.Message, error);
            }
        }

        public ValueTask DisposeAsync()
        {
            socket.Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
