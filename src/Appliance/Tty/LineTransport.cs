using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;
using DxNode.Kiss.Lines;

namespace DxNode.Appliance.Tty;

/// <summary>
/// Carries one session over a line that may outlast it, such as a serial port. It takes from the outbox only as fast as
/// the line takes bytes.
/// </summary>
internal sealed class LineTransport(ILine line, IDiscipline discipline, EventLoop loop) : ITransport
{
    private const int ItemsPerWrite = 16;
    private static readonly TimeSpan LingerTime = TimeSpan.FromSeconds(3);

    private readonly Signal outputReady = new();
    private readonly Signal roomForInput = new();
    private bool hasEchoWaiting;
    private bool hasPrompted;

    /// <summary>
    /// Shown until someone types, and only then is the session opened: three wires have no carrier to say that anyone is
    /// there. A prompt that leaves its line open stands for the node's own, and waits for more than an empty line.
    /// </summary>
    public OutboxItem? Invitation { get; init; }

    /// <summary>Runs until the session has ended. A stop ends it.</summary>
    /// <exception cref="IOException">The line has failed.</exception>
    public async Task RunAsync(Func<ITransport, Connection> connect, CancellationToken stop)
    {
        var typed = Invitation is { } invitation ? await AwaitCallerAsync(invitation, stop) : [];
        stop.ThrowIfCancellationRequested();
        using var ending = new CancellationTokenSource();
        var linger = loop.CreateTimer(ending.Cancel);
        var connection = connect(this);
        connection.Closed += _ => linger.Start(LingerTime);
        using var hangUp = stop.Register(() => connection.Close("its line is given up"));
        connection.Receive(typed);
        Task[] halves = [ReadAllAsync(connection, ending.Token), WriteAllAsync(connection, ending.Token)];
        var first = await Task.WhenAny(halves);
        connection.Close("hung up");
        linger.Stop();
        await ending.CancelAsync();
        await Task.WhenAll(halves).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        await (first.IsCanceled ? Task.CompletedTask : first);
    }

    public void Wake()
    {
        outputReady.Raise();
        roomForInput.Raise();
    }

    private async Task<byte[]> AwaitCallerAsync(OutboxItem invitation, CancellationToken stop)
    {
        hasPrompted = !invitation.EndsLine;
        discipline.Show(invitation);
        while (true)
        {
            await line.WriteAsync(discipline.TakeOutput(), stop);
            var bytes = await line.ReadAsync(stop);
            if (invitation.EndsLine)
            {
                // Whatever came before Enter may be noise from a plug, and must not run as the sysop's command.
                if (bytes.Span.ContainsAny("\r\n"u8))
                {
                    return [];
                }
            }
            else if (discipline.Type(bytes.Span) is var typed && typed.AsSpan().ContainsAnyExceptInRange((byte)0, (byte)' '))
            {
                return typed;
            }
            else if (typed.AsSpan().ContainsAny("\r\n"u8))
            {
                discipline.Show(invitation);
            }
        }
    }

    private async Task ReadAllAsync(Connection connection, CancellationToken cancellation)
    {
        while (true)
        {
            // A far end that types without reading would pile its echo up.
            while (!connection.WantsInput || hasEchoWaiting)
            {
                await roomForInput.WaitAsync(cancellation);
            }

            connection.Receive(discipline.Type((await line.ReadAsync(cancellation)).Span));
            hasEchoWaiting = discipline is not PlainDiscipline;
            outputReady.Raise();
            await Task.Yield();
        }
    }

    private async Task WriteAllAsync(Connection connection, CancellationToken cancellation)
    {
        while (true)
        {
            var taken = 0;
            for (; taken < ItemsPerWrite && connection.Outbox.TryTake(out var item); taken++)
            {
                if (item.EndsLine || !hasPrompted)
                {
                    discipline.Show(item);
                }

                hasPrompted &= item.EndsLine;
            }

            var bytes = discipline.TakeOutput();
            hasEchoWaiting = false;
            roomForInput.Raise();
            if (bytes.Length > 0 || taken > 0)
            {
                await line.WriteAsync(bytes, cancellation);
                await Task.Yield();
            }
            else if (connection.IsClosed)
            {
                return;
            }
            else
            {
                await outputReady.WaitAsync(cancellation);
            }
        }
    }

    /// <summary>Wakes one waiter, in a later turn of the loop.</summary>
    private sealed class Signal
    {
        private TaskCompletionSource? waiter;

        public void Raise() => waiter?.TrySetResult();

        public Task WaitAsync(CancellationToken cancellation) =>
            (waiter = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task.WaitAsync(cancellation);
    }
}
