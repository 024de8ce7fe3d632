using System.Net.WebSockets;
using System.Text;
using System.Text.Json;

namespace DxNode.EndToEnd.Tests.Web;

/// <summary>A WebSocket whose other end sends JSON, as the node's terminal and Chromium's debugger both do.</summary>
internal sealed class JsonSocket : IDisposable
{
    private readonly ClientWebSocket socket = new() { Options = { Proxy = null } };

    public static async Task<JsonSocket> OpenAsync(Uri address, params (string Name, string Value)[] headers)
    {
        var opened = new JsonSocket();
        Array.ForEach(headers, header => opened.socket.Options.SetRequestHeader(header.Name, header.Value));
        await opened.socket.ConnectAsync(new UriBuilder(address) { Scheme = "ws" }.Uri, default).WaitAsync(ChildProcess.Patience);
        return opened;
    }

    public Task SendAsync(string text) =>
        socket.SendAsync(Encoding.UTF8.GetBytes(text), WebSocketMessageType.Text, true, default);

    /// <returns>The next message, or null once the other end has closed.</returns>
    public async Task<JsonElement?> ReceiveAsync()
    {
        var (message, buffer) = (new List<byte>(), new byte[16384]);
        WebSocketReceiveResult part;
        do
        {
            part = await socket.ReceiveAsync(buffer, default).WaitAsync(ChildProcess.Patience);
            message.AddRange(buffer[..part.Count]);
        }
        while (!part.EndOfMessage);
        return part.MessageType == WebSocketMessageType.Close ? null : JsonElement.Parse(message.ToArray());
    }

    public void Dispose() => socket.Dispose();
}
