using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Network.Routing;

/// <summary>
/// Tells the pc9x network about this node: its users, its neighbours, and the users of its old-style neighbours.
/// </summary>
internal sealed class Pc92Advertiser : ILinkObserver, IRouteObserver
{
    // So that a record stays well inside the 64 KiB that a line may have.
    private const int MostEntries = 3000;

    // Each record takes one of our stamps, of which there are a hundred a second, and goes to every node in the world.
    private const int OldStyleChangesPerMinute = 300;
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    // DXSpider's periods: a keep-alive within the hour, and the full list every few hours.
    private const int KeepAlivesPerList = 3;
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromMinutes(45);

    private readonly HashSet<Link> announced = [];
    private readonly RouteEntry self;
    private readonly Neighbours neighbours;
    private readonly RouteTable table;
    private readonly Presence presence;
    private readonly Pc9xGate gate;
    private readonly Random random;
    private readonly LoopTimer keepAlive;
    private readonly RateWindow<string> oldStyleChanges;
    private readonly LoopTimer catchUp;
    private int keepAlives;

    public Pc92Advertiser(
        string ownCall, Neighbours neighbours, RouteTable table, Presence presence, Pc9xGate gate, EventLoop loop, Random random)
    {
        self = new RouteEntry(ownCall, IsNode: true, Version: RouteEntry.OwnVersion);
        (this.neighbours, this.table, this.presence, this.gate, this.random) = (neighbours, table, presence, gate, random);
        keepAlive = loop.CreateTimer(OnKeepAliveDue);
        (oldStyleChanges, catchUp) = (new(loop, Minute), loop.CreateTimer(SendOldStyleLists));

        // Changes have been withheld meanwhile.
        loop.Clock.Trusted += SendLists;
    }

    private IEnumerable<Link> Advertised => neighbours.Up.Where(link => !link.IsIsolated);

    private static RouteEntry Entry(Link link) => new(link.Call, IsNode: true, IsOldStyle: !link.SpeaksPc9x);

    private static IEnumerable<RouteEntry> Entries(RemoteNode node, IEnumerable<string> users) =>
        users.Select(call => new RouteEntry(call, IsNode: false, node.Users.GetValueOrDefault(call, true)));

    void ILinkObserver.OnIntroducing(Link link)
    {
        if (link.SpeaksPc9x)
        {
            var users = presence.Users().Count;
            link.Send(gate.Create(92, "A", "", Entry(link)), hops: 99);
            link.Send(KeepAlive(Advertised.Union([link]).Count(), users), hops: 99);
        }
    }

    // The build number makes DXSpider take us for one of its own, and so send PC61.
    private Sentence KeepAlive(int links, int users) => gate.Create(92, "K", $"{self}:1", links, users);

    // The whole list, at once: the handshake has no users in it, and DXSpider's own list takes a quarter of an hour.
    void ILinkObserver.OnUp(Link link)
    {
        if (link.IsIsolated)
        {
            return;
        }

        announced.Add(link);
        SendLists();
        if (!keepAlive.IsRunning)
        {
            ScheduleKeepAlive();
        }
    }

    void ILinkObserver.OnDown(Link link)
    {
        if (announced.Remove(link))
        {
            Send("D", "", [Entry(link)]);
        }
    }

    void IRouteObserver.OnOwnUsersChanged(IReadOnlyList<RouteEntry> come, IReadOnlyList<RouteEntry> gone) =>
        SendChanges("", come, gone);

    void IRouteObserver.OnUsersChanged(RemoteNode node, IReadOnlyList<string> come, IReadOnlyList<string> gone)
    {
        if (node.Sponsor is not { } link || link.Call != node.Call || !announced.Contains(link))
        {
            return;
        }

        if (oldStyleChanges.TryAdd(link.Call, OldStyleChangesPerMinute))
        {
            SendChanges(Entry(link), [.. Entries(node, come)], [.. Entries(node, gone)]);
        }
        else if (!catchUp.IsRunning)
        {
            catchUp.Start(Minute);
        }
    }

    private void ScheduleKeepAlive() => keepAlive.Start(KeepAliveInterval * (1 + (random.NextDouble() / 3)));

    private void OnKeepAliveDue()
    {
        if (!Advertised.Any())
        {
            return;
        }

        ScheduleKeepAlive();
        if (++keepAlives % KeepAlivesPerList == 0)
        {
            SendLists();
            return;
        }

        var users = presence.Users().Count;
        gate.FloodRecord(KeepAlive(Advertised.Count(), users), null);
        SendOldStyleLists();
    }

    private void SendLists()
    {
        Send("C", self, [.. Advertised.Select(Entry), .. presence.Users()]);
        SendOldStyleLists();
    }

    // These also keep such a node alive on the map, as it cannot do so itself.
    private void SendOldStyleLists()
    {
        foreach (var link in Advertised.Where(link => !link.SpeaksPc9x))
        {
            var node = table.Find(link.Call)!;
            Send("C", Entry(link) with { Version = node.Version }, [.. Entries(node, node.Users.Keys)]);
        }
    }

    private void SendChanges(object subject, IReadOnlyList<RouteEntry> come, IReadOnlyList<RouteEntry> gone)
    {
        // A link that is not yet up gets the whole list when it is.
        if (neighbours.Up.Count > 0)
        {
            Send("A", subject, come);
            Send("D", subject, gone);
        }
    }

    private void Send(string type, object subject, IReadOnlyList<RouteEntry> entries)
    {
        var parts = entries.Chunk(MostEntries);
        foreach (var part in type == "C" ? parts.DefaultIfEmpty([]) : parts)
        {
            var record = gate.Create(92, [type, subject, .. part]);
            gate.FloodRecord(record, null, isThirdParty: subject is RouteEntry { IsOldStyle: true });

            // A second C would replace the first.
            type = type == "C" ? "A" : type;
        }
    }
}
