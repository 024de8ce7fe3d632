using System.IO.Ports;
using System.Runtime.InteropServices;
using System.Threading.Channels;

namespace DxNode.Kiss.Lines;

/// <summary>
/// An open serial device on Linux. <see cref="SerialPort"/> only sets the line up: its own reads wake hundreds of times a
/// second on a silent line, so one thread sleeps in poll(2) instead.
/// </summary>
internal sealed class SerialLine : ILine
{
    private readonly Channel<byte[]> received = Channel.CreateBounded<byte[]>(64);
    private readonly SerialPort settings;
    private readonly int device;
    private readonly int closing;
    private readonly Task reader;

    private SerialLine(SerialPort settings, int device, int closing)
    {
        (this.settings, this.device, this.closing) = (settings, device, closing);
        reader = Task.Factory.StartNew(ReadAll, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public static SerialLine Open(SerialAddress address)
    {
        // Ours must be opened first, because SerialPort takes the device exclusively.
        var device = Libc.Open(address.Path, Libc.ReadWrite | Libc.NoControllingTerminal | Libc.NonBlocking | Libc.CloseOnExec);
        if (device < 0)
        {
            throw LastError();
        }

        var settings = SerialSetup.Describe(address);
        try
        {
            SerialSetup.Open(settings);
            var closing = Libc.EventFd(0, Libc.CloseOnExec);
            return closing >= 0 ? new SerialLine(settings, device, closing) : throw LastError();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            settings.Dispose();
            _ = Libc.Close(device);
            throw SerialSetup.Fault(address, error);
        }
    }

    public async ValueTask<ReadOnlyMemory<byte>> ReadAsync(CancellationToken cancellation)
    {
        try
        {
            return await received.Reader.ReadAsync(cancellation).ConfigureAwait(false);
        }
        catch (ChannelClosedException closed)
        {
            throw new IOException("The device has gone", closed);
        }
    }

    public async ValueTask WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
    {
        while (!bytes.IsEmpty)
        {
            cancellation.ThrowIfCancellationRequested();
            var count = (int)Libc.Write(device, bytes.Span, bytes.Length);
            if (count >= 0)
            {
                bytes = bytes[count..];
            }
            else if (Marshal.GetLastPInvokeError() is Libc.WouldBlock or Libc.Interrupted)
            {
                // The kernel's buffer is full, as when the TNC holds CTS low. The wait is short so that it can be cancelled.
                await Task.Run(() => Wait(Libc.PollOut, milliseconds: 500), cancellation).ConfigureAwait(false);
            }
            else
            {
                throw LastError();
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        received.Writer.TryComplete();
        _ = Libc.Write(closing, BitConverter.GetBytes(1L), sizeof(long));
        await reader.ConfigureAwait(false);
        try
        {
            settings.Dispose();
        }
        catch (IOException)
        {
            // It tries to drain a device that is no longer there.
        }

        _ = Libc.Close(device);
        _ = Libc.Close(closing);
    }

    private static IOException LastError() => new(Marshal.GetLastPInvokeError() switch
    {
        Libc.NoSuchFile => "There is no such device",
        Libc.AccessDenied => "Permission denied; the user must be in the device's group, usually dialout",
        Libc.Busy => "Another program holds the device",
        var code => Marshal.GetPInvokeErrorMessage(code),
    });

    private void ReadAll()
    {
        var buffer = new byte[2048];
        while (Wait(Libc.PollIn, Timeout.Infinite))
        {
            var count = (int)Libc.Read(device, buffer, buffer.Length);
            if (count > 0)
            {
                if (!received.Writer.WaitToWriteAsync().AsTask().GetAwaiter().GetResult())
                {
                    break;
                }

                received.Writer.TryWrite(buffer[..count]);
            }
            else if (count == 0 || Marshal.GetLastPInvokeError() is not (Libc.WouldBlock or Libc.Interrupted))
            {
                break;
            }
        }

        received.Writer.TryComplete();
    }

    /// <summary>Sleeps until the device is ready. False if it has hung up or the line is closing.</summary>
    private bool Wait(short events, int milliseconds)
    {
        Span<Libc.PollRequest> requests = [new(device, events), new(closing, Libc.PollIn)];
        _ = Libc.Poll(requests, 2, milliseconds);
        return requests[1].Returned == 0 && (requests[0].Returned & ~events) == 0;
    }
}
