using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Network.Routing;

/// <summary>Tells old-style neighbours about this node and the whole map, in PC19, PC16, PC17, PC21 and PC50.</summary>
internal sealed class OldStyleAdvertiser : ILinkObserver, IRouteObserver
{
    // Old programs have short line buffers; DXSpider splits at about 180 characters.
    private const int UsersPerSentence = 12;
    private static readonly TimeSpan CountInterval = TimeSpan.FromHours(1);

    // A link joins these at its introduction, a step before it is up, so that it misses no change.
    private readonly HashSet<Link> listeners = [];
    private readonly string ownCall;
    private readonly RouteTable table;
    private readonly Presence presence;
    private readonly Flooder flooder;
    private readonly Atlas atlas;
    private readonly LoopTimer count;

    public OldStyleAdvertiser(string ownCall, RouteTable table, Presence presence, Flooder flooder, Atlas atlas, EventLoop loop)
    {
        (this.ownCall, this.table, this.presence, this.flooder, this.atlas) = (ownCall, table, presence, flooder, atlas);
        count = loop.CreateTimer(SendCount);
    }

    void ILinkObserver.OnDown(Link link) => listeners.Remove(link);

    void IRouteObserver.OnOwnUsersChanged(IReadOnlyList<RouteEntry> come, IReadOnlyList<RouteEntry> gone) =>
        TellOfSelf(listeners, Changes(ownCall, come, gone.Select(user => user.Call)));

    void IRouteObserver.OnAppeared(RemoteNode node) => Tell(listeners, node, node.FirstHop!, Description(node));

    void IRouteObserver.OnVanished(RemoteNode node, Link way) =>
        Tell(listeners, node, way, [Sentence.Flooded(21, node.Call, "Gone")]);

    void IRouteObserver.OnUsersChanged(RemoteNode node, IReadOnlyList<string> come, IReadOnlyList<string> gone) =>
        Tell(listeners, node, node.FirstHop!, Changes(node.Call, Entries(node, come), gone));

    private static IEnumerable<RouteEntry> Entries(RemoteNode node, IEnumerable<string> users) =>
        users.Select(call => new RouteEntry(call, IsNode: false, node.Users[call]));

    // DXSpider skips a node whose version is under 5000.
    private static IEnumerable<Sentence> Description(string call, string version, IEnumerable<RouteEntry> users) =>
        Changes(call, users, []).Prepend(Sentence.Flooded(19, 1, call, 0, version.Length > 0 ? version : "5000"));

    private static IEnumerable<Sentence> Description(RemoteNode node) =>
        Description(node.Call, node.Version, Entries(node, node.Users.Keys));

    private static IEnumerable<Sentence> Changes(string node, IEnumerable<RouteEntry> come, IEnumerable<string> gone) =>
        come.Chunk(UsersPerSentence)
            .Select(users => Sentence.Flooded(16, [node, .. users.Select(user => $"{user.Call} - {(user.IsHere ? 1 : 0)}")]))
            .Concat(gone.Select(user => Sentence.Flooded(17, user, node)));

    void ILinkObserver.OnIntroducing(Link link)
    {
        if (link.SpeaksPc9x)
        {
            return;
        }

        TellOfSelf([link], Description(ownCall, RouteEntry.OwnVersion, presence.Users()));
        foreach (var node in table.Visible)
        {
            Tell([link], node, node.FirstHop!, Description(node));
        }

        listeners.Add(link);
        if (!count.IsRunning)
        {
            count.Start(CountInterval);
        }
    }

    private void SendCount()
    {
        TellOfSelf(listeners, [Sentence.Flooded(50, ownCall, presence.Users().Count)]);
        if (listeners.Count > 0)
        {
            count.Start(CountInterval);
        }
    }

    // No filter applies: a link on which this node does not exist is of no use.
    private void TellOfSelf(IEnumerable<Link> links, IEnumerable<Sentence> sentences) =>
        Send(links, new Broadcast(FilterKind.Route, null, null) { CrossesIsolation = true }, sentences);

    private void Tell(IEnumerable<Link> links, RemoteNode node, Link way, IEnumerable<Sentence> sentences)
    {
        if (!way.IsIsolated && node.HopsLeft > 0)
        {
            var broadcast = new Broadcast(FilterKind.Route, new RouteSubject(atlas, node.Call, way.Call), way);
            Send(links.Where(link => link != way && link.Call != node.Call && link != node.Sponsor), broadcast, sentences);
        }
    }

    private void Send(IEnumerable<Link> links, Broadcast broadcast, IEnumerable<Sentence> sentences)
    {
        foreach (var link in links)
        {
            foreach (var sentence in sentences)
            {
                flooder.Offer(link, broadcast, sentence);
            }
        }
    }
}
