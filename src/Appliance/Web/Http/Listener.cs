using System.Net;
using System.Net.Sockets;
using DxNode.Appliance.Sockets;
using DxNode.Appliance.Telnet;
using DxNode.Engine;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.AspNetCore.WebSockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace DxNode.Appliance.Web.Http;

/// <summary>
/// Kestrel, which parses HTTP on the thread pool and has each request answered on the loop. It is built by hand: ASP.NET's
/// host, with its services, configuration and logging, would make the binary larger for every node, with or without a page.
/// </summary>
internal sealed class Listener(
    Func<WebSettings> inForce, NodeSettings node, Descriptors descriptors, EventLoop loop, Log log,
    Func<HttpContext, Task> answer)
    : IHttpApplication<HttpContext>, IDisposable
{
    // Beside the event streams. Terminals do not count: they are under the limit on telnet sessions.
    private const int OtherConnections = 200;

    // Left alone, the kernel and Kestrel would queue stale spots where they can no longer be dropped.
    private const int SendBufferBytes = 32 * 1024;
    private static readonly TimeSpan StallTime = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan LingerTime = TimeSpan.FromSeconds(2);

    private readonly WebSettings settings = inForce();
    private readonly AddressTally connections = new();
    private WebSocketMiddleware? webSockets;
    private KestrelServer? server;
    private Socket? socket;

    /// <returns>Where it listens.</returns>
    /// <exception cref="RefusalException">It cannot.</exception>
    public EndPoint Start()
    {
        var bound = Bind();
        var options = new KestrelServerOptions { AddServerHeader = false };
        options.Limits.MaxConcurrentConnections = settings.Viewers + OtherConnections;
        options.Limits.MaxRequestLineSize = 32 * 1024;
        options.Limits.MaxRequestBodySize = 4096;
        options.Limits.RequestHeadersTimeout = TimeSpan.FromSeconds(15);
        options.Limits.KeepAliveTimeout = TimeSpan.FromSeconds(30);
        options.Limits.MinResponseDataRate = new MinDataRate(bytesPerSecond: 240, StallTime);
        options.Listen(settings.Listen, listen =>
        {
            listen.Protocols = HttpProtocols.Http1;
            listen.Use(next => connection => AdmitAsync(connection, next));
        });
        var transport = new SocketTransportOptions
        {
            CreateBoundListenSocket = _ => bound,
            MaxWriteBufferSize = SendBufferBytes,
            MaxReadBufferSize = options.Limits.MaxRequestLineSize + options.Limits.MaxRequestHeadersTotalSize,
        };
        var silent = NullLoggerFactory.Instance;
        var pings = new Microsoft.AspNetCore.Builder.WebSocketOptions
        {
            KeepAliveInterval = TimeSpan.FromSeconds(45),
            KeepAliveTimeout = StallTime,
        };
        webSockets = new WebSocketMiddleware(AnswerOnLoopAsync, Options.Create(pings), silent);
        var sockets = new RationedTransport(
            new SocketTransportFactory(Options.Create(transport), silent),
            descriptors,
            () => loop.Post(() => log.Recurring("A browser is turned away: the web has its share of the open files")));
        server = new KestrelServer(Options.Create(options), sockets, silent);

        // Off the loop, or Kestrel's own awaits would come back to it.
        Task.Run(() => server.StartAsync(this, CancellationToken.None)).GetAwaiter().GetResult();
        return bound.LocalEndPoint!;
    }

    public Task StopAsync() => Task.Run(async () =>
    {
        using var patience = new CancellationTokenSource(LingerTime);
        await server!.StopAsync(patience.Token);
    });

    /// <summary>Frees the port at once, and stops when the last caller has gone.</summary>
    public void Retire()
    {
        socket!.Dispose();
        _ = Task.Run(() => server!.StopAsync(CancellationToken.None));
    }

    // Disposing of Kestrel would wait for requests, which the stopped loop can no longer answer.
    public void Dispose() => socket?.Dispose();

    HttpContext IHttpApplication<HttpContext>.CreateContext(IFeatureCollection features) => new DefaultHttpContext(features);

    Task IHttpApplication<HttpContext>.ProcessRequestAsync(HttpContext context) => webSockets!.Invoke(context);

    void IHttpApplication<HttpContext>.DisposeContext(HttpContext context, Exception? exception)
    {
    }

    private Socket Bind()
    {
        try
        {
            socket = new Socket(settings.Listen.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.SendBufferSize = SendBufferBytes;
            if (settings.Listen.Address.Equals(IPAddress.IPv6Any))
            {
                socket.DualMode = true;
            }

            socket.Bind(settings.Listen);
            socket.Listen();
            return socket;
        }
        catch (SocketException fault)
        {
            socket?.Dispose();
            var remedy = TelnetServer.Remedy(fault, "under [web]");
            throw new RefusalException($"The web page cannot listen on {settings.Listen}: {fault.Message}. {remedy}".TrimEnd());
        }
    }

    private Task AnswerOnLoopAsync(HttpContext context) => loop.RunAsync(() => answer(context)).Unwrap();

    // An address may have its share of terminals, as many streams, and as many connections again for all else.
    private async Task AdmitAsync(ConnectionContext connection, ConnectionDelegate next)
    {
        var address = ((IPEndPoint)connection.RemoteEndPoint!).Address;
        var most = inForce().IsProxy(address) ? int.MaxValue : 3 * node.Limits.SessionsPerAddress;
        using var place = connections.TryEnter(address, most);
        await (place is null ? Task.CompletedTask : next(connection));
    }
}
