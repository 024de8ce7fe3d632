using System.Net.Sockets;
using System.Text;
using DxNode.Appliance.Console;
using DxNode.Appliance.Panel.Power;
using DxNode.Appliance.Telnet;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Offline;

/// <summary><c>dxnode offline</c>: gives telnet callers a text while the node is down, and leaves when that starts.</summary>
internal sealed class OfflineResponder(string directory, string call, IReadOnlyList<TelnetSettings> listeners)
{
    private const int MostCallers = 100;
    private const int LongestText = 8192;
    private static readonly TimeSpan CallTime = TimeSpan.FromSeconds(3);

    // DXSpider's name for the file, and CLX's.
    private static readonly string[] FileNames = ["offline", "clx_etxt"];

    private int callers;

    /// <summary>What a caller gets. The file is read each time, so that it can be written after the node has stopped.</summary>
    /// <exception cref="RefusalException">The file cannot be read.</exception>
    public static string? ReadText(string directory) =>
        FileNames.Select(name => Path.Combine(directory, name)).FirstOrDefault(Path.Exists) is { } path
            ? string.Join("\r\n", Columns.Cut(TextFile.Read(path).Text.TrimEnd(), LongestText).Split('\n').Select(UserText.Clean))
            : null;

    /// <exception cref="RefusalException">No port can be had.</exception>
    public void Run(TextWriter output)
    {
        using var portLock = new TelnetPortLock(directory);
        if (listeners.Count == 0 || !portLock.TryTake())
        {
            output.WriteLine(
                listeners.Count == 0 ? "There are no telnet ports to answer" : "The telnet ports are answered already");
            return;
        }

        var (path, sockets) = (Path.Combine(directory, TelnetPortLock.ResponderSocket), new List<Socket>());
        using var door = ConsoleSocket.Create();
        try
        {
            ConsoleSocket.Bind(door, path);
            door.Listen();
            sockets.AddRange(listeners.Select(listener => Listen(listener, output)).OfType<Socket>());
            output.WriteLine(sockets.Count > 0
                ? $"Callers on {string.Join(" and ", sockets.Select(open => open.LocalEndPoint))} are told that the node is down"
                : throw new RefusalException("None of the telnet ports can be had"));
            door.Accept().Dispose();
            File.Delete(path);
        }
        catch (Exception fault) when (fault is SocketException or IOException or UnauthorizedAccessException)
        {
            throw new RefusalException($"{path} cannot be made: {fault.Message}");
        }
        finally
        {
            sockets.ForEach(socket => socket.Dispose());
        }
    }

    private Socket? Listen(TelnetSettings listener, TextWriter output)
    {
        try
        {
            var socket = TelnetSocket.Bind(listener.Listen, listeners);
            socket.Listen();
            _ = AcceptAsync(socket);
            return socket;
        }
        catch (SocketException fault)
        {
            output.WriteLine($"{listener.Listen} cannot be had: {fault.Message}");
            return null;
        }
    }

    private async Task AcceptAsync(Socket listener)
    {
        while (!listener.SafeHandle.IsClosed)
        {
            try
            {
                _ = AnswerAsync(await listener.AcceptAsync());
            }
            catch (SocketException)
            {
                await Task.Delay(TimeSpan.FromSeconds(1));
            }
        }
    }

    // Programs send their call blind. Closing with that unread would reset the connection, and they could lose the text.
    private async Task AnswerAsync(Socket caller)
    {
        using var patience = new CancellationTokenSource(CallTime);
        try
        {
            var mayLinger = Interlocked.Increment(ref callers) <= MostCallers;
            await caller.SendAsync(Encoding.UTF8.GetBytes(Text() + "\r\n"), patience.Token);
            caller.Shutdown(SocketShutdown.Send);
            for (var unread = new byte[512]; mayLinger && await caller.ReceiveAsync(unread, patience.Token) > 0;)
            {
            }
        }
        catch (Exception fault) when (fault is SocketException or OperationCanceledException)
        {
            // The caller has gone, or has had its time.
        }
        finally
        {
            caller.Dispose();
            Interlocked.Decrement(ref callers);
        }
    }

    private string Text()
    {
        try
        {
            if (ReadText(directory) is [_, ..] text)
            {
                return text;
            }
        }
        catch (RefusalException)
        {
            // dxnode check names the fault.
        }

        return File.Exists(Path.Combine(directory, Recharge.MarkerName))
            ? $"{call} is down until its battery has been charged."
            : $"{call} is down at the moment. Please try again later.";
    }
}
