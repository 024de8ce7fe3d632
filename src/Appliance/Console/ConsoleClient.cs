using System.Net.Sockets;
using System.Text;
using DxNode.Appliance.Hosting;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Appliance.Console;

/// <summary><c>dxnode console</c>: the sysop's end of the Unix socket.</summary>
internal static class ConsoleClient
{
    /// <exception cref="RefusalException">There is no node, or a command failed.</exception>
    public static void Run(string directory, IReadOnlyList<string> commands, TextWriter output)
    {
        try
        {
            if (commands.Count == 0)
            {
                Converse(directory, output);
            }

            foreach (var command in commands)
            {
                RunOne(directory, command, output);
            }
        }
        catch (IOException fault)
        {
            throw new RefusalException($"The console's connection broke: {fault.Message}");
        }
    }

    private static void Converse(string directory, TextWriter output)
    {
        if (RawTerminal.IsAvailable)
        {
            using var node = Connect(directory, ConsoleSocket.Screen);
            ScreenClient.Run(node);
            return;
        }

        using var stream = Connect(directory, ConsoleSocket.Terminal);
        new Thread(() => SendTyping(stream)) { IsBackground = true }.Start();
        using var reader = new StreamReader(stream);
        while (reader.ReadLine() is { } line)
        {
            output.WriteLine(line);
        }
    }

    private static void SendTyping(NetworkStream stream)
    {
        try
        {
            using var keyboard = new StreamReader(new FileStream(new(0, ownsHandle: false), FileAccess.Read, bufferSize: 0));
            while (keyboard.ReadLine() is { } line)
            {
                stream.Write(Encoding.UTF8.GetBytes(line + "\n"));
            }

            stream.Socket.Shutdown(SocketShutdown.Send);
        }
        catch (Exception fault) when (fault is IOException or SocketException or ObjectDisposedException)
        {
            // The node has hung up, which the reader sees too.
        }
    }

    // A connection for each command marks where its reply ends.
    private static void RunOne(string directory, string command, TextWriter output)
    {
        using var stream = Connect(directory, ConsoleSocket.Batch);
        stream.Write(Encoding.UTF8.GetBytes(command + "\n"));
        stream.Socket.Shutdown(SocketShutdown.Send);
        using var reader = new StreamReader(stream);
        var failure = new List<string>();
        while (reader.ReadLine() is { } line)
        {
            if (line is [UserSession.FailureMark, .. var reason])
            {
                failure.Add(reason);
            }
            else
            {
                output.WriteLine(line);
            }
        }

        if (failure.Count > 0)
        {
            throw new RefusalException(string.Join('\n', failure));
        }
    }

    private static void Reach(Socket socket, string directory, string path)
    {
        try
        {
            ConsoleSocket.Reach(path, socket.Connect);
        }
        catch (SocketException fault) when (fault.SocketErrorCode != SocketError.AccessDenied)
        {
            socket.Connect(ConsoleSocket.Spare(path));

            // Anyone could have taken that name, and a password may be about to be typed.
            var (node, own) = (ConsoleSocket.UserAtOtherEnd(socket), Posix.CurrentUser());
            if (node != own && (own != 0 || node != Posix.Status(directory)?.User))
            {
                throw new UnauthorizedAccessException();
            }
        }
    }

    private static NetworkStream Connect(string directory, string name)
    {
        var socket = ConsoleSocket.Create();
        try
        {
            Reach(socket, directory, Path.Combine(directory, name));
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch (Exception fault) when (fault is SocketException or IOException or UnauthorizedAccessException)
        {
            socket.Dispose();
            var isDenied = fault is SocketException { SocketErrorCode: SocketError.AccessDenied } or UnauthorizedAccessException;
            throw new RefusalException(isDenied
                ? $"The node on {directory} belongs to another user. Run the console as that user or as root."
                : $"No node is running on {directory}. Start one with dxnode run, or name its directory with --data.");
        }
    }
}
