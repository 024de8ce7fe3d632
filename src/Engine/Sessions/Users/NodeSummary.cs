using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>The node's state in one line, for the greeting and show/cluster.</summary>
internal sealed class NodeSummary(Roster roster, INetworkView network, Database database, EventLoop loop)
{
    private readonly TimeSpan started = loop.Now;
    private int mostUsers;

    public string? StorageTrouble => database.Trouble;

    public string Summary()
    {
        var (links, nodes, remoteUsers) = network.Size;
        var users = roster.UserCount + remoteUsers;
        mostUsers = Math.Max(Math.Max(mostUsers, users), roster.MostUsers);
        return $"Nodes: {links}/{nodes} Users [Loc/Clr]: {roster.UserCount}/{users} Max: {roster.MostUsers}/{mostUsers}"
            + $" - Uptime: {ClusterTime.Duration(loop.Now - started)}";
    }
}
