using System.Net;
using DxNode.Appliance.Sockets;
using Microsoft.AspNetCore.Connections;

namespace DxNode.Appliance.Web.Http;

/// <summary>
/// Closes a caller for whom there is no descriptor before the next is accepted. Kestrel applies its own limits later, on the
/// thread pool, by when a burst has opened any number; and it does not count a WebSocket.
/// </summary>
internal sealed class RationedTransport(IConnectionListenerFactory sockets, Descriptors descriptors, Action turnedAway)
    : IConnectionListenerFactory
{
    public async ValueTask<IConnectionListener> BindAsync(EndPoint endpoint, CancellationToken cancellationToken = default) =>
        new Gate(await sockets.BindAsync(endpoint, cancellationToken), descriptors, turnedAway);

    private sealed class Gate(IConnectionListener listener, Descriptors descriptors, Action turnedAway) : IConnectionListener
    {
        public EndPoint EndPoint => listener.EndPoint;

        public async ValueTask<ConnectionContext?> AcceptAsync(CancellationToken cancellationToken = default)
        {
            while (await listener.AcceptAsync(cancellationToken) is { } caller)
            {
                if (descriptors.TryTakeForWeb() is { } giveBack)
                {
                    caller.ConnectionClosed.Register(giveBack);
                    return caller;
                }

                caller.Abort();
                await caller.DisposeAsync();
                turnedAway();
            }

            return null;
        }

        public ValueTask UnbindAsync(CancellationToken cancellationToken = default) => listener.UnbindAsync(cancellationToken);

        public ValueTask DisposeAsync() => listener.DisposeAsync();
    }
}
