using System.Runtime.ExceptionServices;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Connections;

/// <summary>
/// One stream of lines between the engine and a transport. The transport feeds it bytes and pulls from its
/// <see cref="Outbox"/>. Lines that arrive early wait their turn, so type-ahead is never lost.
/// </summary>
public sealed class Connection
{
    private const string FaultReason = "a fault in the node";
    private const int MostWaitingLines = 32;
    private const int MostWaitingBytes = 8 * 1024;
    private const int MostBytesOfUnsentReplies = 8 * 1024;

    // Two thirds of a channel's bits are text, so this many seconds of its rate take about ten to arrive.
    private const int SecondsWorthWaitingFor = 7;

    // Or a caller who floods and hangs up, again and again, would have any number of sessions at work.
    private static readonly TimeSpan TimeForLastLines = TimeSpan.FromSeconds(10);

    private readonly EventLoop loop;
    private readonly ITransport transport;
    private readonly LineReader lines = new();
    private readonly TimeSpan opened;
    private long bytesReceived;
    private string? endOfInput;
    private LoopTimer? lastLines;
    private bool dispatching;
    private bool mayHavePrompt;

    public Connection(EventLoop loop, Peer peer, ITransport transport, Limits limits)
    {
        (this.loop, Peer, this.transport) = (loop, peer, transport);
        opened = loop.Now;
        Outbox = new Outbox(loop, limits, peer.Path.IsSlow, OnOutput)
        {
            RepliesTaken = OnRepliesTaken,
            Shortcut = transport,
        };
    }

    /// <summary>Raised once, with the reason.</summary>
    public event Action<string>? Closed;

    public Peer Peer { get; }

    /// <summary>By the present clock, even if that has been set since.</summary>
    public DateTime Started => loop.UtcNow - (loop.Now - opened);

    public Outbox Outbox { get; }

    public ByteCounts Carried => new(bytesReceived, Outbox.BytesTaken);

    public bool IsClosed { get; private set; }

    /// <summary>Whether the peer has hung up or the connection has closed.</summary>
    public bool HasEnded => IsClosed || endOfInput is not null;

    /// <summary>False while lines are piling up. The transport then stops reading, or tells its peer to wait.</summary>
    public bool WantsInput => lines.Count < MostWaitingLines && lines.WaitingBytes < MostWaitingBytes;

    /// <summary>Who reads the lines. While there is nobody, they wait.</summary>
    public IDialogue? Dialogue
    {
        get;
        set
        {
            field = value;
            Dispatch();
        }
    }

    /// <summary>Whether to leave input waiting while the peer is slow to take its replies. A node link must not.</summary>
    public bool PacesInputByReplies { get; set; } = true;

    /// <summary>Whether the reply lane holds a node link's routing records, which come unasked and without end.</summary>
    public bool RepliesAreBulk => !PacesInputByReplies && !IsClosed;

    /// <summary>
    /// Null unless the transport is an acknowledged stream that takes any bytes. Such a transport says when an item has been
    /// delivered, and a link may give it another codec.
    /// </summary>
    internal IStreamCodec? Codec
    {
        get;
        set => (field, Outbox.AwaitsAcknowledgement) = (value, true);
    }

    /// <summary>Gets the items worth keeping that will not be delivered here, and whether the path has faded.</summary>
    internal Action<List<OutboxItem>, bool>? Undelivered { get; set; }

    /// <summary>Whether the replies that wait would hold a slow path for long.</summary>
    internal bool IsFarBehind => Outbox.UrgentBytes > Peer.Path.Baud / 8 * SecondsWorthWaitingFor;

    private bool WaitsForReplies => PacesInputByReplies && Outbox.UrgentBytes > MostBytesOfUnsentReplies;

    // A line that would stop a long reply cannot wait for the end of that reply.
    private bool IsInterrupted =>
        WaitsForReplies && lines.Waiting.Any(line => line is not null && Dialogue!.Interrupts(line));

    private bool CanDispatch => !IsClosed && Dialogue is not null && (lines.Count > 0 || (mayHavePrompt && Dialogue.ReadsPrompts))
        && (!WaitsForReplies || IsInterrupted);

    /// <summary>Runs a step that no line has asked for, such as a greeting. Input waits until it is done.</summary>
    public void Begin(Func<Task> opening)
    {
        dispatching = true;
        loop.Spawn(() => IsClosed ? Task.CompletedTask : RunStepAsync(opening));
    }

    public void Receive(ReadOnlySpan<byte> bytes)
    {
        if (!IsClosed)
        {
            bytesReceived += bytes.Length;
            lines.Read(bytes, Dialogue?.LineLimit ?? Outbox.Limits.LineBytes);
            mayHavePrompt = !lines.Unfinished.IsEmpty;
            Dispatch();
        }
    }

