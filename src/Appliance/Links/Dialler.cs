using System.Net;
using System.Net.Sockets;
using DxNode.Appliance.Radio;
using DxNode.Appliance.Sockets;
using DxNode.Appliance.Telnet;
using DxNode.Engine;
using DxNode.Engine.Connections;
using DxNode.Engine.Modules;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Links;

/// <summary>Places the calls that the engine names for its links and feeds.</summary>
internal sealed class Dialler(ClusterNode node, RadioService radio, EventLoop loop)
    : IDialler, IModule<Configuration>, IDisposable
{
    private static readonly TimeSpan LookUpTime = TimeSpan.FromSeconds(10);

    private readonly List<Task> transports = [];
    private readonly HashSet<ProgramTransport> programs = [];

    public Task StartAsync()
    {
        node.Network.Start(this);
        return Task.CompletedTask;
    }

    public Task StopAsync() => Task.WhenAll(transports);

    public void Dispose() => programs.ToList().ForEach(program => program.Dispose());

    public Task<Connection> DialAsync(DialTarget target, CancellationToken cancellation) => target switch
    {
        TelnetTarget telnet => ConnectAsync(telnet.Host, telnet.Port, cancellation),
        WampesTarget wampes => ConnectAsync(wampes.Host, wampes.Port, cancellation),
        Ax25Target ax25 =>
            radio.Dialler.ConnectAsync(radio.Dialler.CallDirect(PortName(ax25.Port), ax25.Call, ax25.Path), cancellation),
        NetRomTarget netRom => radio.Dialler.ConnectAsync(radio.Dialler.CallNetRom(netRom.Node), cancellation),
        ProgramTarget program => Task.FromResult(Launch(program)),
        _ => throw new ArgumentException($"{target} is the engine's to run.", nameof(target)),
    };

    public async Task<IReadOnlyList<IPAddress>> ResolveAsync(string host)
    {
        try
        {
            return await Dns.GetHostAddressesAsync(host).WaitAsync(LookUpTime, loop.Time);
        }
        catch (Exception fault) when (fault is SocketException or TimeoutException)
        {
            return [];
        }
    }

    // DXSpider's "connect agw 1" counts the ports.
    private string PortName(string port) => radio.Stack.FindPort(port)?.Name ?? port;

    private async Task<Connection> ConnectAsync(string host, int port, CancellationToken cancellation)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        try
        {
            await socket.ConnectAsync(host, port, cancellation);
            var transport = TelnetSocket.Carry(socket, loop, node.Open);
            Track(transport.Ended);
            return transport.Connection;
        }
        catch (Exception fault) when (fault is SocketException or OperationCanceledException)
        {
            socket.Dispose();
            cancellation.ThrowIfCancellationRequested();
            throw new RefusalException(SocketFault.OfLookUp(fault, host) ?? fault.Message.ToLowerInvariant());
        }
    }

    private Connection Launch(ProgramTarget target)
    {
        var program = new ProgramTransport(target, node.Settings.DataDirectory, loop, node.Open);
        programs.RemoveWhere(earlier => earlier.Ended.IsCompleted);
        programs.Add(program);
        Track(program.Ended);
        return program.Connection;
    }

    private void Track(Task ended)
    {
        transports.RemoveAll(earlier => earlier.IsCompleted);
        transports.Add(ended);
    }
}
