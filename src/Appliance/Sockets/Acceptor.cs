using System.Net.Sockets;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Sockets;

/// <summary>Accepts callers on listening sockets, and keeps track of them until they are gone.</summary>
internal sealed class Acceptor(EventLoop loop, Log log) : IDisposable
{
    private readonly List<Socket> listeners = [];
    private readonly HashSet<Task> sessions = [];

    /// <param name="listener">A bound socket, which the acceptor now owns.</param>
    /// <param name="serve">Returns the caller's transport, or null if it has turned the caller away.</param>
    public void Listen(Socket listener, Func<Socket, SocketTransport?> serve) => Listen(listener, caller => serve(caller)?.Ended);

    /// <param name="serve">Returns a task that lasts as long as the caller stays.</param>
    public void Listen(Socket listener, Func<Socket, Task?> serve)
    {
        listener.Listen(1024);
        listeners.Add(listener);
        loop.Spawn(() => AcceptAsync(listener, serve));
    }

    /// <summary>Takes no more callers on a socket. Those who came by it stay.</summary>
    public void Close(Socket listener)
    {
        listeners.Remove(listener);
        listener.Dispose();
    }

    public Task StopAsync()
    {
        Dispose();
        return Task.WhenAll(sessions);
    }

    public void Dispose()
    {
        listeners.ForEach(listener => listener.Dispose());
        listeners.Clear();
    }

    private async Task AcceptAsync(Socket listener, Func<Socket, Task?> serve)
    {
        while (listeners.Contains(listener))
        {
            Socket? socket = null;
            try
            {
                socket = await listener.AcceptAsync();
                if (listeners.Contains(listener) && serve(socket) is { } session)
                {
                    socket = null;
                    _ = TrackAsync(session);
                }

                await Task.Yield();
            }
            catch (SocketException fault) when (socket is null && listeners.Contains(listener))
            {
                // Out of descriptors, most likely. Trying again at once would spin.
                log.Recurring($"A caller cannot be accepted: {fault.Message}");
                await loop.Delay(TimeSpan.FromSeconds(1));
            }
            catch (Exception fault) when (fault is SocketException or ObjectDisposedException)
            {
                // The caller has already gone, or the listener is closed.
            }
            catch (Exception fault) when (socket is not null)
            {
                log.Error($"A caller is turned away by a fault in the node: {fault}");
            }
            finally
            {
                socket?.Dispose();
            }
        }
    }

    private async Task TrackAsync(Task session)
    {
        sessions.Add(session);
        await session;
        sessions.Remove(session);
    }
}
