using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;

namespace DxNode.Engine.Network.Routing;

/// <summary>Follows the map of the network.</summary>
internal interface IRouteObserver
{
    void OnAppeared(RemoteNode node)
    {
    }

    /// <param name="way">The link that used to lead to it.</param>
    void OnVanished(RemoteNode node, Link way)
    {
    }

    /// <summary>Called for a node that can be reached.</summary>
    void OnUsersChanged(RemoteNode node, IReadOnlyList<string> come, IReadOnlyList<string> gone)
    {
    }

    /// <summary>The network is now to be told of these users of this node.</summary>
    void OnOwnUsersChanged(IReadOnlyList<RouteEntry> come, IReadOnlyList<RouteEntry> gone)
    {
    }
}
