using System.Buffers;
using System.Net.WebSockets;
using System.Text;
using DxNode.Appliance.Web.Http;
using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Appliance.Web.Terminal;

/// <summary>
/// Carries a connection over a WebSocket. It takes from the outbox only when its last message has gone, so a slow browser
/// loses old spots as a slow telnet user does.
/// </summary>
/// <param name="abort">Cuts the TCP connection.</param>
/// <param name="echo">Null for a program, which gets only text.</param>
internal sealed class BrowserTransport(WebSocket socket, EventLoop loop, Action abort, TerminalEcho? echo) : ITransport
{
    private const int MessageLength = 4096;
    private static readonly TimeSpan LingerTime = TimeSpan.FromSeconds(3);

    private TaskCompletionSource changed = NewSignal();
    private Connection? carried;
    private TerminalState? told;
    private bool saidBye;

    public void Wake()
    {
        changed.SetResult();
        changed = NewSignal();
    }

    void ITransport.OnLineBegun(byte[]? line) => echo?.Begin(carried!, line);

    void ITransport.OnStepEnded()
    {
        echo?.End();
        Wake();
    }

    /// <summary>Ends when both directions have.</summary>
    public async Task CarryAsync(Connection connection)
    {
        carried = connection;
        connection.Closed += reason => saidBye = reason == UserSession.SaidBye;
        var carrying = Task.WhenAll(GuardAsync(connection, ReceiveAsync), GuardAsync(connection, SendAsync));
        while (!connection.IsClosed)
        {
            await changed.Task;
        }

        var linger = loop.CreateTimer(abort);
        linger.Start(LingerTime);
        await carrying;
        linger.Stop();
    }

    private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private static async Task GuardAsync(Connection connection, Func<Connection, Task> direction)
    {
        try
        {
            await direction(connection);
        }
        catch (Exception fault)
            when (fault is WebSocketException or IOException or OperationCanceledException or ObjectDisposedException)
        {
            connection.Lose("the browser has gone");
        }
    }

    private async Task ReceiveAsync(Connection connection)
    {
        var buffer = new byte[512];
        while (await socket.ReceiveAsync(buffer.AsMemory(), default) is { MessageType: not WebSocketMessageType.Close } part)
        {
            // A script cannot send a WebSocket's own ping, so the page asks with an empty message.
            if (part.Count == 0 && echo is not null)
            {
                told = null;
                Wake();
            }

            connection.Receive(buffer.AsSpan(0, part.Count));

            // The yield gives others a turn during a flood.
            await Task.Yield();
            while (!connection.WantsInput)
            {
                await changed.Task;
            }
        }

        connection.Lose("hung up");
    }

    private async Task SendAsync(Connection connection)
    {
        while (!connection.IsClosed || connection.Outbox.Bytes > 0)
        {
            var (text, receipt) = (new StringBuilder(), ReadOnlyMemory<byte>.Empty);
            while (text.Length < MessageLength && receipt.IsEmpty && connection.Outbox.TryTake(out var item))
            {
                if (!TerminalEcho.IsReceipt(item, out receipt))
                {
                    text.Append(UserText.Decode(item.Text)).Append(item.EndsLine ? "\n" : "");
                }
            }

            var state = TerminalState.Of(connection, echo);
            var hasNews = text.Length > 0 || (echo is not null && state != told);
            await (hasNews ? SendAsync(text.ToString(), state) : receipt.IsEmpty ? changed.Task : Task.CompletedTask);
            await (receipt.IsEmpty ? default : socket.SendAsync(receipt, WebSocketMessageType.Text, endOfMessage: true, default));
        }

        await socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, saidBye ? "bye" : null, default);
    }

    private async Task SendAsync(string text, TerminalState state)
    {
        told = state;
        var message = new ArrayBufferWriter<byte>();
        Json.WriteObject(message, json =>
        {
            json.WriteString("text", text);
            json.WriteBoolean("secret", state.IsSecret);
            json.WriteString("call", state.Call);
            json.WriteBoolean("draft", state.HasDraft);
        });
        await socket.SendAsync(message.WrittenMemory, WebSocketMessageType.Text, endOfMessage: true, default);
    }
}
