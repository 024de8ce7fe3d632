using System.Net.WebSockets;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace DxNode.Fuzz.Targets;

/// <summary>A terminal's WebSocket, above its framing. It sends the request's body in pieces, and wants JSON back.</summary>
internal sealed class Browser(HttpContext context) : WebSocket, IHttpWebSocketFeature
{
    private const int MessageLength = 7;

    private readonly TaskCompletionSource gone = new();

    public bool IsWebSocketRequest => context.Request.Headers.Upgrade.Count > 0;

    public override WebSocketCloseStatus? CloseStatus => null;

    public override string? CloseStatusDescription => null;

    public override WebSocketState State => gone.Task.IsCompleted ? WebSocketState.Closed : WebSocketState.Open;

    public override string? SubProtocol => null;

    public void HangUp() => gone.TrySetResult();

    public Task<WebSocket> AcceptAsync(WebSocketAcceptContext context) => Task.FromResult<WebSocket>(this);

    public override async ValueTask<ValueWebSocketReceiveResult> ReceiveAsync(
        Memory<byte> buffer, CancellationToken cancellationToken)
    {
        var count = await context.Request.Body.ReadAsync(buffer[..MessageLength], cancellationToken);
        await (count > 0 ? Task.CompletedTask : gone.Task);
        return new ValueWebSocketReceiveResult(count, count > 0 ? WebSocketMessageType.Text : WebSocketMessageType.Close, true);
    }

    public override Task<WebSocketReceiveResult> ReceiveAsync(ArraySegment<byte> buffer, CancellationToken cancellationToken) =>
        throw new NotSupportedException();

    public override Task SendAsync(
        ArraySegment<byte> buffer, WebSocketMessageType messageType, bool endOfMessage, CancellationToken cancellationToken)
    {
        using var json = JsonDocument.Parse(buffer);
        Assert.DoesNotContain("\e", json.RootElement.GetProperty("text").GetString()!);
        return Task.CompletedTask;
    }

    public override Task CloseOutputAsync(
        WebSocketCloseStatus closeStatus, string? statusDescription, CancellationToken cancellationToken) => Task.CompletedTask;

    public override Task CloseAsync(
        WebSocketCloseStatus closeStatus, string? statusDescription, CancellationToken cancellationToken) => gone.Task;

    public override void Abort() => HangUp();

    public override void Dispose() => HangUp();
}
