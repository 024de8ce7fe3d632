using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Mail.Bbs;
using DxNode.Engine.Mail.Control;
using DxNode.Engine.Mail.Delivery;
using DxNode.Engine.Mail.Email;
using DxNode.Engine.Mail.Forwarding;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Mail.Rules;
using DxNode.Engine.Modules;
using DxNode.Engine.Network;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Mail;

/// <summary>The mail system: the mailbox, forwarding to nodes and BBSes, copies by e-mail, and their commands.</summary>
public sealed class NodeMail : IModule<NodeSettings>, IMailObserver
{
    private readonly Database database;
    private readonly MailTimers timers;
    private readonly MailNotices notices;
    private readonly MailRouter router;
    private readonly BbsLinks bbses;
    private readonly EmailQueue emails;
    private readonly EmailAddresses addresses;
    private readonly IEnumerable<Command> commands;

    /// <param name="share">Lets another module add a meaning to one of the commands.</param>
    internal NodeMail(
        NodeContext context, NodeAccess access, Roster roster, BarredLists barred, NetworkParts network,
        Func<Command, Command> share)
    {
        (var settings, var loop, var background, var log, database) = context;
        var (call, accounts) = (settings.Call, access.Accounts);
        var latest = (int)database.Load(sql => sql.Number("SELECT max(number) FROM mail"));
        MailTable Load(string name) =>
            context.LoadOr(directory => MailTable.Load(directory, name), () => new(), "the table is not used");
        var tables = new MailTables { Forward = Load(MailTable.Forward), Unwanted = Load(MailTable.Unwanted) };
        timers = new MailTimers(loop);
        var office = new PostOffice(settings, loop, log, database, tables, barred);
        var recipients = new Recipients(settings, loop, background, log, tables);
        notices = new MailNotices(database, accounts, roster, latest);
        var imports = new ImportFolder(settings, loop, timers, background, log, office, recipients);

        var handover = new Handover(loop, log, database);
        var traffic = new MailTraffic(settings, loop, background, log, database, network, tables, office, recipients, handover);
        router = new MailRouter(settings, loop, timers, database, roster, tables, network, hasMail: latest > 0, traffic.Offer);
        var book = new BbsBook(settings, database, network.Partners);
        bbses = new BbsLinks(context, timers, network.Outbound, book, bbs =>
            new BbsMail(bbs, call, loop, database, tables, office, recipients, handover));
        (emails, addresses) = (new EmailQueue(context, timers), new EmailAddresses(settings.Mail, database, accounts));
        Gate = network.Gate;

        bbses.Wake();
        traffic.Register();
        database.Stirred += imports.NoticeFolder;
        network.Gate.Kinds.Add(bbses);
        network.Neighbours.Observers.AddRange(traffic, router);
        network.Table.Observers.Add(router);
        office.Observers.AddRange(this, notices, new Expiry(context, timers, office, hasMail: latest > 0));

        var reading = new ReadCommand(database, accounts, office);
        Command[] own =
        [
            reading.Declare(),
            new DirectoryCommand(database, accounts, notices).Declare(),
            new MsgCommand(database, office, traffic, (Action)router.Wake + imports.LookNow + bbses.CallAll).Declare(),
            new MailStatusCommand(settings, database, accounts, traffic, book, bbses, emails).Declare(),
            .. new SendCommands(settings, loop, office, recipients, reading, access.Posting).Declare(),
            .. new KillCommand(loop, log, database, accounts, traffic).Declare(),
            .. new MailboxCommands(settings, background, database, tables, Gate.IsNode, Reroute).Declare(),
            .. addresses.Declare(),
            .. book.Declare(),
        ];
        commands = own.Select(share);
    }

    /// <summary>The node's gate, which admits the BBSes as well as the partners.</summary>
    public INodeGate Gate { get; }

    /// <summary>For <c>dxnode check</c>: each reads one of the sysop's mail files, and describes it or refuses.</summary>
    public static IEnumerable<Func<string>> Checks(string directory, MailSettings settings) =>
    [
        .. new[] { MailTable.Forward, MailTable.Unwanted }.Where(name => Path.Exists(Path.Combine(directory, name)))
            .Select(name => (Func<string>)(() => MailTable.Load(directory, name).Summary)),
        .. new DistributionLists(directory).Files.Select(file => (Func<string>)(() =>
            $"{Plural.Of(DistributionLists.Parse(TextFile.Read(file)).Count, "address", "addresses")} read from {file}")),
        .. ImportFolder.Waiting(directory).Select(file => file.FullName).Select(file => (Func<string>)(() =>
            $"{Plural.Of(ImportFolder.Read(file, settings).Count, "message waits", "messages wait")} in {file}")),
    ];

    /// <summary>The lines of a message, whoever it is for, or null if there is none. It does not count as read.</summary>
    public Task<IReadOnlyList<string>?> ReadTextAsync(int number) => database.ReadAsync(sql => sql.FindPost(number)?.Lines);

    internal async Task<IReadOnlyList<string>> GreetAsync(UserSession session) =>
        [.. await notices.GreetAsync(session), .. await addresses.GreetAsync(session)];

    void IModule<NodeSettings>.Declare(CommandTable table) => table.Add("Mail", commands);

    IEnumerable<EditedFile> IModule<NodeSettings>.Files(NodeSettings settings, Action<string> warn) =>
    [
        .. EditedFile.CheckedBy(Checks(settings.DataDirectory, settings.Mail)),
        new(LoadCommand: "load/forward"),
        new(LoadCommand: "load/badmsg"),
    ];

    Task IModule<NodeSettings>.ApplyAsync(NodeSettings before, NodeSettings after)
    {
        addresses.Settings = after.Mail;
        bbses.OnSettingsChanged();
        emails.OnSettingsChanged();
        return Task.CompletedTask;
    }

    // Their mail expires.
    Task IModule<NodeSettings>.EraseAsync(string call) => database.SaveAsync(sql => EmailAddresses.Replace(sql, call, []));

    Task<List<string>> IModule<NodeSettings>.SuspendAsync(Func<string, bool> isGuarded) => addresses.SuspendAsync(isGuarded);

    Task IModule<NodeSettings>.StopAsync()
    {
        timers.Stop();
        return Task.CompletedTask;
    }

    void IMailObserver.OnFiled(Letter letter, bool isNews)
    {
        Reroute();
        emails.Wake();
    }

    private void Reroute()
    {
        router.Wake();
        bbses.Wake();
    }
}
