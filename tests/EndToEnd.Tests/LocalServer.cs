using System.Net;
using System.Net.Sockets;

namespace DxNode.EndToEnd.Tests;

/// <summary>A port on loopback for the node to call, where the test plays the server.</summary>
internal sealed class LocalServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public LocalServer() => listener.Start();

    public EndPoint EndPoint => listener.LocalEndpoint;

    public async Task<TelnetUser> AcceptAsync() => new(await listener.AcceptSocketAsync().WaitAsync(ChildProcess.Patience));

    public void Dispose() => listener.Dispose();
}
