using DxNode.Engine.Access;
using DxNode.Engine.Admin;
using DxNode.Engine.Automation;
using DxNode.Engine.Bands;
using DxNode.Engine.Chat;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Databases;
using DxNode.Engine.Files;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Languages;
using DxNode.Engine.LinKt;
using DxNode.Engine.Logging;
using DxNode.Engine.Lookups;
using DxNode.Engine.Mail;
using DxNode.Engine.Network;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Network.Traffic;
using DxNode.Engine.Propagation;
using DxNode.Engine.Safekeeping;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using DxNode.Engine.Timekeeping;
using DxNode.Engine.Users;

namespace DxNode.Engine;

/// <summary>
/// Builds the cluster from its parts, and is where transports bring their connections. No part refers back to it.
/// </summary>
public sealed class ClusterNode : IDisposable
{
    private readonly HashSet<Connection> connections = [];
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly Database database;
    private readonly Reception reception;
    private readonly SystemLog systemLog;
    private readonly ClockKeeper clockKeeper;
    private readonly Caretaker caretaker;
    private readonly NodeAutomation automation;
    private readonly List<string> filterOwners;
    private ByteCounts carriedByClosed;

    /// <exception cref="RefusalException">The database cannot be opened.</exception>
    public ClusterNode(NodeSettings settings, EventLoop loop, Workers workers, Log log)
    {
        // A copy, since set/sys_qra changes it.
        settings = settings with { };
        (Settings, this.loop, this.log) = (settings, loop, log);
        var losses = new Salvage(settings.DataDirectory, loop.UtcNow, log).RunIfNeeded();
        database = new Database(settings.DataFile(Database.FileName), loop, workers, log);
        systemLog = new SystemLog(database, loop, log);
        losses.ForEach(log.Warning);
        clockKeeper = new ClockKeeper(settings.Clock, database, loop, log);
        caretaker = new Caretaker(settings, database, loop, workers.Background, log);

        var bands = new BandPlan(LoadOr(BandTable.Load, () => BandTable.BuiltIn, log));
        Atlas = new Atlas(LoadOr(CountryFiles.Load, () => CountryFiles.BuiltIn, log), new UsCallTable(database));
        var dispatcher = new Dispatcher(Commands, log);
        var users = Users = new UserStore(database, loop);
        Roster = new Roster(users, loop, log);
        Access = new NodeAccess(settings, loop, workers.Hashing, log, database);

        var language = new FilterLanguage(bands, Atlas, settings.Limits);
        var filters = new FilterBook(database, language, settings.Limits);
        var barred = new BarredLists(database);

        var history = new SpotHistory(database, settings, loop);
        var formatter = new SpotFormatter(users, Atlas);
        Broadcasts = new SpotBroadcasts(filters, formatter, loop, settings.Limits);
        var audience = new SpotAudience(Roster, filters, formatter, Broadcasts, Atlas);
        Spots = new SpotPipeline(bands, barred, history, audience, loop, settings.Network.OldestSpot);
        Finder = new SpotFinder(loop, bands, language, history);

        var (groups, said) = (new ChatGroups(database), new MessageHistory(database, settings, loop));
        var exchange = new MessageExchange(Roster, filters, groups, said, loop);
        var reports = SolarReports = new SolarReports(database, Atlas, Roster, filters);

        var (area, databases) = (new FileArea(settings), new DatabaseStore(database));
        var enquiries = new Enquiries(settings, databases, dispatcher);

        var local = new LocalCluster(
            Atlas, users, Roster, filters, barred, Spots, history, exchange, reports, enquiries, dispatcher);
        var hops = LoadOr(HopTable.Load, () => new HopTable(), log);
        Network = new NodeNetwork(settings, loop, workers.Background, log, database, hops, local);
        new TimeTraffic(loop, clockKeeper).Register(Network.Parts.Inbox);
        Mail = new NodeMail(settings, loop, workers.Background, log, database, Access, Roster, barred, Network.Parts);
        var desk = new MessageDesk(
            settings, loop, Atlas, Roster, barred, filters, exchange, said, Network.Carrier, Access.Posting);
        var census = new Census(Roster, Network.View, database, loop);
        var wording = new Wording(settings.Language) { Catalogue = LoadOr(Catalogue.Load, () => new Catalogue(), log) };
        ClxMacros.Define(wording, settings.Call, loop, Roster, Network.View, filters.KindsOf);
        var motd = new MessageOfTheDay(settings, wording, workers.Background, log, Access.Posting.IsUnregistered);
        var texts = new StationTexts(settings, wording, log);
        var greeter = new Greeter(settings, census) { Parts = { motd.GreetAsync, texts.GreetAsync, Mail.GreetAsync } };
        var alerts = new SysopAlerts(Roster, () => caretaker.Warnings().Append(clockKeeper.Warning).OfType<string>());
        greeter.Parts.Add(alerts.GreetAsync);
        clockKeeper.Alarmed += alerts.Raise;
        database.Alarmed += alerts.Raise;
        var usher = new Usher(settings, loop, log, users, Roster, dispatcher, wording, greeter);
        reception = new Reception(settings, loop, log, Access, users, usher, Mail.Gate);
        Access.Blocks.Grown += () => connections.Where(connection => Access.Blocks.Blocks(connection.Peer)).ToList()
            .ForEach(connection => connection.Close("its address is blocked"));
        Roster.SessionOpened += _ => systemLog.Store();

        automation = new NodeAutomation(settings, loop, workers, log, Commands, usher, call =>
            Roster.Find(call) is not null || Network.View.Attendees.Any(attendee => attendee.Call == call));
        greeter.Parts.Add(automation.Scripts.RunForUserAsync);
        Network.LinkCameUp += (call, privilege) => loop.Spawn(() => automation.Scripts.RunForNodeAsync(call, privilege));
        List<Func<string, Task>> erasers =
            [filters.EraseAsync, groups.EraseAsync, automation.Scripts.EraseAsync, Mail.EraseAsync];
        var showDx = new ShowDxCommand(settings.Limits, loop, bands, language, filters, Finder, formatter);
        var dbShow = new EnquiryCommands(loop, databases, enquiries, Network.Databases);

        filterOwners = [.. settings.Network.Feeds.Select(feed => feed.Name)];
        Commands.Add("General", new HelpCommands(Commands).Declare());
        Commands.Add("General", new TerminalCommands(users, Roster).Declare());
        Commands.Add("General", new LanguageCommands(settings, users, wording, workers.Background).Declare());
        Commands.Add("General", motd.Declare());
        Commands.Add("People", new ProfileCommands(users).Declare());
        Commands.Add("People", new WhoCommands(settings, users, Roster, census, Network.View, groups.Of).Declare());
        Commands.Add("Spots", new DxCommand(settings, loop, bands, Atlas, barred, filters, Spots, Access.Posting).Declare());
        Commands.Add("Spots", showDx.Declare());
        Commands.Add("Spots", SpotDisplayCommands.Declare(users));
        Commands.Add("Spots", new ModeCommands(users).Declare());
        Commands.Add("Spots", new WatchCommands(users, Atlas).Declare());
        Commands.Add("Spots", new StatisticsCommands(loop, bands, Atlas, history).Declare());
        Commands.Add("Filters", new FilterCommands(filters, language, Commands, filterOwners).Declare());
        Commands.Add("Filters", new BarredCommands(barred, settings, workers.Background).Declare());
        Commands.Add("Chat", new ChatCommands(settings, users, desk, groups, said).Declare());
        Commands.Add("Mail", Mail.Commands.Select(dbShow.Share));
        Commands.Add("Propagation", new SolarCommands(settings, loop, Atlas, users, reports).Declare());
        Commands.Add("Propagation", new Forecasts(settings, loop, workers.Background, log, database)
            .Declare(Atlas, users, bands, history, reports, Mail.ReadTextAsync));
        Commands.Add("Look-ups", LookupDesk.Build(settings, loop, workers.Background, log, database, Atlas.UsCalls, history));
        Commands.Add("Files", new FileCommands(area, workers.Background).Declare());
        Commands.Add("Files", new RemoteTextCommands(settings, texts, area, workers.Background).Declare());
        Commands.Add("Files", new BoxCheckCommand(settings, loop, workers.Background, texts, Network.Parts.Outbound).Declare());
        Commands.Add("Databases", dbShow.Declare());
        Commands.Add("Databases", new UpkeepCommands(settings, loop, workers.Background, databases, Commands).Declare());
        Commands.Add("Network", Network.Commands);
        Commands.Add("Tables", new BandCommands(bands, settings, workers.Background).Declare());
        Commands.Add("Tables", new GeographyCommands(Atlas, settings, workers.Background).Declare());
        Commands.Add("Access", new PasswordCommands(Access.Accounts, Access.Passwords, log).Declare());
        Commands.Add("Access", new SysopChallenge(Access.Accounts, users, loop, log).Declare());
        Commands.Add("Access", new AccountCommands(Access.Accounts, Access.Posting, users, Roster, Network.Gate).Declare());
        Commands.Add("Access", Access.Blocks.Declare());
        Commands.Add("Automation", automation.Declare());
        Commands.Add("Automation", new Variables(Access.Posting, showDx, log).Declare());
        Commands.Add("Admin", new SiteCommands(settings, database, log).Declare());
        Commands.Add("Admin", systemLog.Declare());
        Commands.Add("Admin", new ClockCommands(settings.Clock, loop.Clock, clockKeeper, IsPartner).Declare());
        Commands.Add("Admin", new InspectionCommands(settings, log, Roster, census, Network.View).Declare());
        Commands.Add("Admin", new ProxyCommands(settings, loop, workers.Background, users, Roster, usher).Declare());
        Commands.Add("Admin", new UserFileCommands(settings, users, Access.Accounts, Roster, erasers).Declare());
        Commands.Add("Admin", new Command("shutdown", "Disconnects everyone and stops the node.", Shut) { Privilege = 5 });
        Commands.Add(ClxMacros.Topic);
        Commands.Add(FilterCommands.Topic);
    }

