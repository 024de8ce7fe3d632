using DxNode.Engine.Network.Links;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Network.Routing;

/// <summary>
/// The map of the network: nodes, the links between them, and their users. A node that is cut off stays on the map,
/// unseen, until it expires; the handshake carries no map, so it would otherwise take hours to return.
/// </summary>
internal sealed class RouteTable : ILinkObserver
{
    // Each change of the map walks all its links, on the loop.
    private const int JoinsPerNode = 10;

    // Three of DXSpider's longest keep-alive periods.
    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(3);
    private static readonly TimeSpan SweepInterval = TimeSpan.FromMinutes(10);

    private readonly Dictionary<string, RemoteNode> nodes = [];
    private readonly Neighbours neighbours;
    private readonly NodeSettings settings;
    private readonly EventLoop loop;
    private readonly LoopTimer sweep;
    private int userCount;
    private int joinCount;
    private bool mapChanged;

    public RouteTable(Neighbours neighbours, NodeSettings settings, EventLoop loop)
    {
        (this.neighbours, this.settings, this.loop) = (neighbours, settings, loop);
        sweep = loop.CreateTimer(Sweep);
    }

    public List<IRouteObserver> Observers { get; } = [];

    /// <summary>The nodes that can be reached.</summary>
    public IEnumerable<RemoteNode> Visible => nodes.Values.Where(node => node.FirstHop is not null);

    /// <summary>All its links are slow, so this node is not sent the map.</summary>
    public bool IsLeaf => neighbours.Up.All(link => link.IsSlow || link.IsIsolated);

    /// <summary>The link that a leaf uses for whatever it does not know.</summary>
    public Link? Upstream => IsLeaf ? neighbours.Up.FirstOrDefault(link => !link.IsIsolated && MayLeadOn(link)) : null;

    /// <summary>False for a neighbour that has said that this node is its only link.</summary>
    public bool MayLeadOn(Link link) => Find(link.Call) is not { HasListed: true, Adjacent.Count: 0 };

    public RemoteNode? Find(string call) => nodes.GetValueOrDefault(call);

    public RemoteNode? FindVisible(string call) => Find(call) is { FirstHop: not null } node ? node : null;

    public IEnumerable<RemoteNode> NodesOf(string user) => Visible.Where(node => node.Users.ContainsKey(user));

    /// <returns>Null for this node's own call, and when the table is full.</returns>
    public RemoteNode? Add(string call)
    {
        if (Find(call) is null && call != settings.Call
            && (nodes.Count < settings.Limits.NetworkNodes || neighbours.Find(call) is not null))
        {
            nodes[call] = new RemoteNode(call) { LastHeard = loop.Now };
            if (!sweep.IsRunning)
            {
                sweep.Start(SweepInterval);
            }
        }

        return Find(call);
    }

    /// <summary>Notes a sign of life from a node, or about it.</summary>
    public void Heard(RemoteNode node, Link link)
    {
        mapChanged |= node.Distance == 0 && node.FirstHop != link;
        (node.LastHeard, node.HeardOn, node.IsUnconfirmed) = (loop.Now, link, false);
    }

    /// <returns>False if the table had no room for the link.</returns>
    public bool Join(RemoteNode one, RemoteNode other)
    {
        if (one == other || one.Adjacent.Contains(other))
        {
            return true;
        }

        if (joinCount >= settings.Limits.NetworkNodes * JoinsPerNode)
        {
            return false;
        }

        one.Adjacent.Add(other);
        other.Adjacent.Add(one);
        (joinCount, mapChanged) = (joinCount + 1, true);
        return true;
    }

    /// <summary>
    /// Notes that a node has lost its link to another, which is not seen again until there is a new sign of it.
    /// </summary>
    public void Part(RemoteNode reporter, RemoteNode lost)
    {
        joinCount -= reporter.Adjacent.Remove(lost) ? 1 : 0;
        lost.Adjacent.Remove(reporter);
        (lost.HeardOn, mapChanged) = (null, true);
    }

