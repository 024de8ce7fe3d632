using DxNode.Engine.Network.Feeds;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Network.Routing;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network;

internal sealed class NetworkView(
    string ownCall, Roster roster, Neighbours neighbours, RouteTable table, IReadOnlyList<Feed> feeds) : INetworkView
{
    public (int Links, int Nodes, int RemoteUsers) Size =>
        (neighbours.Up.Count, table.Visible.Count() + 1, table.Visible.Sum(node => node.UserCount));

    public IEnumerable<Attendee> Attendees =>
    [
        .. neighbours.Up.Select(link => new Attendee(link.Call, $"NODE {Partner.Abbreviate(link.Type)}", link.Connection)
        {
            RoundTrip = link.Pinger.RoundTrip,
        }),
        .. feeds.Where(feed => feed.IsLoggedIn).Select(feed => new Attendee(feed.Name, "FEED", feed.Connection!)),
    ];

    public IEnumerable<string> NodesOf(string call) =>
        (roster.Find(call) is null ? [] : new[] { ownCall }).Concat(table.NodesOf(call).Select(node => node.Call));
}
