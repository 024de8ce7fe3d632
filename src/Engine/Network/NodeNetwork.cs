using DxNode.Engine.Access;
using DxNode.Engine.Chat;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Databases;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Modules;
using DxNode.Engine.Network.Control;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Feeds;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Network.Routing;
using DxNode.Engine.Network.Traffic;
using DxNode.Engine.Packing;
using DxNode.Engine.Propagation;
using DxNode.Engine.Spots;
using DxNode.Engine.Timekeeping;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network;

/// <summary>
/// The parts of a node that the network carries traffic for. Only <see cref="NodeNetwork"/> sees them together.
/// </summary>
internal sealed record LocalCluster(
    Atlas Atlas,
    UserStore Users,
    Roster Roster,
    NodeAccess Access,
    FilterBook Filters,
    BarredLists Barred,
    SpotPipeline Spots,
    SpotHistory History,
    MessageExchange Messages,
    SolarReports Reports,
    Enquiries Enquiries,
    Dispatcher Dispatcher,
    ClockKeeper Clock);

/// <summary>The network side of the node: links, the map, each kind of traffic, and their commands.</summary>
public sealed class NodeNetwork : IModule<NodeSettings>
{
    private readonly OutgoingLinks outgoing;
    private readonly FeedList feeds;
    private readonly FeedIntake intake;
    private readonly IReadOnlyList<Command> commands;

    internal NodeNetwork(NodeContext context, LocalCluster local)
    {
        var (settings, loop, background, log, database) = context;
        var (call, atlas, roster) = (settings.Call, local.Atlas, local.Roster);

        // Seeded from the clock and the call: different on every node, and repeatable on a fake clock.
        var random = new Random(call.Aggregate((int)loop.UtcNow.Ticks, (seed, letter) => (seed * 31) + letter));
        var partners = new PartnerBook(database, settings.Network.Partners);
        var hops = new HopCounts(context.LoadOr(HopTable.Load, () => new()), partners);
        var drops = new Drops(loop);
        var inbox = new Inbox(drops, settings, log, new TimeTraffic(loop, local.Clock).Note);
        var packing = new PackingAgreement(loop, log, local.Clock.Tell);
        var neighbours = new Neighbours(call, loop, log, roster, local.Filters, partners, inbox, drops, packing);
        var flooder = new Flooder(neighbours, hops, drops);

        var table = new RouteTable(neighbours, settings, loop);
        var stamps = new Pc9xGate(call, loop, table, flooder, atlas);
        var presence = new Presence(call, roster, neighbours, table, loop);
        var pc92 = new Pc92Advertiser(call, neighbours, table, presence, stamps, loop, random);
        var oldStyle = new OldStyleAdvertiser(call, table, presence, flooder, atlas, loop);
        var mapCheck = new MapCheck(call, table, loop);
        new RouteRecords(table, stamps, roster, neighbours).Register(inbox);
        new OldStyleRecords(table, atlas).Register(inbox);

        var (router, queries) = (new SentenceRouter(call, table, loop), new PendingQueries(loop));
        var own = new OwnTraffic(partners, neighbours, loop);
        var watches = new WatchTraffic(call, loop, atlas, roster, table, local.Filters);
        var guard = new SpotGuard(context, local.Spots, local.Access.Blocks, table);
        var spots = new SpotTraffic(settings, loop, atlas, local.Spots, flooder, presence, own, guard);
        var solar = new SolarTraffic(settings, loop, atlas, local.Barred, local.Reports, flooder);
        var messages = new MessageTraffic(
            call, loop, new MessageSentences(atlas), local.Messages,
            local.Barred, neighbours, table, router, presence, stamps, flooder, own, roster, local.Access.Blocks);
        var people = new UserTraffic(
            call, loop, atlas, local.Users, roster, table, flooder, neighbours, local.Barred, local.Access.Posting);
        var pings = new Pings(call, loop, router, queries, mapCheck);
        var remote = new RemoteCommands(call, log, local.Dispatcher, partners, local.Users, router, queries);
        var merging = new Merging(call, loop, neighbours, router, spots, local.Spots, local.History, solar, local.Reports);
        var databases = new DatabaseTraffic(call, loop, router, local.Enquiries);
        databases.Register(inbox);
        spots.Register(inbox);
        solar.Register(inbox);
        messages.Register(inbox);
        people.Register(inbox);
        pings.Register(inbox);
        remote.Register(inbox);
        merging.Register(inbox);
        watches.Register(inbox);
        new OtherTraffic(loop, router, stamps, flooder).Register(inbox);

        var outbound = new Outbound(settings, loop, background, log);
        outgoing = new OutgoingLinks(context, random, partners, neighbours, outbound);
        intake = new FeedIntake(settings, loop, atlas, local.Filters, spots, local.Spots, guard, solar, local.Reports, drops);
        feeds = new FeedList(context, random, outbound, intake);
        feeds.Configure(settings.Network.Feeds);
        var gate = new NodeGate(settings, loop, log, local.Access, outbound)
        {
            Kinds = { new IncomingLinks(loop, log, partners, neighbours, outgoing) },
        };

        Parts = new NetworkParts(partners, neighbours, inbox, flooder, table, router, gate, outbound);
        View = new NetworkView(call, roster, neighbours, table, feeds.All);
        Health = new LinkHealth(loop, partners, neighbours, outgoing, feeds.All, drops);
        (SpotSink, Carrier, Databases) = (spots, messages, databases);

        // The map first: the advertisers tell of a map that has taken the link in. Own traffic follows their lists.
        neighbours.Observers.AddRange(mapCheck, table, pc92, oldStyle, own, watches, outgoing, Health);
        table.Observers.AddRange(pc92, oldStyle);
        commands =
        [
            pings.Declare(),
            remote.Declare(),
            merging.Declare(),
            .. new LinkCommands(neighbours, outgoing, feeds.All, roster, local.Users, people).Declare(),
            .. new LinkReports(loop, partners, neighbours, outgoing, feeds.All, roster, drops).Declare(),
            .. new PartnerCommands(settings, background, partners, hops).Declare(),
            .. new MapCommands(call, loop, atlas, roster, partners, neighbours, table).Declare(),
        ];
    }

