using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>The node's state in one line, for the greeting and show/cluster.</summary>
internal sealed class Census(Roster roster, Database database, EventLoop loop)
{
    private readonly TimeSpan started = loop.Now;

    public string? StorageTrouble => database.Trouble;

    public string Summary() =>
        $"Nodes: 0/1 Users [Loc/Clr]: {roster.UserCount}/{roster.UserCount} Max: {roster.MostUsers}/{roster.MostUsers}"
        + $" - Uptime: {ClusterTime.Duration(loop.Now - started)}";
}
