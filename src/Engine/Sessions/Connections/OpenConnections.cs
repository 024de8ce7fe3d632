using DxNode.Engine.Logging;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Connections;

/// <summary>Every connection that is open, whether or not anyone has logged in on it.</summary>
internal sealed class OpenConnections(EventLoop loop, NodeSettings settings, Log log) : IModule<NodeSettings>
{
    private readonly HashSet<Connection> all = [];
    private ByteCounts carriedByClosed;

    public ByteCounts Carried => all.Aggregate(carriedByClosed, (sum, connection) => sum + connection.Carried);

    public Connection Open(Peer peer, ITransport transport)
    {
        var connection = new Connection(loop, peer, transport, settings.Limits);
        all.Add(connection);
        log.Trace(TraceClass.State, $"{peer.Medium} {peer.Label} is open");
        connection.Closed += reason =>
        {
            all.Remove(connection);
            carriedByClosed += connection.Carried;
            log.Trace(TraceClass.State, $"{peer.Medium} {peer.Label} is closed: {reason}");
        };
        return connection;
    }

    public Task ApplyAsync(NodeSettings before, NodeSettings after)
    {
        foreach (var connection in all)
        {
            connection.Outbox.Limits = after.Limits;
        }

        return Task.CompletedTask;
    }

    public void Close(Func<Peer, bool> isMeant, string reason) =>
        all.Where(connection => isMeant(connection.Peer)).ToList().ForEach(connection => connection.Close(reason));
}
