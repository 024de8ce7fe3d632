using DxNode.Engine.Access;
using DxNode.Engine.Admin;
using DxNode.Engine.Automation;
using DxNode.Engine.Chat;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Databases;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.LinKt;
using DxNode.Engine.Logging;
using DxNode.Engine.Lookups;
using DxNode.Engine.Mail;
using DxNode.Engine.Modules;
using DxNode.Engine.Needs;
using DxNode.Engine.Network;
using DxNode.Engine.Propagation;
using DxNode.Engine.ReferenceData;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;
using DxNode.Engine.Timekeeping;
using DxNode.Engine.Users;

namespace DxNode.Engine;

/// <summary>The cluster as a list of modules. Transports bring their connections here. No module refers back to it.</summary>
public sealed class ClusterNode : IDisposable
{
    // No file can be found below it.
    private const string NoDirectory = "/dev/null/none";

    private readonly IModule<NodeSettings>[] modules;
    private readonly NodeStorage storage;
    private readonly OpenConnections connections;
    private readonly NodeFilters filters;
    private readonly NodeSpots spots;
    private readonly Admission admission;
    private NodeSettings configured;

    /// <exception cref="RefusalException">The database cannot be opened.</exception>
    public ClusterNode(NodeSettings settings, EventLoop loop, Workers workers, Log log)
        : this(settings, loop, workers, log, isInMemory: false)
    {
    }

    private ClusterNode(NodeSettings settings, EventLoop loop, Workers workers, Log log, bool isInMemory)
    {
        // A copy, since a reload and set/sys_qra change it.
        (configured, Settings) = (settings, settings with { });
        storage = new NodeStorage(Settings, loop, workers, log, isInMemory);
        var context = new NodeContext(Settings, loop, workers.Background, log, storage.Database);
        Shares = context.Shares;
        connections = new OpenConnections(loop, Settings, log);
        Dispatcher = new Dispatcher(Commands, log);
        Users = new UserStore(storage.Database, loop) { MostRecords = Settings.Limits.UserRecords };
        Roster = new Roster(Users, loop, log);
        var kept = new KeptLines(Settings, loop, Roster);
        var alerts = new SysopAlerts(Roster);
        var clock = new NodeClock(context, alerts.Raise, IsPartner);
        Clock = clock.Keeper;
        var tables = new NodeTables(context);
        Atlas = tables.Atlas;
        Access = new NodeAccess(context, workers, Users, Roster, GrantAsync, SuspendAsync);
        filters = new NodeFilters(context, tables.Bands, Atlas);
        Needs = new NodeNeeds(context, Atlas, Roster);
        spots = new NodeSpots(context, tables, Users, Roster, kept, filters, Access.Posting, SpotSinks);
        var chat = new NodeChat(context, Atlas, Users, Roster, kept, filters, Access.Posting, () => Network!.Carrier);
        SolarReports = new SolarReports(storage.Database, Atlas, Roster, filters.Book);
        var databases = new NodeDatabases(context, Dispatcher, () => Network!.Databases);
        Network = new NodeNetwork(context, new LocalCluster(
            Atlas, Users, Roster, Access, filters.Book, filters.Barred, Spots, spots.History, chat.Exchange, SolarReports,
            databases.Enquiries, Dispatcher, clock.Keeper));
        Mail = new NodeMail(context, Access, Roster, filters.Barred, Network.Parts, databases.Commands.Share);
        var sessions = new NodeSessions(
            context, Users, Needs.Store, Roster, Dispatcher, filters.Book, Network.View, Access.Posting.IsUnregistered,
            Access.SpenderFor, filters.Barred, chat.Groups.Of);
        var files = new NodeFiles(context, sessions.Wording, Network.Parts.Outbound);
        var automation = new NodeAutomation(
            context, workers, Commands, sessions.Opener, new Variables(Access.Posting, spots.ShowDx, log), IsPresent);
        var downlinks = new Downlinks(Settings, Access.Accounts, Users, Roster, Gate);
        admission = new Admission(Settings, loop, log, Access, Users, sessions.Opener, Gate, downlinks);

        // Help lists the areas in this order.
        modules =
        [
            connections, sessions, spots, Needs, filters, chat, Mail,
            new NodePropagation(context, tables, Users, SolarReports, spots.History, Mail.ReadTextAsync),
            new NodeLookups(context, Atlas, spots.History),
            files, databases, Network, tables, Access, automation,
            new NodeAdmin(context, Users, Roster, Access.Accounts, sessions, Network.View, EraseAsync, RequestShutdown),
            clock, storage,
        ];
        Array.ForEach(modules, module => module.Declare(Commands));
        Network.Parts.Neighbours.Observers.Add(automation);
        sessions.Greeter.Parts.Insert(0, kept.GreetAsync);
        sessions.Greeter.Parts.AddRange(
            files.Texts.GreetAsync,
            Mail.GreetAsync,
            Access.Requests.GreetAsync,
            session => SysopAlerts.GreetAsync(session, storage.Warnings.Append(clock.Keeper.Warning)),
            automation.Scripts.RunForUserAsync);
        storage.Database.Alarmed += alerts.Raise;
        Access.Blocks.Grown += () => connections.Close(Access.Blocks.Blocks, "its address is blocked");
        Roster.SessionOpened += _ => storage.SystemLog.Store();
    }

