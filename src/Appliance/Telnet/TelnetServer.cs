using System.Net;
using System.Net.Sockets;
using System.Text;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Sockets;
using DxNode.Engine;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Telnet;

/// <summary>The telnet listeners, and the limits on how many may call.</summary>
internal sealed class TelnetServer(IReadOnlyList<TelnetSettings> initial, ClusterNode node, EventLoop loop, Log log)
    : IModule<Configuration>, IDisposable
{
    private readonly Acceptor acceptor = new(loop, log);
    private readonly List<Listener> listeners = [];

    /// <summary>The web page's terminals count here too.</summary>
    public SessionQuota Quota { get; } =
        new(node.Settings.Limits) { HasKnownCalls = () => node.Access.Accounts.All.Any(account => account.IsKnown) };

    /// <summary>Where the address was given, for the advice when its port is taken.</summary>
    public string Setting { get; init; } = "under [[telnet]]";

    public Descriptors Descriptors { get; } = new();

    public Task StartAsync() => ConfigureAsync(initial, node.Settings.Limits);

    public Task ApplyAsync(Configuration before, Configuration after) => ConfigureAsync(after.Telnet, after.Node.Limits);

    public Task StopAsync() => acceptor.StopAsync();

    public void Dispose() => acceptor.Dispose();

    public static string Remedy(SocketException fault, string setting) => fault.SocketErrorCode switch
    {
        SocketError.AddressAlreadyInUse => $"Stop the program that has the port, or choose another {setting}.",
        SocketError.AccessDenied => "Choose a port above 1023.",
        SocketError.AddressNotAvailable => "This machine does not have that address.",
        _ => "",
    };

    // Sessions outlive the listener that they came by.
    private Task ConfigureAsync(IReadOnlyList<TelnetSettings> wanted, Limits limits)
    {
        Descriptors.SetLimit(OpenFiles.RaiseLimit());
        var room = Descriptors.Room;
        Quota.Limits = limits with { TelnetSessions = Math.Min(room, limits.TelnetSessions) };
        if (room < limits.TelnetSessions && wanted.Count > 0)
        {
            log.Warning($"The system's limit on open files leaves room for {room} telnet sessions; see ulimit -Hn");
        }

        var (unwanted, missing) = (listeners.ToList(), new List<TelnetSettings>());
        foreach (var settings in wanted)
        {
            var place = (settings.Listen, TelnetSocket.IsDualStack(settings.Listen, wanted));
            if (unwanted.Find(listener => listener.Place.Equals(place)) is { } kept)
            {
                kept.Settings = settings;
                kept.Pacer?.Settings = settings.Air ?? kept.Pacer.Settings;
                unwanted.Remove(kept);
            }
            else
            {
                missing.Add(settings);
            }
        }

        // Only what is in the way goes first, since a new listener may yet be refused.
        unwanted.FindAll(old => missing.Exists(next => next.Listen.Port == old.Settings.Listen.Port)).ForEach(Close);
        missing.ForEach(settings => Open(settings, wanted));
        unwanted.ForEach(Close);
        return Task.CompletedTask;
    }

    private void Open(TelnetSettings settings, IReadOnlyList<TelnetSettings> all)
    {
        Socket? socket = null;
        try
        {
            socket = TelnetSocket.Bind(settings.Listen, all);
            var listener = new Listener(socket, (settings.Listen, TelnetSocket.IsDualStack(settings.Listen, all)), settings);
            acceptor.Listen(socket, caller => Serve(caller, listener));
            listeners.Add(listener);
            log.Info($"Telnet listens on {socket.LocalEndPoint}");
        }
        catch (SocketException fault)
        {
            socket?.Dispose();

            // An optional one is for IPv6, which the machine may lack.
            if (!settings.IsOptional)
            {
                throw new RefusalException(
                    $"Telnet cannot listen on {settings.Listen}: {fault.Message}. {Remedy(fault, Setting)}".TrimEnd());
            }
        }
    }

    private void Close(Listener listener)
    {
        if (listeners.Remove(listener))
        {
            log.Info($"Telnet no longer takes calls on {listener.Socket.LocalEndPoint}");
            acceptor.Close(listener.Socket);
        }
    }

    private SocketTransport? Serve(Socket socket, Listener listener)
    {
        var (address, settings) = (TelnetSocket.RemoteAddress(socket), listener.Settings);

        // A packet node relays for many, as a program on this machine does.
        var counted = settings.Air is null ? address : IPAddress.Loopback;
        var refusal = settings.Air?.Serves(address) == false ? "this port is only for the packet node that the sysop has named"
            : settings.IsSysopPort ? null
            : Quota.Refusal(counted);
        var full = settings.IsSysopPort ? null : Quota.RefusalOfStrangers;
        var giveBack = refusal is not null ? null
            : full is not null ? Descriptors.TryTakeForReserve()
            : Descriptors.TryTakeForTelnet(settings.IsSysopPort);
        if (giveBack is null)
        {
            refusal ??= $"this node is at its limit of {Descriptors.Room} connections";
            log.Recurring($"A caller from {address} is turned away: {refusal}");
            socket.Send(Encoding.ASCII.GetBytes($"Sorry, {refusal}\r\n"), SocketFlags.None, out _);
            return null;
        }

        var ended = Task.CompletedTask;
        try
        {
            var pacer = settings.Air is { } air ? listener.Pacer ??= new AirPacer(air, loop) : null;
            var path = pacer is null ? default : new PathTraits(pacer.Settings.Baud, IsPublicAir: true);
            var transport = TelnetSocket.Carry(socket, loop, (peer, carrier) => node.Accept(
                peer with { IsSysopPort = settings.IsSysopPort, Path = path, EntryPort = pacer, RefusalOfStrangers = full },
                carrier));
            transport.AskForTurn = pacer is null ? null : pacer.Offer;
            _ = Quota.HoldAsync(counted, ended = transport.Ended, transport.Connection);
            return transport;
        }
        finally
        {
            ended.ContinueWith(_ => giveBack(), TaskContinuationOptions.ExecuteSynchronously);
        }
    }

    private sealed class Listener(Socket socket, (IPEndPoint Address, bool IsDualStack) place, TelnetSettings settings)
    {
        public Socket Socket => socket;

        public (IPEndPoint Address, bool IsDualStack) Place => place;

        public TelnetSettings Settings { get; set; } = settings;

        public AirPacer? Pacer { get; set; }
    }
}
