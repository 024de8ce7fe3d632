using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;

namespace DxNode.Ax25.Stations;

/// <summary>
/// An AX.25 station on one channel, whose links are streams. It runs a <see cref="Port"/> on a timer of its own, and may be used
/// from any thread. It knows no TNC: it hands each frame to a function, and is given those heard through <see cref="Receive"/>.
/// </summary>
public sealed class PacketStation : IAsyncDisposable
{
    // Further callers are refused until some of these have been accepted.
    private const int MostUnaccepted = 16;

    private readonly PortDriver driver;
    private readonly Dictionary<Address, Queue<LinkStream>> unaccepted = [];
    private bool isDisposed;

    /// <summary>A station with the usual parameters for 1200 baud.</summary>
    /// <param name="transmit">Queues a frame, without flags and CRC, for the TNC. False if the TNC is not there.</param>
    /// <exception cref="FormatException">The call is no AX.25 address.</exception>
    public PacketStation(string call, Func<ReadOnlyMemory<byte>, bool> transmit)
        : this(new PortOptions(Address.Parse(call)), transmit, TimeProvider.System)
    {
    }

    /// <param name="transmit">Queues a frame, without flags and CRC, for the TNC. False if the TNC is not there.</param>
    /// <exception cref="ArgumentException">The options ask for ACKMODE, whose tags need a <see cref="Port"/>.</exception>
    public PacketStation(PortOptions options, Func<ReadOnlyMemory<byte>, bool> transmit, TimeProvider time)
    {
        if (options.AckMode)
        {
            throw new ArgumentException("A station does not tag its frames. For ACKMODE, drive a Port.", nameof(options));
        }

        (Call, driver) = (options.Call, new PortDriver(options, transmit, OnCall, time));
    }

    /// <summary>The local call wherever no other is chosen. The station identifies under it.</summary>
    public Address Call { get; }

    /// <summary>Takes a frame that the TNC has heard.</summary>
    public void Receive(ReadOnlyMemory<byte> frame) => driver.Run(() => driver.Port.Receive(frame.ToArray(), driver.Now));

    /// <summary>Calls a station directly, from <see cref="Call"/>.</summary>
    /// <exception cref="LinkException">The call was refused or not answered.</exception>
    public Task<LinkStream> ConnectAsync(string remote, CancellationToken cancellationToken) =>
        ConnectAsync(Address.Parse(remote), Call, [], cancellationToken);

    /// <summary>Calls a station from any local call, through digipeaters if the path names some.</summary>
    /// <exception cref="LinkException">The call was refused or not answered.</exception>
    /// <exception cref="InvalidOperationException">The two calls have a link already.</exception>
    public async Task<LinkStream> ConnectAsync(
        Address remote, Address local, IReadOnlyList<Address> path, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var stream = driver.Run(() =>
        {
            ObjectDisposedException.ThrowIf(isDisposed, this);

            // A link that an abandoned call is still releasing gives way.
            return driver.Port.FindLink(local, remote) is { State: not LinkState.Disconnecting }
                ? throw new InvalidOperationException($"{local} has a link with {remote} already. Choose another local call.")
                : new LinkStream(driver, driver.Port.ConnectAs(local, remote, [.. path]));
        });
        try
        {
            await stream.OpenAsync(cancellationToken).ConfigureAwait(false);
            return stream;
        }
        catch (OperationCanceledException)
        {
            stream.Abort();
            throw;
        }
    }

    /// <summary>Waits for a station to connect to <see cref="Call"/>.</summary>
    public Task<LinkStream> AcceptAsync(CancellationToken cancellationToken) => AcceptAsync(Call, cancellationToken);

    /// <summary>
    /// Waits for a station to connect to a local call. From then until <see cref="StopAccepting"/> that call is answered, and
    /// callers wait their turn here.
    /// </summary>
    /// <exception cref="OperationCanceledException">The token was cancelled, or the call is no longer answered.</exception>
    public async Task<LinkStream> AcceptAsync(Address local, CancellationToken cancellationToken)
    {
        var callers = driver.Run(() =>
        {
            ObjectDisposedException.ThrowIf(isDisposed, this);
            driver.Port.OtherCalls.Add(local);
            unaccepted.TryAdd(local, []);
            return unaccepted[local];
        });
        LinkStream? stream = null;
        await driver.RepeatUntilAsync(
            () => unaccepted.GetValueOrDefault(local) == callers
                ? callers.TryDequeue(out stream)
                : throw new OperationCanceledException($"Calls to {local} are no longer answered."),
            cancellationToken).ConfigureAwait(false);
        return stream!;
    }

    /// <summary>Stops answering a local call, and disconnects its callers that have not been accepted.</summary>
    public void StopAccepting(Address local) => driver.Run(() =>
    {
        driver.Port.OtherCalls.Remove(local);
        unaccepted.Remove(local, out var callers);
        while (callers?.TryDequeue(out var caller) == true)
        {
            caller.Abort();
        }
    });

    /// <summary>Waits for the streams that are closing, disconnects the others at once, and goes off the air.</summary>
    public async ValueTask DisposeAsync()
    {
        driver.Run(() =>
        {
            isDisposed = true;
            unaccepted.Clear();
        });
        await driver.RepeatUntilAsync(() => !driver.Port.Links.Any(link => link.IsClosing), CancellationToken.None)
            .ConfigureAwait(false);
        driver.Dispose();
    }

    private bool OnCall(DataLink link)
    {
        if (unaccepted.GetValueOrDefault(link.Local) is not { Count: < MostUnaccepted } callers)
        {
            return false;
        }

        callers.Enqueue(new LinkStream(driver, link));
        return true;
    }
}
