using System.Threading.Channels;

namespace DxNode.Kiss.Lines;

/// <summary>What is spoken over a line. Calls come from pool threads, one at a time.</summary>
public interface ILineProtocol
{
    /// <summary>Sets the device up, each time the line has been opened. Anything half read before is to be forgotten.</summary>
    Task StartAsync(ILine line, CancellationToken cancellation);

    /// <summary>Takes bytes from the device. An <see cref="IOException"/> has the line closed and opened anew.</summary>
    void Receive(ReadOnlySpan<byte> bytes);

    /// <summary>Takes leave of the device when the program stops.</summary>
    Task StopAsync(ILine line, CancellationToken cancellation);
}

/// <summary>Keeps a line to a device open: when the device is absent or goes away, it is tried again and set up again.</summary>
public sealed class LineKeeper(ILineAddress address, ILineProtocol protocol, TimeProvider time)
{
    private const int MaxQueuedWrites = 256;
    private static readonly TimeSpan FirstRetry = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestRetry = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan StopLimit = TimeSpan.FromSeconds(3);

    private volatile Channel<byte[]>? writes;

    /// <summary>The device is set up and takes writes. Raised on a pool thread.</summary>
    public event Action? Opened;

    /// <summary>The device was lost or cannot be opened, and why. Raised on a pool thread, once for each outage.</summary>
    /// <remarks>After a fault in the program, further lines give its stack.</remarks>
    public event Action<string>? Lost;

    /// <summary>Queues bytes from any thread. False if the line is down or has stalled; nothing waits for its return.</summary>
    public bool TryWrite(byte[] bytes) => writes?.Writer.TryWrite(bytes) ?? false;

    /// <summary>Runs until stopped, then writes what is queued and takes leave of the device.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        var retry = FirstRetry;
        var reported = false;
        while (!stop.IsCancellationRequested)
        {
            try
            {
                var line = await address.OpenAsync(stop).ConfigureAwait(false);
                await using (line.ConfigureAwait(false))
                {
                    await protocol.StartAsync(line, stop).ConfigureAwait(false);
                    var opened = time.GetTimestamp();
                    reported = false;
                    try
                    {
                        await ServeAsync(line, stop).ConfigureAwait(false);
                    }
                    finally
                    {
                        // A device that accepts and drops us at once is not retried at full speed.
                        retry = time.GetElapsedTime(opened) > LongestRetry ? FirstRetry : retry;
                    }
                }
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                return;
            }
            catch (Exception error)
            {
                // A fault in the protocol's own code costs a reopening too, and not the device for good.
                var pause = Task.Delay(retry, time, stop);
                if (!reported)
                {
                    reported = true;
                    Lost?.Invoke(error is IOException ? error.Message : $"A fault in the program: {error}");
                }

                await pause.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                retry = retry < LongestRetry ? retry * 2 : LongestRetry;
            }
        }
    }

    private async Task ServeAsync(ILine line, CancellationToken stop)
    {
        using var abandon = new CancellationTokenSource(Timeout.InfiniteTimeSpan, time);
        var writes = this.writes = Channel.CreateBounded<byte[]>(MaxQueuedWrites);
        Opened?.Invoke();
        using var stopping = stop.Register(() =>
        {
            writes.Writer.TryComplete();
            abandon.CancelAfter(StopLimit);
        });
        Task[] halves = [ReadAllAsync(line, abandon.Token), WriteAllAsync(line, writes.Reader, abandon.Token)];
        var first = await Task.WhenAny(halves).ConfigureAwait(false);
        this.writes = null;
        await abandon.CancelAsync().ConfigureAwait(false);
        await Task.WhenAll(halves).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first.ConfigureAwait(false);
    }

    private async Task ReadAllAsync(ILine line, CancellationToken cancellation)
    {
        while (true)
        {
            protocol.Receive((await line.ReadAsync(cancellation).ConfigureAwait(false)).Span);
        }
    }

    private async Task WriteAllAsync(ILine line, ChannelReader<byte[]> writes, CancellationToken cancellation)
    {
        await foreach (var bytes in writes.ReadAllAsync(cancellation).ConfigureAwait(false))
        {
            await line.WriteAsync(bytes, cancellation).ConfigureAwait(false);
        }

        await protocol.StopAsync(line, cancellation).ConfigureAwait(false);
    }
}
