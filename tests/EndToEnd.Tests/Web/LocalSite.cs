using System.Net;
using System.Net.Sockets;

namespace DxNode.EndToEnd.Tests.Web;

/// <summary>A web site on loopback that is not the node's, and has no policy to hold its page back.</summary>
internal sealed class LocalSite : IDisposable
{
    public const string Text = "Another site";

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public LocalSite()
    {
        listener.Start();
        _ = ServeAsync();
    }

    public Uri Page => new($"http://{listener.LocalEndpoint}/");

    public void Dispose() => listener.Dispose();

    private static async Task AnswerAsync(Socket socket)
    {
        using var browser = new TelnetUser(socket);
        await browser.ReadUntilAsync("\r\n\r\n");
        await browser.SendAsync($"HTTP/1.0 200 OK\r\nContent-Type: text/html\r\n\r\n{Text}");
    }

    private async Task ServeAsync()
    {
        while (true)
        {
            _ = AnswerAsync(await listener.AcceptSocketAsync());
        }
    }
}
