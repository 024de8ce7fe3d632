using System.Net.Sockets;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Sockets;
using DxNode.Engine;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Console;

/// <summary>
/// Serves <c>dxnode console</c>. A terminal and a script each have a socket, so a client says nothing but commands.
/// </summary>
internal sealed class ConsoleServer(ClusterNode node, EventLoop loop, Log log) : IService, IDisposable
{
    private readonly Acceptor acceptor = new(loop, log);

    public void Start()
    {
        Listen(ConsoleSocket.Terminal, Medium.Console);
        Listen(ConsoleSocket.Batch, Medium.Batch);
    }

    public Task StopAsync() => acceptor.StopAsync();

    public void Dispose() => acceptor.Dispose();

    private void Listen(string name, Medium medium)
    {
        var (socket, path) = (ConsoleSocket.Create(), node.Settings.DataFile(name));
        var peer = new Peer(medium, "console") { Call = node.Settings.Sysop };
        try
        {
            // This process holds the directory's lock, so a socket that is there was left by a power cut.
            File.Delete(path);
            ConsoleSocket.Reach(path, socket.Bind);

            // Nobody can connect before the socket listens, so the mode is set in time.
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
            acceptor.Listen(socket, caller => new SocketTransport(caller, loop, transport => node.Accept(peer, transport)));
        }
        catch (Exception fault) when (fault is SocketException or IOException or UnauthorizedAccessException)
        {
            socket.Dispose();
            throw new RefusalException($"The console's socket {path} cannot be made: {fault.Message}");
        }
    }
}
