using System.Buffers;
using System.Net.WebSockets;
using System.Text;
using DxNode.Appliance.Web.Http;
using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Web.Terminal;

/// <summary>
/// Carries a connection over a WebSocket. It takes from the outbox only when its last message has gone, so a slow browser
/// loses old spots as a slow telnet user does.
/// </summary>
/// <param name="abort">Cuts the TCP connection.</param>
internal sealed class BrowserTransport(WebSocket socket, EventLoop loop, Action abort) : ITransport
{
    private const int MessageLength = 4096;
    private static readonly TimeSpan LingerTime = TimeSpan.FromSeconds(3);

    private TaskCompletionSource changed = NewSignal();

    public void Wake()
    {
        changed.SetResult();
        changed = NewSignal();
    }

    /// <summary>Ends when both directions have.</summary>
    public async Task CarryAsync(Connection connection)
    {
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
            var text = new StringBuilder();
            while (text.Length < MessageLength && connection.Outbox.TryTake(out var item))
            {
                text.Append(UserText.Decode(item.Text)).Append(item.EndsLine ? "\n" : "");
            }

            var awaitsSecret = connection.Dialogue?.AwaitsSecret == true;
            await (text.Length == 0 ? changed.Task : SendMessageAsync(text.ToString(), awaitsSecret));
        }

        await socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, default);
    }

    private async Task SendMessageAsync(string text, bool awaitsSecret)
    {
        var message = new ArrayBufferWriter<byte>();
        Json.WriteObject(message, json =>
        {
            json.WriteString("text", text);
            json.WriteBoolean("secret", awaitsSecret);
        });
        await socket.SendAsync(message.WrittenMemory, WebSocketMessageType.Text, endOfMessage: true, default);
    }
}
