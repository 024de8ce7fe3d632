using System.Net;
using System.Net.Sockets;
using System.Text;

namespace DxNode.EndToEnd.Tests;

/// <summary>A bare TCP client. Text is Latin-1 both ways, so that a test sees exactly the bytes.</summary>
internal sealed class TelnetUser : IDisposable
{
    private const string PromptEnd = " dxnode >\r\n";

    private readonly Socket socket;
    private string unread = "";

    public TelnetUser(Socket socket) => this.socket = socket;

    public string Greeting { get; private set; } = "";

    public static async Task<TelnetUser> ConnectAsync(IPEndPoint node)
    {
        var socket = new Socket(node.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        await socket.ConnectAsync(node);
        return new TelnetUser(socket);
    }

    public static async Task<TelnetUser> LogInAsync(IPEndPoint node, string call)
    {
        var user = await ConnectAsync(node);
        await user.ReadUntilAsync("login: ");
        user.Greeting = await user.RunAsync(call);
        return user;
    }

    public async Task SendAsync(string text) => await socket.SendAsync(Encoding.Latin1.GetBytes(text));

    public void EndInput() => socket.Shutdown(SocketShutdown.Send);

    /// <summary>Sends a command and returns all that arrives up to and including the next prompt.</summary>
    public async Task<string> RunAsync(string command)
    {
        await SendAsync(command + "\r\n");
        return await ReadUntilAsync(PromptEnd);
    }

    /// <summary>Returns all that arrives up to and including a marker.</summary>
    public async Task<string> ReadUntilAsync(string marker)
    {
        while (!unread.Contains(marker, StringComparison.Ordinal))
        {
            Assert.IsTrue(await ReceiveAsync(), $"The node hung up before '{marker}', after: {unread}");
        }

        var end = unread.IndexOf(marker, StringComparison.Ordinal) + marker.Length;
        (var text, unread) = (unread[..end], unread[end..]);
        return text;
    }

    /// <summary>Returns all that arrives until the node hangs up.</summary>
    public async Task<string> ReadToEndAsync()
    {
        while (await ReceiveAsync())
        {
        }

        return unread;
    }

    public void Dispose() => socket.Dispose();

    private async Task<bool> ReceiveAsync()
    {
        using var patience = new CancellationTokenSource(ChildProcess.Patience);
        var buffer = new byte[65536];
        try
        {
            var count = await socket.ReceiveAsync(buffer, patience.Token);
            unread += Encoding.Latin1.GetString(buffer, 0, count);
            return count > 0;
        }
        catch (OperationCanceledException)
        {
            throw new TimeoutException($"The node fell silent after: {unread}");
        }
    }
}
