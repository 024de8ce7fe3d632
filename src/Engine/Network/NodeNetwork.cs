using DxNode.Engine.Chat;
using DxNode.Engine.Commands;
using DxNode.Engine.Databases;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Logging;
using DxNode.Engine.Network.Control;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Feeds;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Network.Routing;
using DxNode.Engine.Network.Traffic;
using DxNode.Engine.Propagation;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Storage;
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
    FilterBook Filters,
    BarredLists Barred,
    SpotPipeline Spots,
    SpotHistory History,
    MessageExchange Messages,
    SolarReports Reports,
    Enquiries Enquiries,
    Dispatcher Dispatcher,
    ClockKeeper Clock);

/// <summary>Builds the network side of the node: links, the map, each kind of traffic, and their commands.</summary>
public sealed class NodeNetwork
{
    private readonly Neighbours neighbours;
    private readonly Outbound outbound;
    private readonly OutgoingLinks outgoing;
    private readonly List<Feed> feeds;
    private readonly FeedIntake intake;

    internal NodeNetwork(
        NodeSettings settings,
        EventLoop loop,
        IWorker background,
        Log log,
        Database database,
        HopTable hopTable,
        LocalCluster local)
    {
        var (call, network, atlas, roster) = (settings.Call, settings.Network, local.Atlas, local.Roster);

        // Seeded from the clock and the call: different on every node, and repeatable on a fake clock.
        var random = new Random(call.Aggregate((int)loop.UtcNow.Ticks, (seed, letter) => (seed * 31) + letter));

        var partners = new PartnerBook(database, network.Partners);
        var hops = new HopCounts(hopTable, partners);
        var drops = new Drops(loop);
        var inbox = new Inbox(drops, settings.Limits, log);
        neighbours = new Neighbours(call, loop, log, roster, local.Filters, partners, inbox, drops);
        var flooder = new Flooder(neighbours, hops, drops);

        // The table first: the advertisers expect it to have taken in a link's coming or going before they hear of it.
        var table = new RouteTable(neighbours, settings, loop);
        var gate = new Pc9xGate(call, loop, table, flooder, atlas);
        var presence = new Presence(call, roster, neighbours, loop);
        new RouteRecords(table, gate, roster).Register(inbox);
        new OldStyleRecords(table, atlas).Register(inbox);
        _ = new Pc92Advertiser(call, neighbours, table, presence, gate, loop, random);
        _ = new OldStyleAdvertiser(call, neighbours, table, presence, flooder, atlas, loop);

        var (router, queries) = (new SentenceRouter(call, table, loop), new PendingQueries(loop));
        var spots = new SpotTraffic(network, loop, atlas, local.Spots, flooder, presence);
        var solar = new SolarTraffic(network, loop, atlas, local.Barred, local.Reports, flooder);
        var messages = new MessageTraffic(
            call, loop, new MessageSentences(atlas), local.Messages,
            local.Barred, neighbours, table, router, presence, gate, flooder);
        var people = new UserTraffic(call, loop, atlas, local.Users, roster, table, flooder);
        var pings = new Pings(call, loop, router, queries);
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
        new OtherTraffic(loop, router, gate, flooder).Register(inbox);
        new TimeTraffic(loop, local.Clock).Register(inbox);

        outbound = new Outbound(loop);
        outgoing = new OutgoingLinks(settings, loop, background, log, random, partners, neighbours, outbound);
        intake = new FeedIntake(network, loop, atlas, local.Filters, spots, local.Spots, solar, local.Reports, drops);
        local.Spots.Skimmers.Dropped += intake.CountDrop;
        feeds = [.. network.Feeds.Select(feed => new Feed(feed, settings.Limits, loop, log, random, outbound, intake))];

        neighbours.CameUp += link => LinkCameUp?.Invoke(link.Call, link.Partner.Privilege);
        var incoming = new IncomingLinks(settings, loop, log, partners, neighbours, outbound);
        incoming.Refused += outgoing.NoteRefusal;
        Parts = new NetworkParts(partners, neighbours, inbox, flooder, table, router, incoming, outbound);
        View = new NetworkView(call, roster, neighbours, table, feeds);
        Health = new LinkHealth(loop, partners, neighbours, outgoing, feeds, drops);
        Carrier = messages;
        Databases = databases;
        Commands =
        [
            pings.Declare(),
            remote.Declare(),
            merging.Declare(),
            .. new LinkCommands(neighbours, outgoing, feeds, roster, local.Users, people).Declare(),
            .. new LinkReports(loop, partners, neighbours, outgoing, feeds, roster, drops).Declare(),
            .. new PartnerCommands(settings, background, partners, hops).Declare(),
            .. new MapCommands(call, loop, atlas, roster, partners, neighbours, table).Declare(),
        ];
    }

    /// <summary>Raised with a partner's call and the level of its remote commands.</summary>
    internal event Action<string, int>? LinkCameUp;

    public INodeGate Gate => Parts.Gate;

    internal NetworkParts Parts { get; }

    public INetworkView View { get; }

    public LinkHealth Health { get; }

    internal IMessageCarrier Carrier { get; }

    internal IRemoteDatabases Databases { get; }

    internal IReadOnlyList<Command> Commands { get; }

    /// <summary>Begins to call the partners and feeds that say how.</summary>
    public void Start(IDialler dialler)
    {
        outbound.Open(dialler);
        outgoing.Start();
        feeds.ForEach(feed => feed.Start());
    }

    /// <summary>Takes a line that was meant for another cluster's users, as a feed's lines are taken.</summary>
    public void Overhear(string source, string line) => intake.Take(source, line);

    internal void Stop()
    {
        outbound.Close();
        neighbours.CloseAll();
    }
}
