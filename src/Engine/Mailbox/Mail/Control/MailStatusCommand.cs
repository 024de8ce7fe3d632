using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Mail.Bbs;
using DxNode.Engine.Mail.Delivery;
using DxNode.Engine.Mail.Email;
using DxNode.Engine.Mail.Forwarding;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Control;

internal sealed class MailStatusCommand(
    NodeSettings settings, Database database, Accounts accounts,
    MailTraffic traffic, BbsBook book, BbsLinks bbses, EmailQueue emails)
{
    public Command Declare() => new("stat/msg [<msgno> ...]", "Shows the state of the mail, or all about one message.", ShowAsync)
    {
        Privilege = 1,
        Help = "Other people's personal mail needs level 5.",
    };

    private static string? Listed(IEnumerable<string> items) => string.Join(", ", items) is { Length: > 0 } list ? list : null;

    private static string? Time(DateTime? time) => time is { } known ? ClusterTime.DateAndTime(known).Trim() : null;

    private async Task ShowAsync(Request request)
    {
        foreach (var word in request.Words)
        {
            var number = UserText.TryNumber(word, out var typed) ? typed : throw request.Misuse();
            var (letter, holders) = await database.ReadAsync(sql => (sql.FindLetter(number), sql.Holders(number)));
            request.Reply(letter is not null && new MailReader(request.Sender, accounts).MayOpen(letter)
                ? Describe(letter, holders)
                : throw Selection.Missing(number));
        }

        if (request.Words.Count == 0)
        {
            var (letters, copies) =
                await database.ReadAsync(sql => (sql.Letters(_ => true), sql.Number("SELECT count(*) FROM email_queue")));
            var kibibytes = (letters.Sum(letter => (long)letter.Size) + 1023) / 1024;
            request.Reply(Columns.Fields(
                ("Messages", $"{letters.Count}, {kibibytes} KiB of {settings.Mail.MailboxMiB} MiB"),
                ("Bulletins", letters.Count(letter => letter is { IsPersonal: false, Killed: null })),
                ("Unread", letters.Count(letter => letter.AwaitsReader)),
                ("Killed", letters.Count(letter => letter.Killed is not null)),
                ("Transfers", Listed(traffic.Transfers.Concat(bbses.Connected.Select(call => $"{call}: forwarding"))) ?? "none"),
                ("BBSes", Listed(book.Calls)),
                ("E-mail", settings.Mail.Email is null ? "off" : $"{copies} waiting"),
                ("E-mail fault", request.Sender.Privilege >= Letter.SysopLevel ? emails.Trouble : null)));
        }
    }

    private IEnumerable<string> Describe(Letter letter, List<string> holders) => Columns.Fields(
        ("Msgno", letter.Number),
        ("Type", letter.IsPersonal ? "personal" : "bulletin"),
        ("To", letter.To),
        ("At", letter.At),
        ("From", letter.From),
        ("Subject", letter.Subject),
        ("Msg Time", Time(letter.Written)),
        ("Origin", letter.Origin),
        ("From Node", letter.Source),
        ("Arrived", Time(letter.Arrived)),
        ("BID", letter.Bid),
        ("Size", letter.Size),
        ("Times read", letter.Reads),
        ("Receipt", letter.WantsReceipt ? "wanted" : null),
        ("Killed", Time(letter.Killed)),
        ("Expires", Time(Expiry.EndOf(letter, settings.Mail)) ?? "never: it is kept"),
        ("Got it Nodes", Listed(holders)),
        ("Unconfirmed", letter.Pledge?.Node),
        ("Waits for", Listed(traffic.RestingFor(letter.Number))));
}
