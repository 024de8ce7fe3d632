using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Mail.Delivery;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Mail.Control;

internal sealed class SendCommands(
    NodeSettings settings, EventLoop loop, PostOffice office, Recipients recipients, ReadCommand reading, PostingRules rules)
{
    private const string TextPrompt = "Enter lines of text, /EX to send or /ABORT to exit";

    private readonly RateWindow<string> written = new(loop, TimeSpan.FromHours(1));

    public IEnumerable<Command> Declare() =>
    [
        new("send [private] [rr] <call> ...\nsend noprivate <address> ...\nsend copy [rr] <msgno> <call> ...",
            "Writes a message to a station, or a bulletin.",
            SendAsync)
        {
            ShortForms = ["s"],
            Aliases = [new("sp", "private"), new("sb", "noprivate")],
            RestrictedForms = [new(Letter.SysopLevel, "G4ABC < G4XYZ")],
            Help = """
                Type the subject, then the text, then /ex; /abort drops it. Meanwhile
                /<command> runs a command, and //<command> also puts its output in the
                text. With rr you get a receipt when it is read. Mail to a callsign is
                personal; to an address such as ALL or DX it is a bulletin. SYSOP is
                this node's sysop. "@ <node>" says where to send it while its recipient
                is nowhere to be seen. From level 5, "< <call>" names another sender.
                """,
        },
        new("reply [private|noprivate] [rr] [<msgno>] [<call> ...]", "Answers a message, or the one you last read.", ReplyAsync)
        {
            ShortForms = ["rep"],
            Help = """
                The answer goes to its writer and to any calls you add. With noprivate,
                or b, the answer to a bulletin is a bulletin to the same address.
                """,
        },
    ];

    private async Task SendAsync(Request request)
    {
        var line = SendLine.Parse(request.RequiredText());
        if (line.From is { } from && from != request.Sender.Call)
        {
            request.Demand(Letter.SysopLevel);
            Request.Call(from);
        }

        var session = request.Session();
        var letters = await AddressAsync(request, line.Addresses.Count > 0 ? line : throw request.Misuse());
        if (line.CopyOf is not { } number)
        {
            var subject = "";
            Begin(session, letters, () => subject).Heading = typed =>
            {
                subject = Letter.CleanSubject(typed);
                return [session.Word(TextPrompt)];
            };
            request.Say("Enter Subject (30 characters):");
            return;
        }

        MailReader.RefuseInLoginScript(session);
        var (original, text) = await reading.OpenAsync(request, number);
        var heading =
            $"Original from: {original.From} To: {original.To} Date: {ClusterTime.DateAndTime(original.Written).Trim()}";
        LineRun copy = [heading];
        copy.AddRange(text);
        request.Reply(await PostAsync(session, letters, $"CC: {original.Subject}", copy));
    }

    private async Task ReplyAsync(Request request)
    {
        var session = request.Session();
        var numbers = request.Words.Select(word => UserText.TryNumber(word, out var number) ? number : (int?)null).OfType<int>()
            .ToList();
        var line = SendLine.Parse(string.Join(' ', request.Words.Where(word => !UserText.TryNumber(word, out _))));
        var (original, _) = await reading.OpenAsync(request, numbers switch
        {
            [] => reading.LastReadBy(session) ?? throw new RefusalException("Read a message first, or give its number"),
            [var number] => number,
            _ => throw request.Misuse(),
        });
        var to = line.IsBulletin && !original.IsPersonal ? original.To : original.From;
        var letters = await AddressAsync(request, line with { Addresses = [to, .. line.Addresses], From = null });
        Begin(session, letters, original.ReplySubject);
        request.Say($"Reply to: {string.Join(", ", letters.Select(letter => letter.To))}");
        request.Say($"Subject : {original.ReplySubject()}");
        request.Say(TextPrompt);
    }

    /// <summary>A header for each recipient. What can be refused before the text is typed is refused here.</summary>
    private async Task<List<Letter>> AddressAsync(Request request, SendLine line)
    {
        var writer = request.Sender;
        if (writer.Privilege < Letter.SysopLevel
            && written.Count(Callsign.WithoutSsid(writer.Call)) >= settings.Mail.MessagesPerHour)
        {
            throw new RefusalException($"Sorry, the limit is {settings.Mail.MessagesPerHour} messages an hour");
        }

        var letters = (await recipients.CheckAsync(writer, line.Addresses))
            .Select(to => new Letter(to, line.From ?? writer.Call, "", loop.UtcNow, settings.Call)
            {
                IsPersonal = Recipients.IsPerson(to),
                WantsReceipt = line.WantsReceipt && Recipients.IsPerson(to),
                At = line.At,
            })
            .ToList();
        letters.ForEach(letter => rules.DemandRight(request.Session(), letter.To));
        if (letters.Find(office.Bars) is { } barred)
        {
            throw new RefusalException($"Sorry, this node does not take such mail for {barred.To}");
        }

        if (!line.IsBulletin && letters.Find(letter => !letter.IsPersonal) is { } bulletin)
        {
            // A copy goes at once, so there is no time for a warning.
            request.Say(line.CopyOf is null
                ? (Phrase)$"{bulletin.To} is a bulletin address, so everyone can read this message"
                : throw new RefusalException($"{bulletin.To} is a bulletin address; to publish a copy, add the word noprivate"));
        }

        return letters;
    }

    private TextEntry Begin(UserSession session, List<Letter> letters, Func<string> subject) =>
        TextEntry.Begin(session, settings.Mail.MessageBytes, lines => PostAsync(session, letters, subject(), lines));

    private async Task<IReadOnlyList<string>> PostAsync(
        UserSession session, List<Letter> letters, string subject, IReadOnlyList<string> lines)
    {
        letters.ForEach(letter => rules.DemandRight(session, letter.To));
        rules.Admit(session, letters[0].To);
        lines = LineRun.Of(lines);
        var stored = await office.PostAsync(
            letters.ConvertAll(
                letter => new Post(letter with { Subject = Letter.CleanSubject(subject), Written = loop.UtcNow }, lines)));
        stored.ForEach(_ => written.Add(Callsign.WithoutSsid(session.Call)));
        return stored.ConvertAll(letter => session.Word($"Message no {letter.Number} saved and directed to {letter.To}"));
    }
}