    /// <summary>A sysop has given the command to stop. Stopping is the daemon's job.</summary>
    public event Action? ShutdownRequested;

    /// <summary>Damage to the database has come to light, which only a new start can mend.</summary>
    public event Action? DamageFound
    {
        add => storage.Database.DamageFound += value;
        remove => storage.Database.DamageFound -= value;
    }

    public NodeSettings Settings { get; }

    /// <summary>The daemon adds its own commands here.</summary>
    public CommandTable Commands { get; } = new();

    public Roster Roster { get; }

    public UserStore Users { get; }

    public NodeAccess Access { get; }

    public Atlas Atlas { get; }

    public SpotPipeline Spots => spots.Pipeline;

    public SpotFinder Finder => spots.Finder;

    public SolarReports SolarReports { get; }

    /// <summary>What all connections have carried since the start.</summary>
    public ByteCounts Carried => connections.Carried;

    /// <summary>Why the database cannot be written, or null.</summary>
    public string? StorageTrouble => storage.Database.Trouble;

    public SpotBroadcasts Broadcasts => spots.Broadcasts;

    public NodeNetwork Network { get; }

    public NodeMail Mail { get; }

    /// <inheritdoc cref="Storage.Database.IsPowerFailing"/>
    internal bool IsPowerFailing { set => storage.Database.IsPowerFailing = value; }

    internal Dispatcher Dispatcher { get; }

    internal ShareBook Shares { get; }

    internal ClockKeeper Clock { get; }

    internal RecentSpots RecentSpots => spots.Recent;

    internal NodeNeeds Needs { get; }

    internal SpotViewers Viewers => spots.Viewers;

    /// <summary>Admits every caller that is no user: partners and BBSes.</summary>
    internal INodeGate Gate => Network.Parts.Gate;

    /// <summary>Runs the startup script and starts the crontab, once all commands are declared. Callers wait for it.</summary>
    public Task StartAsync() => admission.Opening = EachAsync(module => module.StartAsync());

    /// <summary>Lets the filter commands take a name that is no call, such as a port's.</summary>
    public void AddFilterOwner(string name) => filters.OtherOwners.Add(name);

    /// <summary>Takes an incoming connection. The transport is first woken in a later turn of the loop.</summary>
    public Connection Accept(Peer peer, ITransport transport)
    {
        var connection = Open(peer, transport);
        admission.Receive(connection);
        return connection;
    }

    /// <summary>Makes a connection for a call that the node has placed. Its lines wait until it is given a dialogue.</summary>
    public Connection Open(Peer peer, ITransport transport) => connections.Open(peer, transport);

    /// <summary>Says goodbye to everyone. The transports then send what is left and hang up.</summary>
    public void CloseAll()
    {
        // No module of the engine has anything to wait for.
        Array.ForEach(modules, module => module.StopAsync());
        foreach (var session in Roster.Sessions)
        {
            session.Say($"{Settings.Call} is shutting down", Lane.Reply);
        }

        connections.Close(_ => true, "the node is shutting down");
    }

    /// <summary>Writes the last batch. The loop and the workers must have stopped.</summary>
    public void Dispose()
    {
        foreach (var module in modules.OfType<IDisposable>())
        {
            module.Dispose();
        }
    }

    /// <summary>A node on no disk, which is never started. It knows the commands, and how to check the files.</summary>
    internal static ClusterNode Unattached(EventLoop loop, Log log) =>
        new(new NodeSettings { DataDirectory = NoDirectory }, loop, new Workers(loop, loop), log, isInMemory: true);

    internal void RemoveFilterOwner(string name) => filters.OtherOwners.Remove(name);

    /// <inheritdoc cref="IModule{TSettings}.Files"/>
    internal IEnumerable<EditedFile> Files(NodeSettings settings, Action<string> warn) =>
        modules.SelectMany(module => module.Files(settings, warn));

    /// <summary>Takes new settings, all but the directory and the call.</summary>
    internal Task ApplyAsync(NodeSettings next)
    {
        (var before, configured) = (configured, next);
        Settings.Adopt(next);
        return EachAsync(module => module.ApplyAsync(before, next));
    }

    /// <summary>Everywhere that a live spot goes.</summary>
    private ISpotSink[] SpotSinks() => [spots.Broadcasts, spots.Audience, spots.Viewers, Network.SpotSink];

    private async Task EachAsync(Func<IModule<NodeSettings>, Task> step)
    {
        foreach (var module in modules)
        {
            await step(module);
        }
    }

    private Task EraseAsync(string call) => EachAsync(module => module.EraseAsync(call));

    private async Task<List<string>> SuspendAsync(Func<string, bool> isGuarded)
    {
        var report = new List<string>();
        await EachAsync(async module => report.AddRange(await module.SuspendAsync(isGuarded)));
        return report;
    }

    private Task GrantAsync(string call, int privilege) => Gate.GrantAsync(call, privilege);

    private void RequestShutdown() => ShutdownRequested?.Invoke();

    private bool IsPresent(string call, bool anywhere) =>
        Roster.Find(call) is not null || Network.View.Attendees.Any(attendee => attendee.Call == call)
        || (anywhere && (Network.Parts.Table.FindVisible(call) is not null || Network.View.NodesOf(call).Any()));

    private bool IsPartner(string call) => Network.Parts.Partners.Find(call) is not null;
}
