using System.Text.RegularExpressions;
using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Shares;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Mail.Email;

/// <summary>Where users want copies of their personal mail.</summary>
public sealed partial class EmailAddresses(MailSettings settings, Database database, Accounts accounts)
{
    public const int MostPerUser = 3;

    private const int BytesPerAddress = 300;

    internal MailSettings Settings { get; set; } = settings;

    /// <summary>Only the plain form: no name, quotes or comment, so nothing in it can mean more to a server.</summary>
    public static bool IsValid(string address) => address.Length <= 254 && PlainAddress().IsMatch(address);

    internal static int Replace(Sql sql, string call, IEnumerable<string> addresses) =>
        sql.Execute("DELETE FROM suspended_addresses WHERE call = ?1", call) + ReplaceInUse(sql, call, addresses);

    private static int ReplaceInUse(Sql sql, string call, IEnumerable<string> addresses) =>
        Of(sql, call).ToHashSet().SetEquals(addresses)
        ? 0
            : sql.Execute("DELETE FROM email_addresses WHERE call = ?1", call)
                + addresses.Sum(address => sql.Execute("REPLACE INTO email_addresses VALUES (?1, ?2)", call, address));

    internal static List<string> Of(Sql sql, string call) =>
        sql.List(row => row.GetString(0), "SELECT address FROM email_addresses WHERE call = ?1", call);

    internal IEnumerable<Command> Declare() =>
    [
        new("set/email <address> ...", "Has your personal mail copied to you by e-mail.", SetAsync)
        {
            Help = $"Up to {MostPerUser} addresses, which replace any earlier ones. Nobody else sees them.",
        },
        new("unset/email", "Stops those copies, and forgets your addresses.", UnsetAsync),
        new("show/email", "Shows your e-mail addresses.", ShowAsync),
    ];

    /// <summary>Takes the addresses of some calls out of use, with the copies that wait for them.</summary>
    internal Task<List<string>> SuspendAsync(Func<string, bool> isGuarded) => database.SaveAsync(sql =>
    {
        var waiting = sql.List(
            row => (Number: row.GetInt32(0), To: row.GetString(1)),
            "SELECT DISTINCT number, recipient FROM email_queue JOIN mail USING (number)");
        waiting.FindAll(copy => isGuarded(copy.To))
            .ForEach(copy => sql.Execute("DELETE FROM email_queue WHERE number = ?1", copy.Number));
        var calls = sql.List(row => row.GetString(0), "SELECT DISTINCT call FROM email_addresses");
        return calls.FindAll(isGuarded.Invoke).ConvertAll(call =>
        {
            var addresses = Of(sql, call);
            Replace(sql, call, []);
            addresses.ForEach(
                address => sql.Execute("REPLACE INTO suspended_addresses (call, address) VALUES (?1, ?2)", call, address));
            return $"Copies of {call}'s mail to {string.Join(' ', addresses)} are suspended until the owner gives set/email";
        });
    });

    internal async Task<IReadOnlyList<string>> GreetAsync(UserSession session) =>
        session.GavePassword && await SuspensionAsync(accounts.WithPassword(session.Call)?.Call ?? session.Call) is { } notice
            ? [session.Word(notice)]
            : [];

    [GeneratedRegex(@"^[A-Za-z0-9_+'=-]+(\.[A-Za-z0-9_+'=-]+)*@[A-Za-z0-9][A-Za-z0-9-]*(\.[A-Za-z0-9][A-Za-z0-9-]*)+\z")]
    private static partial Regex PlainAddress();

    private async Task SetAsync(Request request)
    {
        var call = new MailReader(request.Session(), accounts).Mailbox;
        var addresses = UserText.Words(request.RequiredText().Replace(',', ' ')).Select(word => word.Trim('<', '>')).Distinct()
            .ToList();
        if (addresses.Find(address => !IsValid(address)) is { } wrong)
        {
            throw new RefusalException($"'{UserText.Excerpt(wrong)}' is not an e-mail address");
        }

        if (addresses.Count is 0 or > MostPerUser)
        {
            throw new RefusalException($"Give from 1 to {MostPerUser} e-mail addresses");
        }

        DemandProof(request.Session());
        var allowance = Spender.AllowanceOf(Share.EmailAddresses);
        await database.SaveAsync(sql =>
        {
            var (own, all) = (Of(sql, call).Count, sql.Number("SELECT count(*) FROM email_addresses"));
            allowance?.Take((addresses.Count - own) * BytesPerAddress, own * BytesPerAddress, all * BytesPerAddress);
            return Replace(sql, call, addresses);
        });
        Describe(request, addresses);
    }

    private async Task UnsetAsync(Request request)
    {
        var call = new MailReader(request.Session(), accounts).Mailbox;
        await database.SaveAsync(sql => Replace(sql, call, []));
        Describe(request, []);
    }

    private async Task ShowAsync(Request request)
    {
        var call = new MailReader(request.Session(), accounts).Mailbox;
        if (await SuspensionAsync(call) is { } notice)
        {
            request.Say(notice);
            return;
        }

        Describe(request, await database.ReadAsync(sql => Of(sql, call)));
    }

    private async Task<Phrase?> SuspensionAsync(string call) => await database.ReadAsync(sql =>
        sql.List(row => row.GetString(0), "SELECT address FROM suspended_addresses WHERE call = ?1", call)) is [_, ..] addresses
        ? (Phrase)$"Copies to {string.Join(' ', addresses)} are suspended. Confirm with set/email, or use unset/email."
        : null;

    // Radio proves no call, and copies would go on long after the visit. The sysop's spoof may still do it.
    private void DemandProof(UserSession session)
    {
        MailReader.RefuseInLoginScript(session);
        if (session is { GavePassword: false, Privilege: 0, IsScripted: false, IsLocalSysop: false }
            && accounts.WithPassword(session.Call) is not null)
        {
            throw new RefusalException("Your call has a password, so change that by telnet");
        }
    }

    private void Describe(Request request, List<string> addresses)
    {
        if (addresses.Count == 0)
        {
            request.Say("You have no e-mail address here, so you get no copies");
            return;
        }

        request.Say($"Your e-mail address is now {string.Join(' ', addresses)}");
        if (Settings.Email is null)
        {
            request.Say("This node sends no e-mail at present, so you get no copies yet");
        }
    }
}
