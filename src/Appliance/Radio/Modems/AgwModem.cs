using System.Buffers.Binary;
using DxNode.Kiss.Lines;

namespace DxNode.Appliance.Radio.Modems;

/// <summary>
/// A software modem's AGW interface, used for raw frames alone. Our calls are not registered with it, or its own stack would
/// answer them too.
/// </summary>
internal sealed class AgwModem : IModem, ILineProtocol
{
    private const int HeaderLength = 36;
    private const int KindOffset = 4;
    private const int LengthOffset = 28;
    private const int MostData = 4096;
    private const byte RawFrame = (byte)'K';
    private const byte ToggleRawReception = (byte)'k';

    private readonly LineKeeper line;
    private IModemListener? listener;
    private byte[] pending = [];

    public AgwModem(ILineAddress address, TimeProvider time) => line = new LineKeeper(address, this, time);

    // The byte before the frame is a KISS type byte.
    public bool Send(int channel, ReadOnlyMemory<byte> frame, ushort? tag) =>
        line.TryWrite(Message(channel, RawFrame, [(byte)(channel << 4), .. frame.Span]));

    public Task RunAsync(IModemListener listener, CancellationToken stop) => line.RunAsync(this.listener = listener, stop);

    Task ILineProtocol.StartAsync(ILine opened, CancellationToken cancellation)
    {
        pending = [];
        return opened.WriteAsync(Message(0, ToggleRawReception, []), cancellation).AsTask();
    }

    void ILineProtocol.Receive(ReadOnlySpan<byte> bytes)
    {
        pending = [.. pending, .. bytes];
        while (pending.Length >= HeaderLength)
        {
            // Nothing marks the start of a message, so the only way back into step is a new connection.
            var length = BinaryPrimitives.ReadUInt32LittleEndian(pending.AsSpan(LengthOffset));
            if (length > MostData)
            {
                throw new IOException($"It announces a message of {length} bytes; is this an AGW port?");
            }

            var end = HeaderLength + (int)length;
            if (pending.Length < end)
            {
                return;
            }

            if (pending[KindOffset] == RawFrame && length > 1)
            {
                listener?.OnReceived(pending[0], pending.AsMemory((HeaderLength + 1)..end));
            }

            pending = pending[end..];
        }
    }

    Task ILineProtocol.StopAsync(ILine opened, CancellationToken cancellation) => Task.CompletedTask;

    private static byte[] Message(int channel, byte kind, ReadOnlySpan<byte> data)
    {
        byte[] message = [.. new byte[HeaderLength], .. data];
        (message[0], message[KindOffset]) = ((byte)channel, kind);
        BinaryPrimitives.WriteInt32LittleEndian(message.AsSpan(LengthOffset), data.Length);
        return message;
    }
}
