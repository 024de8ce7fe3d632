using DxNode.Engine.Commands;
using DxNode.Engine.Mail.Delivery;
using DxNode.Engine.Mail.Forwarding;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using static DxNode.Engine.Mail.Control.Selection;

namespace DxNode.Engine.Mail.Control;

/// <param name="runQueues">Starts all forwarding and importing now.</param>
internal sealed class MsgCommand(Database database, PostOffice office, MailTraffic traffic, Action runQueues)
{
    private static readonly (string Name, int Least, string Outcome, Func<Letter, Letter> Change)[] Flags =
    [
        ("private", 2, "personal", letter => letter with { IsPersonal = true }),
        ("noprivate", 3, "a bulletin", letter => letter with { IsPersonal = false }),
        ("bulletin", 2, "a bulletin", letter => letter with { IsPersonal = false }),
        ("rr", 2, "to have a receipt", letter => letter with { WantsReceipt = true }),
        ("norr", 4, "to have no receipt", letter => letter with { WantsReceipt = false }),
        ("keep", 2, "kept", letter => letter with { IsKept = true }),
        ("nokeep", 4, "no longer kept", letter => letter with { IsKept = false }),
        ("read", 2, "read", letter => letter with { Reads = Math.Max(letter.Reads, 1) }),
        ("noread", 4, "unread", letter => letter with { Reads = 0 }),
        ("unread", 4, "unread", letter => letter with { Reads = 0 }),
        ("nodelete", 4, "no longer killed", letter => letter with { Killed = null }),
        ("waittime", 2, "free to go at once", letter => letter with { Pledge = null }),
    ];

    public Command Declare() => new(
        """
        msg to|from <msgno> <address>
        msg subject <msgno> <text>
        msg private|noprivate|rr|norr|keep|nokeep|read|noread|nodelete <msgno>
        msg waittime <msgno>
        msg queue [1]
        """,
        "Changes a message's header, or sends waiting mail now.",
        RunAsync)
    {
        Privilege = 9,
        Help = """
            A kept message neither expires nor can be killed; nodelete undoes a kill.
            Waittime ends a message's wait after a transfer that failed. Queue ends
            every such wait, looks in msg/import and calls the BBSes.
            """,
    };

    private async Task RunAsync(Request request)
    {
        var (action, rest) = UserText.FirstWord(request.RequiredText());
        var (digits, value) = UserText.FirstWord(rest);
        if (Abbreviates(action, "queue", 2))
        {
            traffic.EndRest(null);
            runQueues();
            request.Reply("Waiting mail is queued");
            return;
        }

        var number = UserText.TryNumber(digits, out var typed) ? typed : throw request.Misuse();
        var (outcome, change) = value.Length > 0 ? Field(request, action, value)
            : Array.Find(Flags, flag => Abbreviates(action, flag.Name, flag.Least)) is (not null, _, var text, var set)
                ? (text, set)
            : throw request.Misuse();
        var (before, after) = await database.SaveAsync(sql =>
        {
            var letter = sql.FindLetter(number) ?? throw Missing(number);
            sql.Update(change(letter));
            return (letter, change(letter));
        });
        traffic.EndRest(number);
        office.Refile(after, isNews: after.To != before.To || !before.AwaitsReader);
        request.Reply($"Message {number} is now {outcome}");
    }

    private static (string Outcome, Func<Letter, Letter> Change) Field(Request request, string name, string value)
    {
        if (Abbreviates(name, "subject", 2))
        {
            return ($"about '{Letter.CleanSubject(value)}'", letter => letter with { Subject = Letter.CleanSubject(value) });
        }

        var address = SendLine.Address(value.ToUpperInvariant());
        return Abbreviates(name, "to", 2) ? ($"to {address}", letter => letter with { To = address, Pledge = null })
            : Abbreviates(name, "from", 2) ? ($"from {Request.Call(address)}", letter => letter with { From = address })
            : throw request.Misuse();
    }
}