    /// <summary>A sysop has given the command to stop. Stopping is the daemon's job.</summary>
    public event Action? ShutdownRequested;

    /// <summary>Damage to the database has come to light, which only a new start can mend.</summary>
    public event Action? DamageFound
    {
        add => database.DamageFound += value;
        remove => database.DamageFound -= value;
    }

    public NodeSettings Settings { get; }

    /// <summary>The daemon adds its own commands here.</summary>
    public CommandTable Commands { get; } = new();

    public Roster Roster { get; }

    public UserStore Users { get; }

    public NodeAccess Access { get; }

    public Atlas Atlas { get; }

    public SpotPipeline Spots { get; }

    public SpotFinder Finder { get; }

    public SolarReports SolarReports { get; }

    /// <summary>What all connections have carried since the start.</summary>
    public ByteCounts Carried => connections.Aggregate(carriedByClosed, (sum, connection) => sum + connection.Carried);

    /// <summary>Why the database cannot be written, or null.</summary>
    public string? StorageTrouble => database.Trouble;

    public SpotBroadcasts Broadcasts { get; }

    public NodeNetwork Network { get; }

    public NodeMail Mail { get; }

    /// <summary>Runs the startup script and starts the crontab, once all commands are declared. Callers wait for it.</summary>
    public Task StartAsync() => reception.Opening = automation.StartAsync();

