using System.Net.Sockets;
using System.Text;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Sockets;
using DxNode.Engine;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Telnet;

/// <summary>The telnet listeners, and the limits on how many may call.</summary>
internal sealed class TelnetServer(IReadOnlyList<TelnetSettings> listeners, ClusterNode node, EventLoop loop, Log log)
    : IService, IDisposable
{
    // For the database, the console, radio ports and calls out, which callers must not starve.
    private const int SpareDescriptors = 200;

    private readonly Acceptor acceptor = new(loop, log);

    /// <summary>The web page's terminals count here too.</summary>
    public SessionQuota Quota { get; private set; } = new(node.Settings.Limits);

    public void Start()
    {
        var limits = node.Settings.Limits;
        var room = Math.Max(1, (int)Math.Min(OpenFiles.RaiseLimit(), int.MaxValue) - SpareDescriptors);
        if (room < limits.TelnetSessions && listeners.Count > 0)
        {
            log.Warning($"The system's limit on open files leaves room for {room} telnet sessions; see ulimit -Hn");
            Quota = new SessionQuota(limits with { TelnetSessions = room });
        }

        foreach (var settings in listeners)
        {
            try
            {
                var socket = TelnetSocket.Bind(settings.Listen, listeners);
                acceptor.Listen(socket, caller => Serve(caller, settings));
                log.Info($"Telnet listens on {socket.LocalEndPoint}");
            }
            catch (SocketException) when (settings.IsOptional)
            {
                // The machine has no IPv6.
            }
            catch (SocketException fault)
            {
                throw new RefusalException(
                    $"Telnet cannot listen on {settings.Listen}: {fault.Message}. {Remedy(fault, "[[telnet]]")}".TrimEnd());
            }
        }
    }

    public Task StopAsync() => acceptor.StopAsync();

    public void Dispose() => acceptor.Dispose();

    public static string Remedy(SocketException fault, string table) => fault.SocketErrorCode switch
    {
        SocketError.AddressAlreadyInUse => $"Stop the program that has the port, or choose another under {table}.",
        SocketError.AccessDenied => "Choose a port above 1023.",
        SocketError.AddressNotAvailable => "This machine does not have that address.",
        _ => "",
    };

    private SocketTransport? Serve(Socket socket, TelnetSettings listener)
    {
        var address = TelnetSocket.RemoteAddress(socket);
        if (!listener.IsSysopPort && Quota.Refusal(address) is { } refusal)
        {
            log.Recurring($"A caller from {address} is turned away: {refusal}");
            socket.Send(Encoding.ASCII.GetBytes($"Sorry, {refusal}\r\n"), SocketFlags.None, out _);
            return null;
        }

        var transport = TelnetSocket.Carry(
            socket, loop, (peer, carrier) => node.Accept(peer with { IsSysopPort = listener.IsSysopPort }, carrier));
        _ = Quota.HoldAsync(address, transport.Ended);
        return transport;
    }
}
