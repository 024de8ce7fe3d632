using System.IO.Ports;

namespace DxNode.Kiss.Lines;

/// <summary>
/// An open COM port. On Windows the reads of <see cref="SerialPort"/> sleep in the driver, so they can be used.
/// </summary>
internal sealed class WindowsSerialLine(SerialPort port) : ILine
{
    private readonly Stream stream = port.BaseStream;
    private readonly byte[] buffer = new byte[2048];

    // The driver does not let a read be cancelled, so one that is given up stays here for the next call.
    private Task<int>? reading;

    public static WindowsSerialLine Open(SerialAddress address)
    {
        SerialPort? port = null;
        try
        {
            // Other programs want COM10 and above written as \\.\COM10, which SerialPort refuses.
            port = SerialSetup.Describe(address with { Path = address.Path.Replace(@"\\.\", "") });
            SerialSetup.Open(port);
            return new WindowsSerialLine(port);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            port?.Dispose();
            throw error switch
            {
                FileNotFoundException => new IOException("There is no such device", error),
                UnauthorizedAccessException => new IOException("Another program holds the device", error),
                _ => SerialSetup.Fault(address, error),
            };
        }
    }

    public async ValueTask<ReadOnlyMemory<byte>> ReadAsync(CancellationToken cancellation)
    {
        var count = 0;
        while (count == 0)
        {
            await UseAsync(() => reading ??= StartReading(), cancellation).ConfigureAwait(false);
            (count, reading) = (reading!.Result, null);
        }

        return buffer.AsMemory(0, count);
    }

    public ValueTask WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation) =>
        new(UseAsync(() => stream.WriteAsync(bytes, default).AsTask(), cancellation));

    public ValueTask DisposeAsync()
    {
        try
        {
            port.Dispose();
        }
        catch (Exception error) when (IsLoss(error))
        {
            // It tries to drain a device that is no longer there.
        }

        return ValueTask.CompletedTask;
    }

    // A USB adapter that is pulled out shows as any of these, depending on its driver.
    private static bool IsLoss(Exception error) =>
        error is IOException or UnauthorizedAccessException or InvalidOperationException or OperationCanceledException;

    private static async Task UseAsync(Func<Task> start, CancellationToken cancellation)
    {
        try
        {
            await start().WaitAsync(cancellation).ConfigureAwait(false);
        }
        catch (Exception error) when (IsLoss(error) && !cancellation.IsCancellationRequested)
        {
            throw new IOException("The device has gone", error);
        }
    }

    // It asks only for what has come, or else for one byte. Wine would hold a longer read until the buffer is full.
    private Task<int> StartReading() => stream.ReadAsync(buffer, 0, Math.Clamp(port.BytesToRead, 1, buffer.Length), default);
}
