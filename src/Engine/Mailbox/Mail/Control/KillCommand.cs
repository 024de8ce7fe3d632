using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Mail.Forwarding;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using static DxNode.Engine.Mail.Control.Selection;

namespace DxNode.Engine.Mail.Control;

internal sealed class KillCommand(EventLoop loop, Log log, Database database, Accounts accounts, MailTraffic traffic)
{
    private const int ExpungeLevel = 6;

    public IEnumerable<Command> Declare() =>
    [
        new("kill <msgno>|<first>-<last> ...\nkill from|to <pattern>\nkill full|expunge <msgno> ...",
            "Deletes mail that is to you or from you.",
            request => KillAsync(request, expunges: false))
        {
            ShortForms = ["k"],
            Aliases = ["delete", "del"],
            RestrictedForms = [new(Letter.SysopLevel, "full 1"), new(ExpungeLevel, "expunge 1")],
            Help = """
                From and to narrow the numbers down, if you give any. A pattern is a call
                with * and ?, or a regular expression. Killed mail leaves the disk after
                two days; expunge removes it now. From level 5 you can kill anyone's
                mail, and full also kills a bulletin on the other nodes.
                """,
        },
        new("kill/expunge <msgno> ...", "Removes messages from the disk at once.", request => KillAsync(request, expunges: true))
        {
            Privilege = ExpungeLevel,
            Aliases = ["expunge"],
        },
    ];

    private async Task KillAsync(Request request, bool expunges)
    {
        var (words, isFull) = (new Queue<string>(request.Words), false);
        var (numbers, ranges, tests) = (new HashSet<int>(), new List<(int First, int Last)>(), new List<Func<Letter, bool>>());
        while (words.TryDequeue(out var word))
        {
            if (UserText.TryNumber(word, out var number))
            {
                numbers.Add(number);
            }
            else if (Range(word) is { } range)
            {
                ranges.Add(range);
            }
            else if ((Abbreviates(word, "to") || Abbreviates(word, "from", 2)) && tests.Count < 2
                && words.TryDequeue(out var pattern))
            {
                var (fits, isTo) = (Addresses(pattern), Abbreviates(word, "to"));
                tests.Add(letter => fits(isTo ? letter.To : letter.From));
            }
            else if (Abbreviates(word, "full", 2))
            {
                isFull = true;
            }
            else
            {
                expunges = Abbreviates(word, "expunge", 2) ? true : throw request.Misuse();
            }
        }

        request.Demand(expunges ? ExpungeLevel : isFull ? Letter.SysopLevel : 0);
        if (numbers.Count + ranges.Count > 0)
        {
            tests.Add(letter => numbers.Contains(letter.Number) || ranges.Exists(range => range.Holds(letter)));
        }

        var (reader, now) = (new MailReader(request.Sender, accounts), loop.UtcNow);
        tests.Add(tests.Count > 0
            ? letter => (reader.SeesAll || reader.Owns(letter)) && (letter.Killed is null || expunges || isFull)
            : throw request.Misuse());
        var chosen = await database.SaveAsync(sql =>
        {
            var letters = sql.Letters(letter => tests.TrueForAll(test => test(letter)));
            Action<Letter> kill = expunges
                ? letter => sql.Remove(letter.Number)
                : letter => sql.Update(letter with { Killed = now });
            letters.FindAll(letter => !letter.IsKept).ForEach(kill);
            return letters;
        });
        chosen.ForEach(letter => Report(request, letter, isFull));
        if (numbers.Except(chosen.Select(letter => letter.Number)).ToList() is [_, ..] missed)
        {
            throw new RefusalException($"Not found, or not yours to kill: {string.Join(' ', missed)}");
        }

        if (chosen.Count == 0)
        {
            request.Say("No messages found");
        }
    }

    private void Report(Request request, Letter letter, bool isFull)
    {
        if (letter.IsKept)
        {
            request.Say($"Sorry, the sysop keeps message {letter.Number}");
            return;
        }

        request.Say($"Message no {letter.Number} deleted");
        log.Info($"Message {letter.Number} from {letter.From} to {letter.To} is killed by {request.Sender.Call}");

        // The sentence would tell the whole network the subject of personal mail.
        if (isFull && !letter.IsPersonal)
        {
            traffic.KillEverywhere(letter);
        }
    }
}
