using System.Net.Sockets;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Sockets;
using DxNode.Appliance.Tty;
using DxNode.Engine;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Console;

/// <summary>
/// Serves <c>dxnode console</c>. A screen, a pipe and a script each have a socket, so a client sends only what is typed.
/// </summary>
internal sealed class ConsoleServer(ClusterNode node, Editors editors, EventLoop loop, Log log)
    : IModule<Configuration>, IDisposable
{
    private readonly Acceptor acceptor = new(loop, log);

    public Task StartAsync()
    {
        Listen(ConsoleSocket.Screen, EditAsync);
        Listen(ConsoleSocket.Terminal, caller => CarryAsync(caller, Medium.Console));
        Listen(ConsoleSocket.Batch, caller => CarryAsync(caller, Medium.Batch));
        return Task.CompletedTask;
    }

    public Task StopAsync() => acceptor.StopAsync();

    public void Dispose() => acceptor.Dispose();

    private Peer Sysop(Medium medium) => new(medium, "console") { Call = node.Settings.Sysop };

    private Task CarryAsync(Socket caller, Medium medium) =>
        new SocketTransport(caller, loop, transport => node.Accept(Sysop(medium), transport)).Ended;

    private async Task EditAsync(Socket caller)
    {
        await using var line = new SocketLine(caller);
        try
        {
            await editors.ServeAsync(Sysop(Medium.Console), columns: 80, colour: true, (editor, connect) =>
                new LineTransport(line, editor, loop).RunAsync(connect, CancellationToken.None));
        }
        catch (IOException)
        {
            // The client has gone without a bye.
        }
    }

    private void Listen(string name, Func<Socket, Task> serve)
    {
        var (socket, path) = (ConsoleSocket.Create(), node.Settings.DataFile(name));
        try
        {
            ConsoleSocket.Bind(socket, path);
            acceptor.Listen(socket, serve);
        }
        catch (Exception fault) when (fault is SocketException or IOException or UnauthorizedAccessException)
        {
            socket.Dispose();
            ListenAtSpare(path, serve, fault);
        }
    }

    private void ListenAtSpare(string path, Func<Socket, Task> serve, Exception cause)
    {
        var socket = ConsoleSocket.Create();
        try
        {
            socket.Bind(ConsoleSocket.Spare(path));
            uint[] admitted = [0, Posix.CurrentUser()];
            acceptor.Listen(socket, caller => admitted.Contains(ConsoleSocket.UserAtOtherEnd(caller)) ? serve(caller) : null);
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw new RefusalException($"The console's socket {path} cannot be made: {cause.Message}");
        }
    }
}
