using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Stations;

/// <summary>Gives a <see cref="Link.Port"/> a clock, and lets many threads use it, one at a time.</summary>
internal sealed class PortDriver : IPortHost, IDisposable
{
    // A TNC whose line is just being opened refuses the first frame, which should not cost a whole T1.
    private static readonly TimeSpan OfferAgainAfter = TimeSpan.FromSeconds(0.1);
    private static readonly TimeSpan OfferFor = TimeSpan.FromSeconds(2);

    private readonly Lock gate = new();
    private readonly Queue<(ReadOnlyMemory<byte> Frame, TimeSpan Until)> outgoing = new();
    private readonly Func<ReadOnlyMemory<byte>, bool> transmit;
    private readonly Func<DataLink, bool> accept;
    private readonly TimeProvider time;
    private readonly long started;
    private readonly ITimer timer;
    private TaskCompletionSource changed = NewSignal();
    private bool advanceRequested;
    private bool isHandingOver;
    private bool isStopped;

    public PortDriver(
        PortOptions options, Func<ReadOnlyMemory<byte>, bool> transmit, Func<DataLink, bool> accept, TimeProvider time)
    {
        (this.transmit, this.accept, this.time, started) = (transmit, accept, time, time.GetTimestamp());
        Port = new Port(options, this, Now);
        var never = Timeout.InfiniteTimeSpan;
        timer = time.CreateTimer(_ => Run(() => { }), null, options.IdInterval ?? never, never);
    }

    /// <summary>To be touched only by work that is given to this driver.</summary>
    public Port Port { get; }

    public TimeSpan Now => time.GetElapsedTime(started);

    public void Run(Action work) => Run(() =>
    {
        work();
        return true;
    });

    /// <summary>Does some work on the port, and all that follows from it.</summary>
    public T Run<T>(Func<T> work)
    {
        if (gate.IsHeldByCurrentThread)
        {
            return work();
        }

        T result;
        lock (gate)
        {
            result = work();
            Advance();
        }

        HandOver();
        return result;
    }

    /// <summary>Makes an attempt now, and again whenever the port has run, until it succeeds.</summary>
    public async Task RepeatUntilAsync(Func<bool> attempt, CancellationToken cancellation)
    {
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            Task? next;
            bool hasWork;
            lock (gate)
            {
                next = attempt() ? null : changed.Task;
                hasWork = advanceRequested;
            }

            // An attempt that changed nothing must not run the port, or those who wait would wake each other without end.
            if (hasWork)
            {
                Run(() => { });
            }

            if (next is null)
            {
                return;
            }

            await next.WaitAsync(cancellation).ConfigureAwait(false);
        }
    }

    public void Dispose()
    {
        Run(() =>
        {
            Port.Shutdown(Now);
            isStopped = true;
        });
        timer.Dispose();
    }

    bool IPortHost.Transmit(ReadOnlyMemory<byte> frame, ushort? tag)
    {
        outgoing.Enqueue((frame, Now + OfferFor));
        return true;
    }

    void IPortHost.RequestAdvance() => advanceRequested = true;

    bool IPortHost.Accept(DataLink link) => accept(link);

    void IPortHost.OnUnproto(Frame frame, TimeSpan now)
    {
    }

    void IPortHost.OnAckModeUnsupported()
    {
    }

    // Thrown on the timer's thread it would end the program. The link's stream reports it instead.
    void IPortHost.OnFault(DataLink link, Exception fault) => link.Fault = fault;

    private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private void Advance()
    {
        for (advanceRequested = true; advanceRequested && !isStopped;)
        {
            advanceRequested = false;
            Port.Advance(Now);
        }

        changed.SetResult();
        changed = NewSignal();
    }

    /// <summary>
    /// The program's function is called outside the lock, since it may hand the frame straight to another station. One thread
    /// at a time does so, which keeps the frames in order.
    /// </summary>
    private void HandOver()
    {
        lock (gate)
        {
            if (isHandingOver)
            {
                return;
            }

            isHandingOver = true;
        }

        for (var wasRefused = false; NextFrame(wasRefused) is { } frame;)
        {
            wasRefused = !TryTransmit(frame);
            if (!wasRefused)
            {
                lock (gate)
                {
                    outgoing.Dequeue();
                }
            }
        }
    }

    /// <summary>With no frame to give, it ends the hand-over and sets the timer.</summary>
    private ReadOnlyMemory<byte>? NextFrame(bool wasRefused)
    {
        lock (gate)
        {
            var now = Now;
            while (outgoing.TryPeek(out var oldest) && oldest.Until < now)
            {
                outgoing.Dequeue();
            }

            if (!wasRefused && outgoing.TryPeek(out var next))
            {
                return next.Frame;
            }

            isHandingOver = false;
            if (!isStopped)
            {
                // Timers count whole milliseconds, and one that fired early would spin.
                var due = Deadline.Earliest(Port.NextDeadline, outgoing.Count > 0 ? now + OfferAgainAfter : null);
                var wait = due is { } at ? Math.Max(1, Math.Ceiling((at - now).TotalMilliseconds)) : Timeout.Infinite;
                timer.Change(TimeSpan.FromMilliseconds(wait), Timeout.InfiniteTimeSpan);
            }

            return null;
        }
    }

    /// <summary>What the function throws ends every link, and their streams report it.</summary>
    private bool TryTransmit(ReadOnlyMemory<byte> frame)
    {
        try
        {
            return transmit(frame);
        }
        catch (Exception fault)
        {
            lock (gate)
            {
                outgoing.Clear();
                foreach (var link in Port.Links.ToArray())
                {
                    link.Fault = fault;
                    link.End(CloseReason.Fault);
                }

                Advance();
            }

            return false;
        }
    }
}
