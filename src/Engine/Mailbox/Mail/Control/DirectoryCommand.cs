using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Mail.Delivery;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using static DxNode.Engine.Mail.Control.Selection;

namespace DxNode.Engine.Mail.Control;

internal sealed class DirectoryCommand(Database database, Accounts accounts, MailNotices notices)
{
    private const int UsualCount = 10;

    public Command Declare() => new(
        "directory [<count>] [<first>-<last>] [all] [new] [own] [bulletins]\ndirectory to|from <call>\ndirectory subject <text>",
        "Lists messages: the last ten, or those you ask for.",
        ListAsync)
    {
        ShortForms = ["di", "dir"],
        Aliases = ["l", "ll", new("lm", "own"), new("l>", "to"), new("l<", "from")],
        Help = """
            The forms combine: dir to G4* 5. New is your unread mail and the bulletins
            that have come since you last left. After the number, p marks personal
            mail and - that it is read; ! is kept and D killed. You see bulletins and
            your own mail; from level 5, everything.
            """,
    };

    /// <summary>The columns are DXSpider's.</summary>
    private static string Row(Letter letter)
    {
        var state = letter switch
        {
            { Killed: not null } => 'D',
            { IsKept: true } => '!',
            { IsPersonal: true, Reads: > 0 } => '-',
            _ => ' ',
        };
        return $"{letter.Number,6}{state}{(letter.IsPersonal ? 'p' : ' ')}{letter.Size,5} {letter.To,8} {letter.From,8} "
            + $"{ClusterTime.Date(letter.Written)[..6]} {ClusterTime.Time(letter.Written)}"
            + $" {Columns.Cut(letter.Subject, 30)}".TrimEnd();
    }

    private async Task ListAsync(Request request)
    {
        var reader = new MailReader(request.Sender, accounts);
        List<Func<Letter, bool>> tests = [letter => reader.SeesAll || (letter.Killed is null && reader.MayOpen(letter))];
        var (words, count, isWhole) =
            (new Queue<string>(request.Words.Count <= 20 ? request.Words : throw request.Misuse()), 0, false);
        string Value() => words.TryDequeue(out var value) ? value : throw request.Misuse();

        while (words.TryDequeue(out var word))
        {
            if (UserText.TryNumber(word, out var number) && number > 0)
            {
                count = number;
            }
            else if (Range(word) is { } range)
            {
                tests.Add(letter => range.Holds(letter));
                isWhole = true;
            }
            else if (Abbreviates(word, "all"))
            {
                isWhole = true;
            }
            else if (Abbreviates(word, "new"))
            {
                var known = await notices.LatestAtLastVisitAsync(reader.Call);
                tests.Add(letter => letter.Killed is null
                    && (letter.IsPersonal ? letter.AwaitsReader && reader.Receives(letter) : letter.Number > known));
            }
            else if (Abbreviates(word, "subject"))
            {
                // All that follows, but for a count at the end.
                var text = Value();
                while (words.Count > 1 || (words.Count == 1 && !UserText.TryNumber(words.Peek(), out _)))
                {
                    text += " " + Value();
                }

                tests.Add(letter => letter.Subject.Contains(text, StringComparison.OrdinalIgnoreCase));
            }
            else if (word is ">" or "<" || Abbreviates(word, "to") || Abbreviates(word, "from"))
            {
                var (fits, isTo) = (Addresses(Value()), word[0] is '>' or 't' or 'T');
                tests.Add(letter => fits(isTo ? letter.To : letter.From));
            }
            else
            {
                tests.Add(Abbreviates(word, "own") ? reader.Owns
                    : Abbreviates(word, "bulletins") ? letter => !letter.IsPersonal
                    : throw request.Misuse());
            }
        }

        var most = count > 0 ? count : isWhole ? int.MaxValue : UsualCount;
        var letters = await database.ReadAsync(sql => sql.Letters(letter => tests.TrueForAll(test => test(letter)), most));
        request.Reply(letters.Select(Row));
        if (letters.Count == 0)
        {
            request.Say("No messages found");
        }
    }
}
