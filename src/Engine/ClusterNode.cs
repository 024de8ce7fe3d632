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
using DxNode.Engine.Propagation;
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
    private readonly EventLoop loop;
    private readonly IWorker background;
    private readonly Log log;
    private readonly Groundwork groundwork;
    private readonly OpenConnections connections;
    private readonly BandPlan bands;
    private readonly NodeFilters filters;
    private readonly NodeSpots spots;
    private readonly NodeChat chat;
    private readonly NodeSummary summary;
    private readonly Lobby lobby;
    private readonly Admission admission;
    private readonly NodeAutomation automation;

    /// <exception cref="RefusalException">The database cannot be opened.</exception>
    public ClusterNode(NodeSettings settings, EventLoop loop, Workers workers, Log log)
    {
        // A copy, since set/sys_qra changes it.
        settings = settings with { };
        (Settings, this.loop, background, this.log) = (settings, loop, workers.Background, log);
        groundwork = new Groundwork(settings, loop, workers, log);
        connections = new OpenConnections(loop, settings.Limits, log);
        var dispatcher = new Dispatcher(Commands, log);

        bands = new BandPlan(LoadOr(BandTable.Load, () => BandTable.BuiltIn));
        Atlas = new Atlas(LoadOr(CountryFiles.Load, () => CountryFiles.BuiltIn), new UsCallTable(Database));
        Users = new UserStore(Database, loop) { MostRecords = settings.Limits.UserRecords };
        Roster = new Roster(Users, loop, log);
        Access = new NodeAccess(settings, loop, workers, log, Database);
        filters = new NodeFilters(settings, Database, bands, Atlas);
        spots = new NodeSpots(settings, loop, Database, bands, Atlas, Users, Roster, filters, Access.Posting);
        chat = new NodeChat(settings, loop, Database, Roster, filters);
        SolarReports = new SolarReports(Database, Atlas, Roster, filters.Book);
        var databases = new DatabaseStore(Database);
        var enquiries = new Enquiries(settings, databases, dispatcher);

        var local = new LocalCluster(
            Atlas, Users, Roster, filters.Book, filters.Barred, Spots, spots.History, chat.Exchange, SolarReports,
            enquiries, dispatcher, groundwork.ClockKeeper);
        Network = new NodeNetwork(settings, loop, background, log, Database, LoadOr(HopTable.Load, () => new()), local);
        Mail = new NodeMail(settings, loop, background, log, Database, Access, Roster, filters.Barred, Network.Parts);

        summary = new NodeSummary(Roster, Network.View, Database, loop);
        var wording = new Wording(settings.Language) { Catalogue = LoadOr(Catalogue.Load, () => new()) };
        ClxMacros.Define(wording, settings.Call, loop, Roster, Network.View, filters.Book.KindsOf);
        var texts = new StationTexts(settings, wording, log);
        lobby = new Lobby(
            settings, loop, background, log, Users, Roster, dispatcher, summary, wording, Access.Posting.IsUnregistered);
        admission = new Admission(settings, loop, log, Access, Users, lobby.SessionOpener, Mail.Gate);
        automation = new NodeAutomation(settings, loop, workers, log, Commands, lobby.SessionOpener, IsConnected);

        lobby.Greeter.Parts.AddRange(
            texts.GreetAsync, Mail.GreetAsync, groundwork.AlertSysops(Roster).GreetAsync, automation.Scripts.RunForUserAsync);
        Access.Blocks.Grown += () => connections.Close(Access.Blocks.Blocks, "its address is blocked");
        Roster.SessionOpened += _ => groundwork.SystemLog.Store();
        Network.LinkCameUp += (call, privilege) => loop.Spawn(() => automation.Scripts.RunForNodeAsync(call, privilege));

        DeclareForUsers(texts, databases, enquiries);
        DeclareForSysops();
    }

    /// <summary>A sysop has given the command to stop. Stopping is the daemon's job.</summary>
    public event Action? ShutdownRequested;

    /// <summary>Damage to the database has come to light, which only a new start can mend.</summary>
    public event Action? DamageFound
    {
        add => Database.DamageFound += value;
        remove => Database.DamageFound -= value;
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
    public string? StorageTrouble => Database.Trouble;

    public SpotBroadcasts Broadcasts => spots.Broadcasts;

    public NodeNetwork Network { get; }

    public NodeMail Mail { get; }

    private Database Database => groundwork.Database;

    /// <summary>Runs the startup script and starts the crontab, once all commands are declared. Callers wait for it.</summary>
    public Task StartAsync() => admission.Opening = automation.StartAsync();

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
        automation.Stop();
        Network.Stop();
        Mail.Stop();
        foreach (var session in Roster.Sessions)
        {
            session.Say($"{Settings.Call} is shutting down", Lane.Reply);
        }

        connections.Close(_ => true, "the node is shutting down");
    }

    /// <summary>Writes the last batch. The loop and the workers must have stopped.</summary>
    public void Dispose()
    {
        automation.Dispose();
        groundwork.Dispose();
    }

    // Help lists the areas in this order.
    private void DeclareForUsers(StationTexts texts, DatabaseStore databases, Enquiries enquiries)
    {
        var (area, dbShow) = (new FileArea(Settings), new EnquiryCommands(loop, databases, enquiries, Network.Databases));
        Commands.Add("General", [.. new HelpCommands(Commands).Declare(), .. lobby.Declare()]);
        Commands.Add("People", new ProfileCommands(Users).Declare());
        Commands.Add("People", new WhoCommands(Settings, Users, Roster, summary, Network.View, chat.Groups.Of).Declare());
        Commands.Add("Spots", spots.Commands);
        Commands.Add("Filters", filters.Declare(Commands, background));
        Commands.Add("Chat", chat.Declare(Atlas, Users, Network.Carrier, Access.Posting));
        Commands.Add("Mail", Mail.Commands.Select(dbShow.Share));
        Commands.Add("Propagation", new SolarCommands(Settings, loop, Atlas, Users, SolarReports).Declare());
        Commands.Add("Propagation", new Forecasts(Settings, loop, background, log, Database)
            .Declare(Atlas, Users, bands, spots.History, SolarReports, Mail.ReadTextAsync));
        Commands.Add("Look-ups", LookupDesk.Build(Settings, loop, background, log, Database, Atlas.UsCalls, spots.History));
        Commands.Add("Files", new FileCommands(area, background).Declare());
        Commands.Add("Files", new RemoteTextCommands(Settings, texts, area, background).Declare());
        Commands.Add("Files", new BoxCheckCommand(Settings, loop, background, texts, Network.Parts.Outbound).Declare());
        Commands.Add("Databases", dbShow.Declare());
        Commands.Add("Databases", new UpkeepCommands(Settings, loop, background, databases, Commands).Declare());
        Commands.Add("Network", Network.Commands);
        Commands.Add(ClxMacros.Topic);
        Commands.Add(FilterCommands.Topic);
    }

    private void DeclareForSysops()
    {
        List<Func<string, Task>> erasers =
            [filters.Book.EraseAsync, chat.Groups.EraseAsync, automation.Scripts.EraseAsync, Mail.EraseAsync];
        Commands.Add("Tables", new BandCommands(bands, Settings, background).Declare());
        Commands.Add("Tables", new GeographyCommands(Atlas, Settings, background).Declare());
        Commands.Add("Access", Access.Declare(Users, Roster, Network.Gate));
        Commands.Add("Automation", [.. automation.Declare(), .. new Variables(Access.Posting, spots.ShowDx, log).Declare()]);
        Commands.Add("Admin", new SiteCommands(Settings, Database, log).Declare());
        Commands.Add("Admin", groundwork.SystemLog.Declare());
        Commands.Add("Admin", new ClockCommands(Settings.Clock, loop.Clock, groundwork.ClockKeeper, IsPartner).Declare());
        Commands.Add("Admin", new InspectionCommands(Settings, log, Roster, summary, Network.View).Declare());
        Commands.Add("Admin", new ProxyCommands(Settings, loop, background, Users, Roster, lobby.SessionOpener).Declare());
        Commands.Add("Admin", new UserFileCommands(Settings, Users, Access.Accounts, Roster, erasers).Declare());
        Commands.Add("Admin", new Command("shutdown", "Disconnects everyone and stops the node.", Shut) { Privilege = 5 });
    }

    private bool IsConnected(string call) =>
        Roster.Find(call) is not null || Network.View.Attendees.Any(attendee => attendee.Call == call);

    private bool IsPartner(string call) => Network.Parts.Partners.Find(call) is not null;

    // In a later turn, so that the answer is queued before the connections close.
    private void Shut(Request request)
    {
        request.Reply(request.Text.Length == 0 ? $"{Settings.Call} is stopping" : throw request.Misuse());
        loop.Post(() => ShutdownRequested?.Invoke());
    }

    // A node on a hill must come up even after a bad edit.
    private T LoadOr<T>(Func<string, T> load, Func<T> builtIn)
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
