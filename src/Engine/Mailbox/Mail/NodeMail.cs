using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Logging;
using DxNode.Engine.Mail.Bbs;
using DxNode.Engine.Mail.Control;
using DxNode.Engine.Mail.Delivery;
using DxNode.Engine.Mail.Email;
using DxNode.Engine.Mail.Forwarding;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Mail.Rules;
using DxNode.Engine.Network;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Mail;

/// <summary>Builds the mail system: the mailbox, forwarding to nodes and BBSes, copies by e-mail, and their commands.</summary>
public sealed class NodeMail
{
    private readonly Database database;
    private readonly MailTimers timers;
    private readonly MailNotices notices;

    internal NodeMail(
        NodeSettings settings, EventLoop loop, IWorker background, Log log,
        Database database, NodeAccess access, Roster roster, BarredLists barred, NetworkParts network)
    {
        (this.database, timers) = (database, new MailTimers(loop));
        var (call, mail, accounts) = (settings.Call, settings.Mail, access.Accounts);
        var latest = (int)database.Load(sql => sql.Number("SELECT max(number) FROM mail"));
        var tables = new MailTables
        {
            Forward = Load(settings, MailTable.Forward, log),
            Unwanted = Load(settings, MailTable.Unwanted, log),
        };
        var office = new PostOffice(settings, loop, log, database, tables, barred);
        var recipients = new Recipients(settings, loop, background, log, tables);
        notices = new MailNotices(database, accounts, roster, office, latest);
        var imports = new ImportFolder(settings, loop, timers, background, log, office, recipients);
        database.Changed += imports.NoticeFolder;
        _ = new Expiry(mail, loop, timers, database, office, hasMail: latest > 0);

        var handover = new Handover(loop, log, database);
        var traffic = new MailTraffic(settings, loop, background, log, database, network, tables, office, recipients, handover);
        var router = new MailRouter(call, loop, timers, database, roster, tables, network, hasMail: latest > 0, traffic.Offer);
        var book = new BbsBook(settings, database, network.Partners);
        var bbses = new BbsLinks(settings, loop, timers, background, log, network, book, bbs =>
            new BbsMail(bbs, call, loop, database, tables, office, recipients, handover));
        var emails = mail.Email is null ? null : new EmailQueue(mail.Email, mail.EmailsPerHour, loop, timers, log, database);
        var reroute = (Action)router.Wake + bbses.Wake;
        traffic.Register();
        office.Changed += reroute + (() => emails?.Wake());

        var reading = new ReadCommand(database, accounts, office);
        Gate = bbses;
        Commands =
        [
            reading.Declare(),
            new DirectoryCommand(database, accounts, notices).Declare(),
            new MsgCommand(database, office, traffic, (Action)router.Wake + imports.LookNow + bbses.CallAll).Declare(),
            new MailStatusCommand(mail, database, accounts, traffic, book, bbses, emails).Declare(),
            .. new SendCommands(settings, loop, office, recipients, reading, access.Posting).Declare(),
            .. new KillCommand(loop, log, database, accounts, traffic).Declare(),
            .. new MailboxCommands(settings, background, database, tables, bbses.IsNode, reroute).Declare(),
            .. new EmailAddresses(mail, database, accounts).Declare(),
            .. book.Declare(),
        ];
    }

    /// <summary>The network's gate, which also admits the BBSes.</summary>
    public INodeGate Gate { get; }

    internal IReadOnlyList<Command> Commands { get; }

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

    internal Task<IReadOnlyList<string>> GreetAsync(UserSession session) => notices.GreetAsync(session);

    /// <summary>Forgets a deleted user's e-mail addresses. Their mail expires.</summary>
    internal Task EraseAsync(string call) => database.SaveAsync(sql => EmailAddresses.Replace(sql, call, []));

    internal void Stop() => timers.Stop();

    private static MailTable Load(NodeSettings settings, string name, Log log)
    {
        try
        {
            return MailTable.Load(settings.DataDirectory, name);
        }
        catch (RefusalException fault)
        {
            log.Warning($"{fault.Message}; the table is not used");
            return new MailTable();
        }
    }
}