    /// <returns>False if the table had no room for some.</returns>
    public bool ChangeUsers(RemoteNode node, IEnumerable<(string Call, bool IsHere)> present, IEnumerable<string> absent)
    {
        List<string> gone = [.. absent.ToList().Where(node.Users.Remove)];
        userCount -= gone.Count;
        var (come, allFit) = (new List<string>(), true);
        foreach (var (call, isHere) in present)
        {
            var isNew = !node.Users.ContainsKey(call);
            if (isNew && userCount + come.Count >= settings.Limits.NetworkUsers)
            {
                allFit = false;
                continue;
            }

            node.Users[call] = isHere;
            come.AddRange(isNew ? [call] : []);
        }

        userCount += come.Count;
        if (node.FirstHop is not null && come.Count + gone.Count > 0)
        {
            Observers.ForEach(observer => observer.OnUsersChanged(node, come, gone));
        }

        return allFit;
    }

    public void Remove(RemoteNode node)
    {
        nodes.Remove(node.Call);
        userCount -= node.Users.Count;
        joinCount -= node.Adjacent.Count;
        foreach (var other in node.Adjacent)
        {
            other.Adjacent.Remove(node);
        }

        mapChanged = true;
        if (node.FirstHop is { } way)
        {
            node.FirstHop = null;
            Observers.ForEach(observer => observer.OnVanished(node, way));
        }
    }

    /// <summary>
    /// Works out the routes again if the map has changed. Call it after each sentence that may have changed it.
    /// </summary>
    public void Settle()
    {
        if (!mapChanged)
        {
            return;
        }

        mapChanged = false;
        var routes = new Dictionary<RemoteNode, (Link FirstHop, int Distance)>();
        Spread(routes, neighbours.Up.Select(link => (nodes[link.Call], link)), distance: 1);

        // One that the map used to reach is now cut off, whatever we once heard from it.
        foreach (var node in nodes.Values.Where(node => node.Distance > 0 && !routes.ContainsKey(node)))
        {
            node.HeardOn = null;
        }

        Spread(
            routes,
            [.. nodes.Values.Where(node => node.HeardOn is { IsUp: true }).Select(node => (node, node.HeardOn!))],
            distance: 0);
        foreach (var node in nodes.Values)
        {
            var before = node.FirstHop;
            (node.FirstHop, node.Distance) = routes.GetValueOrDefault(node);
            if (before is null && node.FirstHop is not null)
            {
                Observers.ForEach(observer => observer.OnAppeared(node));
            }
            else if (before is not null && node.FirstHop is null)
            {
                (node.IsUnconfirmed, node.HasListed, node.ReportedLinks) = (true, false, null);
                Observers.ForEach(observer => observer.OnVanished(node, before));
            }
        }
    }

    // Breadth first, so each node gets its shortest route.
    private static void Spread(
        Dictionary<RemoteNode, (Link FirstHop, int Distance)> routes,
        IEnumerable<(RemoteNode Node, Link Link)> starts,
        int distance)
    {
        var frontier = new Queue<RemoteNode>();
        foreach (var (start, _) in starts.Where(start => routes.TryAdd(start.Node, (start.Link, distance))))
        {
            frontier.Enqueue(start);
        }

        while (frontier.TryDequeue(out var node))
        {
            var (firstHop, far) = routes[node];

            // An old-style link leads only to what it has told us of, whatever the pc9x network says of that neighbour.
            var onward = node.Adjacent.Where(next => firstHop.SpeaksPc9x || next.Sponsor == firstHop);
            foreach (var next in onward.Where(next => routes.TryAdd(next, (firstHop, far == 0 ? 0 : far + 1))))
            {
                frontier.Enqueue(next);
            }
        }
    }

    void ILinkObserver.OnUp(Link link)
    {
        var node = Add(link.Call)!;
        (node.SpeaksPc9x, node.Sponsor) = (link.SpeaksPc9x, link.SpeaksPc9x ? null : link);
        node.Version = link.Version.Length > 0 ? link.Version : node.Version;
        mapChanged = true;
        Settle();
    }

    void ILinkObserver.OnDown(Link link)
    {
        foreach (var node in nodes.Values.Where(node => node.Sponsor == link).ToList())
        {
            Remove(node);
        }

        mapChanged = true;
        Settle();
    }

    private void Sweep()
    {
        // A neighbour and what it sponsors last as long as their link, which pings watch.
        var silent = nodes.Values.Where(
            node => loop.Now - node.LastHeard > Lifetime && node.Sponsor is null && neighbours.Find(node.Call) is null);
        silent.ToList().ForEach(Remove);
        Settle();
        if (nodes.Count > 0)
        {
            sweep.Start(SweepInterval);
        }
    }
}
