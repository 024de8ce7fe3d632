using System.Text.RegularExpressions;
using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Mail.Email;

/// <summary>Where users want copies of their personal mail.</summary>
public sealed partial class EmailAddresses(MailSettings settings, Database database, Accounts accounts)
{
    public const int MostPerUser = 3;

    internal MailSettings Settings { get; set; } = settings;

    /// <summary>Only the plain form: no name, quotes or comment, so nothing in it can mean more to a server.</summary>
    public static bool IsValid(string address) => address.Length <= 254 && PlainAddress().IsMatch(address);

    internal static int Replace(Sql sql, string call, IEnumerable<string> addresses) =>
        Of(sql, call).ToHashSet().SetEquals(addresses) ? 0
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

        await database.SaveAsync(sql => Replace(sql, call, addresses));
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
        Describe(request, await database.ReadAsync(sql => Of(sql, call)));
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
