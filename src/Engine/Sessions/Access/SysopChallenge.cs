using System.Security.Cryptography;
using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Access;

/// <summary>How a sysop who is far away rises to their level, without the whole secret ever crossing the air.</summary>
internal sealed class SysopChallenge(Accounts accounts, UserStore users, EventLoop loop, Log log)
{
    private const int Asked = 5;
    private const int ShortestPhrase = 20;
    private const int LongestPhrase = 200;
    private const int LeastVariety = 12;
    private const int MostTries = 3;

    // With no limit on padding, the alphabet five times over would answer every challenge.
    private const int LongestScattered = 24;
    private const int LongestUnbroken = 80;
    private static readonly TimeSpan FailureDelay = TimeSpan.FromSeconds(3);

    // A challenge that is left unanswered counts too, or a listener could ask until it names characters they know.
    private readonly RateWindow<string> asked = new(loop, TimeSpan.FromMinutes(15));
    private readonly RateWindow<string> answered = new(loop, TimeSpan.FromMinutes(15));

    public IEnumerable<Command> Declare() =>
    [
        new("sysop", "Asks for five characters of your passphrase, and raises your privilege.", Challenge)
        {
            Help = $"""
                Positions count from 0, and case matters. To hide the five from listeners,
                scatter them in order among up to {LongestScattered} characters, or put them side by side
                among up to {LongestUnbroken}. You rise to your stored level, at most 8. After {MostTries} failures
                your call must wait a quarter of an hour.
                """,
        },
        new("set/passphrase <call> <phrase>", "Stores the phrase that the sysop command asks about.", SetAsync)
        {
            Privilege = 9,
            HoldsSecret = true,
            TakesWholeLine = true,
            Help = $"""
                It has {ShortestPhrase} to {LongestPhrase} characters, and spaces do not count. Random ones are best.
                It is stored readable, so it must not be the login password. Each use shows
                listeners a little of it: change it now and then.
                """,
        },
        new("unset/passphrase <call> ...", "Removes that phrase, so that the call cannot rise.", UnsetAsync) { Privilege = 9 },
    ];

    private static string Squeeze(string text) => string.Concat(UserText.Words(text));

    private static bool Holds(string answer, string wanted) =>
        (answer.Length <= LongestUnbroken && answer.Contains(wanted, StringComparison.Ordinal))
        || (answer.Length <= LongestScattered
            && answer.Aggregate(0, (found, letter) => found < Asked && letter == wanted[found] ? found + 1 : found) == Asked);

    private void Challenge(Request request)
    {
        var session = request.Session();
        var holder = Callsign.WithoutSsid(session.Call);
        if (asked.Count(holder) - answered.Count(holder) >= MostTries)
        {
            log.Recurring($"{session.Call} from {session.Source} has failed the sysop challenge too often");
            throw new RefusalException("Too many tries; wait a quarter of an hour");
        }

        // A call with no phrase is asked all the same, so that the question does not tell who has one.
        asked.Add(holder);
        var account = accounts.Find(session.Call, account => account.Passphrase is not null);
        var length = account?.Passphrase!.Length ?? ShortestPhrase + (holder.Sum(letter => letter) % ShortestPhrase);
        var order = Enumerable.Range(0, length).ToArray();
        RandomNumberGenerator.Shuffle(order.AsSpan());
        var positions = order[..Asked];
        request.Reply(string.Join(' ', positions));
        Question.Ask(session, "", answer => JudgeAsync(session, account, positions, Squeeze(answer)));
    }

    private async Task<string?> JudgeAsync(UserSession session, Account? account, int[] positions, string answer)
    {
        // The phrase may have been withdrawn since the question.
        if (account?.Passphrase is not { } phrase || accounts.Find(account.Call, now => now.Passphrase == phrase) is null
            || !Holds(answer, string.Concat(positions.Select(position => phrase[position]))))
        {
            log.Recurring($"{session.Call} from {session.Source} has failed the sysop challenge");
            await loop.Delay(FailureDelay);
            throw new RefusalException("Sorry");
        }

        answered.Add(Callsign.WithoutSsid(session.Call));
        var stored = (await users.FindAsync(account.Call))?.Privilege ?? 0;
        session.Privilege = Math.Max(session.Privilege, Math.Min(stored, Privileges.HighestRemote));
        log.Info($"{session.Call} from {session.Source} has risen to privilege {session.Privilege}");
        return session.Word($"Your privilege is now {session.Privilege}");
    }

    private async Task SetAsync(Request request)
    {
        var (name, words) = UserText.FirstWord(request.Text);
        var phrase = Squeeze(words);
        if (!Callsign.TryParse(name, out var call) || phrase.Length == 0)
        {
            throw request.Misuse();
        }

        if (phrase.Length is < ShortestPhrase or > LongestPhrase || phrase.Distinct().Count() < LeastVariety)
        {
            throw new RefusalException(
                $"A passphrase has {ShortestPhrase} to {LongestPhrase} characters, at least {LeastVariety} of them different");
        }

        await accounts.UpdateAsync(call, account => account with { Passphrase = phrase });
        log.Info($"{request.Sender.Call} has set the passphrase of {call}");
        var hasLevel = (await users.FindAsync(call))?.Privilege > 0;
        request.Reply(
            $"Passphrase set or changed for {call}{(hasLevel ? "" : $"; it needs a level too: set/privilege 5 {call}")}");
    }

    private async Task UnsetAsync(Request request)
    {
        foreach (var call in request.Calls())
        {
            await accounts.UpdateAsync(call, account => account with { Passphrase = null });
            request.Reply($"Passphrase removed for {call}");
        }
    }
}
