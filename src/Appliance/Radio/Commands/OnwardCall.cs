using System.Text;
using DxNode.Appliance.Radio.Streams;
using DxNode.Ax25.Streams;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Appliance.Radio.Commands;

/// <summary>
/// Joins a session to a call to another station, until either end hangs up. Little waits in between: the slower side holds the
/// faster one back.
/// </summary>
internal sealed class OnwardCall : IDialogue, IStreamUser
{
    public const string HangUp = "~.";

    // Each way. It fills a window at 9600 baud.
    private const int MostWaiting = 2048;
    private const int MostOnALine = 1024;

    // A prompt has no line ending, and must show all the same. The next frame of a line can take this long at 1200 baud.
    private static readonly TimeSpan PromptWait = TimeSpan.FromSeconds(2.5);
    private static readonly TimeSpan PresenceCheck = TimeSpan.FromSeconds(10);

    // Longer than the gap between two bursts of a TNC that still has text to send.
    private static readonly TimeSpan EndOfTextPause = TimeSpan.FromSeconds(20);

    private readonly UserSession session;
    private readonly PlacedCall call;
    private readonly EventLoop loop;
    private readonly LoopTimer promptTimer;
    private readonly LoopTimer pauseTimer;
    private readonly List<byte> line = [];
    private ReadOnlyMemory<byte> unsent;
    private TaskCompletionSource? roomToSend;
    private bool isMidLine;
    private bool answered;
    private bool hangingUp;
    private bool hasEnded;

    private OnwardCall(UserSession session, PlacedCall call, EventLoop loop)
    {
        (this.session, this.call, this.loop, promptTimer) = (session, call, loop, loop.CreateTimer(ShowPrompt));
        pauseTimer = loop.CreateTimer(ReturnToPrompt);
        session.Divert(this);
        session.Connection.Closed += OnSessionClosed;
        call.Attach(this);
    }

    int IDialogue.LineLimit => session.LineLimit;

    bool IStreamUser.CanReceive => hasEnded || session.Connection.Outbox.UrgentBytes < MostWaiting;

    /// <param name="place">Places the call, or refuses.</param>
    public static void Begin(Request request, EventLoop loop, Func<PlacedCall> place)
    {
        var session = request.Session();
        if (session.IsScripted || session.IsDiverted || session.Mode is TextEntry)
        {
            throw new RefusalException("That command needs someone at the keyboard");
        }

        var placed = place();
        request.Say($"Calling {placed.Remote} on {placed.Label}; a line of {HangUp} hangs up");
        _ = new OnwardCall(session, placed, loop);
    }

    async Task IDialogue.HandleLineAsync(byte[] typed)
    {
        if (Encoding.Latin1.GetString(typed).Trim() == HangUp)
        {
            OnHangUp();
            return;
        }

        if (hasEnded)
        {
            pauseTimer.Start(EndOfTextPause);
            return;
        }

        if (hangingUp)
        {
            Report(session.Word($"That line is not sent: the call is ending, and another {HangUp} ends it at once"));
            return;
        }

        unsent = (byte[])[.. unsent.Span, .. typed, (byte)'\r'];
        call.Stream.Wake();

        // While this waits the user's lines pile up, and their transport then tells them to stop.
        while (unsent.Length > MostWaiting && !session.Connection.HasEnded)
        {
            roomToSend = new(TaskCreationOptions.RunContinuationsAsynchronously);
            await Task.WhenAny(roomToSend.Task, loop.Delay(PresenceCheck));
        }
    }

    void IDialogue.HandleOverlongLine() =>
        Report(session.Word($"Sorry, that line is over the limit of {session.LineLimit} bytes and is ignored"));

    void IDialogue.HandleRepliesTaken() => call.Stream.Wake();

    void IStreamUser.OnConnected()
    {
        answered = true;
        Report($"Connected to {call.Remote}");
    }

    ReadOnlyMemory<byte> IStreamUser.Pull(int size)
    {
        var part = unsent[..Math.Min(size, unsent.Length)];
        unsent = unsent[part.Length..];
        if (unsent.Length <= MostWaiting)
        {
            roomToSend?.TrySetResult();
        }

        return part;
    }

    void IStreamUser.OnReceived(ReadOnlySpan<byte> data)
    {
        foreach (var next in data)
        {
            line.Add(next);
            if (next == '\r' || line.Count == MostOnALine)
            {
                ShowReceived(endsLine: true);
            }
        }

        if (line.Exists(next => next != '\n'))
        {
            promptTimer.Start(PromptWait);
        }
    }

    void IStreamUser.OnClosed(CloseReason reason) => End(reason);

    private void OnHangUp()
    {
        if (hasEnded)
        {
            ReturnToPrompt();
        }
        else if (answered && !hangingUp)
        {
            hangingUp = true;
            call.Stream.Close();
        }
        else
        {
            // A station that is not there takes all the retries to release, which go on without the user.
            call.Stream.Abort();
            call.Detach?.Invoke();
            End(CloseReason.Closed);
        }
    }

    private void End(CloseReason reason)
    {
        if (hasEnded)
        {
            return;
        }

        if (promptTimer.IsRunning)
        {
            ShowReceived(endsLine: true);
        }

        Report($"Disconnected from {call.Remote}: {session.Word(StreamPump.Explain(reason))}");

        // What was held back, some of it still in the user's TNC, is for the other station and must not run here as commands.
        if (unsent.Length > MostWaiting)
        {
            Report(session.Word("The rest of your text is dropped; wait for the prompt"));
            pauseTimer.Start(EndOfTextPause);
        }
        else
        {
            ReturnToPrompt();
        }

        (hasEnded, unsent) = (true, default);
        roomToSend?.TrySetResult();
    }

    private void ReturnToPrompt()
    {
        pauseTimer.Stop();
        session.Connection.Closed -= OnSessionClosed;
        session.Resume();
    }

    private void OnSessionClosed(string reason)
    {
        pauseTimer.Stop();
        if (hasEnded)
        {
            return;
        }

        hasEnded = true;
        if (answered)
        {
            call.Stream.Close();
        }
        else
        {
            call.Stream.Abort();
        }
    }

    // The console's line editor would take an open line for a prompt of its own.
    private void ShowPrompt() => ShowReceived(endsLine: session.Connection.Peer.IsSysop);

    private void ShowReceived(bool endsLine)
    {
        Show(UserText.Clean(UserText.Decode([.. line]).Trim('\r', '\n')), endsLine);
        line.Clear();
        promptTimer.Stop();
    }

    // Connect scripts look for "Connected to" and "Disconnected from", so those stay English.
    private void Report(string text)
    {
        if (isMidLine)
        {
            Show("", endsLine: true);
        }

        Show($"*** {text}", endsLine: true);
    }

    private void Show(string text, bool endsLine)
    {
        if (!hasEnded)
        {
            isMidLine = !endsLine;
            session.Connection.Outbox.Add(OutboxItem.Line(Lane.Reply, text) with { EndsLine = endsLine });
        }
    }
}
