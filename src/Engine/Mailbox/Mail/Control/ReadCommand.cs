using System.Runtime.CompilerServices;
using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Mail.Delivery;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Control;

internal sealed class ReadCommand(Database database, Accounts accounts, PostOffice office)
{
    private const int MostAtOnce = 10;

    private readonly ConditionalWeakTable<IOperator, Letter> lastRead = [];

    public Command Declare() => new("read [<msgno> ...]", "Shows a message, or your next unread one.", ReadAsync)
    {
        ShortForms = ["r", "re"],
        Help = "You can read bulletins and your own mail; from level 5, everything.",
    };

    public int? LastReadBy(IOperator reader) => lastRead.TryGetValue(reader, out var letter) ? letter.Number : null;

    /// <exception cref="RefusalException">There is no such message for this reader.</exception>
    public async Task<Post> OpenAsync(Request request, int number)
    {
        var reader = new MailReader(request.Sender, accounts);
        if (await database.ReadAsync(sql => sql.FindPost(number)) is not { } post || !reader.MayOpen(post.Letter))
        {
            throw Selection.Missing(number);
        }

        // Opening another's mail is a privileged act, and this puts it in the log.
        request.Demand(post.Letter.IsPersonal && !reader.Owns(post.Letter) ? Letter.SysopLevel : 0);
        return post;
    }

    private async Task ReadAsync(Request request)
    {
        var reader = new MailReader(request.Sender, accounts);
        List<int> numbers = request.Words.Count switch
        {
            0 => [.. (await database.ReadAsync(sql => sql.UnreadBy(reader))).Take(1).Select(letter => letter.Number)],
            <= MostAtOnce =>
                [.. request.Words.Select(word => UserText.TryNumber(word, out var number) ? number : throw request.Misuse())],
            _ => throw new RefusalException($"Sorry, you can read at most {MostAtOnce} messages at once"),
        };
        if (numbers.Count == 0)
        {
            request.Say("Sorry, no new messages for you");
        }

        foreach (var number in numbers)
        {
            request.DemandRoom();
            var (letter, lines) = await OpenAsync(request, number);
            request.Reply($"Msg: {number} From: {letter.From} Date: {ClusterTime.Date(letter.Written)[..6]} "
                + $"{ClusterTime.Time(letter.Written)} Subj: {letter.Subject}".TrimEnd());
            request.Reply(lines);
            lastRead.AddOrUpdate(request.Sender, letter);
            if (!letter.IsPersonal || reader.Receives(letter))
            {
                await office.NoteReadAsync(letter);
            }
        }
    }
}
