using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;

namespace DxNode.Ax25.NetRom;

/// <summary>The neighbours, and up to three routes to each destination.</summary>
public sealed class RoutingTable
{
    /// <summary>Further stations are not learnt as neighbours.</summary>
    public const int MaxNeighbours = 200;

    // Low enough that a neighbour which broadcasts half as often as we do stays advertised.
    private const int LeastAdvertisedObsolescence = 4;

    private readonly NetRomOptions options;
    private readonly Dictionary<Address, Destination> destinations = [];
    private readonly List<Neighbour> neighbours = [];

    internal RoutingTable(NetRomOptions options) => this.options = options;

    public IReadOnlyCollection<Destination> Destinations => destinations.Values;

    public IReadOnlyList<Neighbour> Neighbours => neighbours;

    /// <summary>Grows when a route comes, goes or changes its quality, and not when it is merely refreshed.</summary>
    public long Revision { get; private set; }

    public Destination? Find(Address call) => destinations.GetValueOrDefault(call);

    /// <summary>Finds a destination by its call or its alias, in either case.</summary>
    public Destination? Find(string name) => (Address.TryParse(name, out var call) ? Find(call) : null)
        ?? destinations.Values
            .Where(destination => name.Length > 0 && destination.Alias.Equals(name, StringComparison.OrdinalIgnoreCase))
            .MaxBy(BestQuality);

    public Neighbour? FindNeighbour(Port port, Address call) =>
        neighbours.Find(neighbour => neighbour.Port == port && neighbour.Call == call);

    /// <summary>Fixes a neighbour's path and quality.</summary>
    public Neighbour LockNeighbour(Port port, Address call, IReadOnlyList<Address> path, int quality)
    {
        var neighbour = FindNeighbour(port, call) ?? Add(new Neighbour(port, call, quality) { KnewEarlierRun = quality > 0 });
        (neighbour.Path, neighbour.Quality, neighbour.Locked) = (path, quality, true);
        return neighbour;
    }

    public void LockRoute(Address call, string alias, Neighbour neighbour, int quality) =>
        Set(call, alias, neighbour, quality, locked: true);

    internal Neighbour? LearnNeighbour(Port port, Address call, int quality) =>
        FindNeighbour(port, call) ?? (neighbours.Count < MaxNeighbours ? Add(new Neighbour(port, call, quality)) : null);

    internal void Learn(Neighbour sender, NodesBroadcast broadcast)
    {
        Offer(sender.Call, broadcast.Alias, sender, sender.Quality);
        foreach (var entry in broadcast.Entries.Where(entry => entry.Call != sender.Call))
        {
            // A route that leads back through us is no route.
            var quality = entry.BestNeighbour == options.Call ? 0 : (entry.Quality * sender.Quality + 128) / 256;
            Offer(entry.Call, entry.Alias, sender, quality);
        }
    }

    /// <summary>Remembers the way that a packet came, if there is no other way to answer it.</summary>
    internal void LearnWayBack(Address origin, Neighbour neighbour)
    {
        var routes = Find(origin)?.All ?? [];
        if (routes.TrueForAll(route => route.Quality == 0 || (route.Neighbour.Down && route.Neighbour != neighbour)))
        {
            Set(origin, "", neighbour, 0);
        }
    }

    /// <summary>Adds or refreshes a route. Null if there is no room for it.</summary>
    internal Route? Set(Address call, string alias, Neighbour neighbour, int quality, bool locked = false)
    {
        if (call == options.Call || (Find(call) ?? MakeRoom(call, locked ? int.MaxValue : quality)) is not { } destination)
        {
            return null;
        }

        if (alias.Length > 0 && alias != destination.Alias)
        {
            destination.Alias = alias;
            Revision++;
        }

        var route = destination.All.Find(known => known.Neighbour == neighbour);
        if (route is null)
        {
            if (destination.All.Count >= Destination.MaxRoutes)
            {
                var worst = destination.Routes.LastOrDefault(known => !known.Locked);
                if (worst is null || (worst.Quality >= quality && !worst.Neighbour.Down && !locked))
                {
                    return null;
                }

                destination.All.Remove(worst);
            }

            destination.All.Add(route = new Route(neighbour));
        }

        if (locked || !route.Locked)
        {
            Revision += route.Quality == quality ? 0 : 1;
            (route.Quality, route.Locked) = (quality, locked);
        }

        (route.Obsolescence, route.Doubted) = (Route.FreshObsolescence, null);
        return route;
    }

    internal void Forget(Port port)
    {
        Array.ForEach([.. destinations.Values], destination => Remove(destination, route => route.Neighbour.Port == port));
        neighbours.RemoveAll(neighbour => neighbour.Port == port);
    }

    /// <summary>One broadcast interval has passed.</summary>
    internal void Age()
    {
        foreach (var destination in destinations.Values.ToArray())
        {
            foreach (var route in destination.All)
            {
                route.Obsolescence -= route.Locked ? 0 : 1;
                route.Doubted = route.Locked ? null : route.Doubted;
            }

            Remove(destination, route => route.Obsolescence <= 0);
        }

        // A locked neighbour may never broadcast, so nothing else would have it tried again.
        neighbours.ForEach(neighbour => neighbour.Down &= !neighbour.Locked);
        var used = destinations.Values.SelectMany(destination => destination.All).Select(route => route.Neighbour).ToHashSet();
        neighbours.RemoveAll(neighbour => !neighbour.Locked && neighbour.Link is null && !used.Contains(neighbour));
    }

    internal IEnumerable<NodesEntry> Advertise(int leastQuality) =>
        from destination in destinations.Values
        let best = destination.All
            .Where(route => !route.Neighbour.Down && route.Obsolescence >= LeastAdvertisedObsolescence)
            .MaxBy(route => route.Quality)
        where best?.Quality >= Math.Max(1, leastQuality)
        select new NodesEntry(destination.Call, destination.Alias, best.Neighbour.Call, best.Quality);

    private static int BestQuality(Destination destination) =>
        destination.All.Max(route => route.Locked ? int.MaxValue : route.Quality);

    private Neighbour Add(Neighbour neighbour)
    {
        neighbours.Add(neighbour);
        return neighbour;
    }

    private void Offer(Address call, string alias, Neighbour neighbour, int quality)
    {
        if (quality >= Math.Max(1, options.MinQuality))
        {
            Set(call, alias, neighbour, quality);
        }
        else if (Find(call) is { } destination)
        {
            Remove(destination, route => route.Neighbour == neighbour && route is { Locked: false, Quality: > 0 });
        }
    }

    private Destination? MakeRoom(Address call, int quality)
    {
        if (destinations.Count >= options.MaxDestinations)
        {
            // The way back to a caller has no quality, but without it the caller could not be answered.
            var worst = destinations.Values.MinBy(BestQuality)!;
            if (BestQuality(worst) == int.MaxValue || (quality > 0 && BestQuality(worst) >= quality))
            {
                return null;
            }

            Remove(worst, _ => true);
        }

        return destinations[call] = new Destination(call);
    }

    private void Remove(Destination destination, Predicate<Route> match)
    {
        Revision += destination.All.RemoveAll(match);
        if (destination.All.Count == 0)
        {
            destinations.Remove(destination.Call);
        }
    }
}