    /// <summary>The peer will send no more but may still listen. Its waiting lines run, then the connection closes.</summary>
    public void EndInput(string reason)
    {
        endOfInput ??= reason;
        Dispatch();
    }

    /// <summary>The peer is gone. Output is discarded; lines that it had sent still run, for ten seconds.</summary>
    public void Lose(string reason) => Lose(reason, isFade: false);

    /// <summary>Hangs up once the replies already queued are sent. Spots and unread input are discarded.</summary>
    public void Close(string reason)
    {
        if (IsClosed)
        {
            return;
        }

        IsClosed = true;
        lines.Clear();
        lastLines?.Stop();
        Outbox.Seal(Lane.Bulletin);

        // Each part must forget the session, even if another fails to.
        foreach (var forget in Delegate.EnumerateInvocationList(Closed))
        {
            try
            {
                forget(reason);
            }
            catch (Exception fault)
            {
                Fail(fault);
            }
        }

        WakeTransport();
    }

    public void Send(string line, Lane lane = Lane.Reply) => Outbox.Add(OutboxItem.Line(lane, line));

    /// <summary>Ends this connection alone for a fault of ours, and hands the fault to the loop's handler.</summary>
    public void Fail(Exception fault)
    {
        Outbox.Seal(Lane.Control);
        loop.Post(() =>
        {
            Close(FaultReason);
            ExceptionDispatchInfo.Throw(fault);
        });
    }

    /// <param name="isFade">The peer has not chosen to leave, and may well be back.</param>
    internal void Lose(string reason, bool isFade)
    {
        HandOver(isFade && !HasEnded);
        Outbox.Seal(Lane.Control);
        EndInput(reason);
        if (!IsClosed && lastLines is null)
        {
            (lastLines = loop.CreateTimer(() => Close(endOfInput!))).Start(TimeForLastLines);
        }
    }

    /// <summary>Gives up on the items worth keeping, sent or not, and passes them to <see cref="Undelivered"/>.</summary>
    internal void HandOver(bool isFade) =>
        Undelivered?.Invoke([.. transport.RecallUnacknowledged(), .. Outbox.Extract(item => item.IsWorthKeeping)], isFade);

    /// <summary>Drops the replies that have not begun to go out, but no talk that waits among them.</summary>
    internal void DropReplies()
    {
        var waiting = Outbox.Extract(item => item.Lane == Lane.Reply);
        Outbox.Add([.. transport.DropUnsent(), .. waiting.Where(item => item.IsWorthKeeping)]);
    }

    // The caller is often another session, in the middle of a broadcast.
    internal void WakeTransport()
    {
        try
        {
            transport.Wake();
        }
        catch (Exception fault)
        {
            Fail(fault);
        }
    }

    private void OnOutput()
    {
        WakeTransport();
        if (Outbox.IsOverfull)
        {
            Lose("it does not take its output");

            // Posted, since the sender may be walking the list of sessions.
            loop.Post(() => Close("it does not take its output"));
        }
    }

    private void OnRepliesTaken()
    {
        Dialogue?.HandleRepliesTaken();
        Dispatch();
    }

    private void Dispatch()
    {
        if (!dispatching && !IsClosed && (CanDispatch || endOfInput is not null))
        {
            dispatching = true;
            loop.Spawn(() => RunStepAsync(HandleNextLineAsync));
        }
    }

    // One line a turn of the loop, so that a peer who floods delays nobody else.
    private async Task RunStepAsync(Func<Task> step)
    {
        try
        {
            await step();
        }
        catch
        {
            Close(FaultReason);
            throw;
        }
        finally
        {
            dispatching = false;
        }

        transport.OnStepEnded();
        if (CanDispatch)
        {
            Dispatch();
        }
        else if (endOfInput is not null && (lines.Count == 0 || Dialogue is null))
        {
            Dialogue?.HandleEndOfInput();
            Close(endOfInput);
        }
    }

    private Task HandleNextLineAsync()
    {
        if (!CanDispatch)
        {
            return Task.CompletedTask;
        }

        if (WaitsForReplies)
        {
            DropReplies();
        }

        var wasPaused = !WantsInput;
        if (!lines.TryTake(out var line))
        {
            mayHavePrompt = false;
            if (Dialogue!.HandlePrompt(UserText.Decode(lines.Unfinished)))
            {
                lines.DropUnfinished();
            }

            return Task.CompletedTask;
        }

        if (wasPaused && WantsInput)
        {
            transport.Wake();
        }

        transport.OnLineBegun(line);
        if (line is not null)
        {
            return Dialogue!.HandleLineAsync(line);
        }

        Dialogue!.HandleOverlongLine();
        return Task.CompletedTask;
    }
}