    /// <summary>The node's gate, as far as partners go.</summary>
    public INodeGate Gate => new PartnersOnly(Parts);

    public INetworkView View { get; }

    public LinkHealth Health { get; }

    internal NetworkParts Parts { get; }

    internal ISpotSink SpotSink { get; }

    internal IMessageCarrier Carrier { get; }

    internal IRemoteDatabases Databases { get; }

    /// <summary>Begins to call the partners and feeds that say how.</summary>
    public void Start(IDialler dialler)
    {
        Parts.Outbound.Open(dialler);
        outgoing.Start();
        feeds.Start();
    }

    /// <summary>Takes a line that was meant for another cluster's users, as a feed's lines are taken.</summary>
    public void Overhear(string source, string line) => intake.Take(source, line);

    internal void Overhear(string source, PackedSpot spot) => intake.Take(source, spot);

    void IModule<NodeSettings>.Declare(CommandTable table) => table.Add("Network", commands);

    IEnumerable<EditedFile> IModule<NodeSettings>.Files(NodeSettings settings, Action<string> warn) =>
        [new(() => HopTable.Load(settings.DataDirectory).Summary, "load/hops")];

    Task IModule<NodeSettings>.ApplyAsync(NodeSettings before, NodeSettings after)
    {
        Parts.Partners.Configure(after.Network.Partners);
        feeds.Configure(after.Network.Feeds);
        return Task.CompletedTask;
    }

    Task IModule<NodeSettings>.StopAsync()
    {
        Parts.Outbound.Close();
        Parts.Neighbours.CloseAll();
        return Task.CompletedTask;
    }

    private sealed class PartnersOnly(NetworkParts parts) : INodeGate
    {
        public bool IsNode(string call) => parts.Partners.Find(call) is not null;

        public Task AdmitAsync(Connection connection, string call) => parts.Gate.AdmitAsync(connection, call);

        public Task GrantAsync(string call, int privilege) => parts.Gate.GrantAsync(call, privilege);
    }
}
