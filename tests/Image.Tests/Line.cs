using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace DxNode.Image.Tests;

/// <summary>A serial console or a telnet session, with the patience that emulation on a busy machine needs.</summary>
internal sealed class Line(Socket socket, string? log = null) : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(20);

    private string unread = "";

    public static async Task<Line> ConnectAsync(int port, string? log = null)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(50))
        {
            var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            try
            {
                await socket.ConnectAsync(IPAddress.Loopback, port);
                return new Line(socket, log);
            }
            catch (SocketException) when (waited.Elapsed < TimeSpan.FromMinutes(2))
            {
                socket.Dispose();
            }
        }
    }

    public void Type(string text) => socket.Send(Encoding.UTF8.GetBytes(text + "\r"));

    /// <summary>Returns what has come, up to and including the marker.</summary>
    /// <exception cref="EndOfStreamException">The other end has gone.</exception>
    public async Task<string> ReadUntilAsync(string marker)
    {
        using var patience = new CancellationTokenSource(Patience);
        var buffer = new byte[65536];
        while (!unread.Contains(marker, StringComparison.Ordinal))
        {
            try
            {
                var text = Encoding.Latin1.GetString(buffer, 0, await socket.ReceiveAsync(buffer, patience.Token));
                unread += text.Length > 0 ? text : throw new EndOfStreamException($"No '{marker}' came after: {unread}");
                await (log is null ? Task.CompletedTask : File.AppendAllTextAsync(log, text));
            }
            catch (OperationCanceledException)
            {
                Assert.Fail($"No '{marker}' came after: {unread}");
            }
        }

        var end = unread.IndexOf(marker, StringComparison.Ordinal) + marker.Length;
        (var found, unread) = (unread[..end], unread[end..]);
        return found;
    }

    public void Dispose() => socket.Dispose();
}
