using System.Text;
using DxNode.Appliance.Radio.Streams;
using DxNode.Ax25.Streams;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Appliance.Radio.Commands;

/// <summary>Makes the sysop's session a terminal on a call to another station, until either end hangs up.</summary>
internal sealed class CallCommand : IDialogue, IStreamUser
{
    private const string HangUp = "~.";
    private const int MostUnsent = 16 * 1024;
    private const int MostOnALine = 1024;

    // A prompt has no line ending, and must show all the same. The next frame of a line can take this long at 1200 baud.
    private static readonly TimeSpan PromptWait = TimeSpan.FromSeconds(2.5);

    private readonly UserSession session;
    private readonly PlacedCall call;
    private readonly LoopTimer promptTimer;
    private readonly List<byte> line = [];
    private ReadOnlyMemory<byte> unsent;
    private bool answered;
    private bool hangingUp;
    private bool hasEnded;

    private CallCommand(UserSession session, PlacedCall call, EventLoop loop)
    {
        (this.session, this.call, promptTimer) = (session, call, loop.CreateTimer(ShowLine));
        call.Attach(this);
        session.Connection.Dialogue = this;
        session.Connection.Closed += OnSessionClosed;
    }

    int IDialogue.LineLimit => session.LineLimit;

    bool IStreamUser.CanReceive => true;

    public static Command Declare(RadioDialler dialler, EventLoop loop) => new(
        "call <port> <call> [via <digipeater> ...]\ncall <NET/ROM alias or call>",
        "Calls another station under the node's call, and passes on what you type.",
        request =>
        {
            var session = request.Session();
            var placed = request.Text.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries) switch
            {
                _ when !session.IsInteractive => throw new RefusalException("A call needs an interactive console"),
                [_] when !dialler.HasNetRom => throw request.Misuse($"This node does not run NET/ROM"),
                [var name] => dialler.CallNetRom(name),
                [var port, var station, .. var path] =>
                    dialler.CallDirect(
                        port, station, path is [var word, .. var rest] && word.ToLowerInvariant() is "via" or "v" ? rest : path),
                _ => throw request.Misuse(),
            };
            _ = new CallCommand(session, placed, loop);
            request.Reply($"Calling {placed.Remote} on {placed.Label}; a line of {HangUp} hangs up");
        })
    {
        Privilege = 8,
        Help = $"A line of {HangUp} hangs up once all that you typed has arrived; a second, at once.",
    };

    Task IDialogue.HandleLineAsync(byte[] typed)
    {
        if (Encoding.Latin1.GetString(typed).Trim() == HangUp)
        {
            return HangUpAsync();
        }

        if (hangingUp)
        {
            Show($"*** That line is not sent: the call is ending, and another {HangUp} ends it at once");
        }
        else if (unsent.Length > MostUnsent)
        {
            Show($"*** That line is not sent: {MostUnsent / 1024} KiB are waiting already");
        }
        else
        {
            unsent = (byte[])[.. unsent.Span, .. typed, (byte)'\r'];
            call.Stream.Wake();
        }

        return Task.CompletedTask;
    }

    void IDialogue.HandleOverlongLine() => Show($"*** That line is over the limit of {session.LineLimit} bytes and is not sent");

    void IStreamUser.OnConnected()
    {
        answered = true;
        Show($"*** Connected to {call.Remote}");
    }

    ReadOnlyMemory<byte> IStreamUser.Pull(int size)
    {
        var part = unsent[..Math.Min(size, unsent.Length)];
        unsent = unsent[part.Length..];
        return part;
    }

    void IStreamUser.OnReceived(ReadOnlySpan<byte> data)
    {
        foreach (var next in data)
        {
            line.Add(next);
            if (next == '\r' || line.Count == MostOnALine)
            {
                ShowLine();
            }
        }

        if (line.Exists(next => next != '\n'))
        {
            promptTimer.Start(PromptWait);
        }
    }

    void IStreamUser.OnClosed(CloseReason reason) => End(reason);

    private Task HangUpAsync()
    {
        if (answered && !hangingUp)
        {
            hangingUp = true;
            call.Stream.Close();
            return Task.CompletedTask;
        }

        // A station that is not there takes all the retries to release, which go on without the sysop.
        call.Stream.Abort();
        call.Detach?.Invoke();
        End(CloseReason.Closed);

        // An empty line brings the prompt.
        return session.HandleLineAsync([]);
    }

    private void End(CloseReason reason)
    {
        if (hasEnded)
        {
            return;
        }

        if (promptTimer.IsRunning)
        {
            ShowLine();
        }

        Show($"*** Disconnected from {call.Remote}: {StreamPump.Explain(reason)}");
        (hasEnded, unsent) = (true, default);
        session.Connection.Closed -= OnSessionClosed;
        session.Connection.Dialogue = session;
    }

    private void OnSessionClosed(string reason) => call.Stream.Close();

    private void ShowLine()
    {
        Show(UserText.Clean(UserText.Decode([.. line]).Trim('\r', '\n')));
        line.Clear();
        promptTimer.Stop();
    }

    private void Show(string text)
    {
        if (!hasEnded)
        {
            session.Connection.Send(text);
        }
    }
}