    /// <summary>Lets the filter commands take a name that is no call, such as a port's.</summary>
    public void AddFilterOwner(string name) => filterOwners.Add(name);

    /// <summary>Takes an incoming connection. The transport is first woken in a later turn of the loop.</summary>
    public Connection Accept(Peer peer, ITransport transport)
    {
        var connection = Open(peer, transport);
        reception.Receive(connection);
        return connection;
    }

    /// <summary>Makes a connection for a call that the node has placed. Its lines wait until it is given a dialogue.</summary>
    public Connection Open(Peer peer, ITransport transport)
    {
        var connection = new Connection(loop, peer, transport, Settings.Limits);
        connections.Add(connection);
        log.Trace(TraceClass.State, $"{peer.Medium} {peer.Label} is open");
        connection.Closed += reason =>
        {
            connections.Remove(connection);
            carriedByClosed += connection.Carried;
            log.Trace(TraceClass.State, $"{peer.Medium} {peer.Label} is closed: {reason}");
        };
        return connection;
    }

    /// <summary>Says goodbye to everyone. The transports then send what is left and hang up.</summary>
    public void CloseAll()
    {
        automation.Stop();
        Network.Stop();
        Mail.Stop();
        foreach (var session in Roster.Sessions)
        {
            session.Say($"{Settings.Call} is shutting down", Lane.Reply);
        }

        foreach (var connection in connections.ToList())
        {
            connection.Close("the node is shutting down");
        }
    }

    /// <summary>Writes the last batch. The loop and the workers must have stopped.</summary>
    public void Dispose()
    {
        systemLog.Dispose();
        clockKeeper.Dispose();
        caretaker.Dispose();
        database.Dispose();
    }

    private bool IsPartner(string call) => Network.Parts.Partners.Find(call) is not null;

    // In a later turn, so that the answer is queued before the connections close.
    private void Shut(Request request)
    {
        request.Reply(request.Text.Length == 0 ? $"{Settings.Call} is stopping" : throw request.Misuse());
        loop.Post(() => ShutdownRequested?.Invoke());
    }

    // A node on a hill must come up even after a bad edit.
    private T LoadOr<T>(Func<string, T> load, Func<T> builtIn, Log log)
    {
        try
        {
            return load(Settings.DataDirectory);
        }
        catch (RefusalException fault)
        {
            log.Warning($"{fault.Message}; the built-in table is used instead");
            return builtIn();
        }
    }
}
