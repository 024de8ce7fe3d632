using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Access;

public enum PasswordVerdict
{
    Right,

    /// <summary>Also for a call that has no password.</summary>
    Wrong,

    /// <summary>Not looked at, after too many wrong ones or while too many others wait.</summary>
    NotNow,
}

/// <summary>Sets and checks login passwords. Wrong guesses are slowed, counted by address and logged.</summary>
public sealed class Passwords(Accounts accounts, AccessSettings settings, EventLoop loop, IWorker hashing, Log log)
{
    private const string Guessers = "those who have guessed wrong";
    private const int Shortest = 6;
    private const int Longest = 100;
    private const int MostFailuresOfCall = 5;
    private const int MostFailuresOfAddress = 20;
    private const int MostWaiting = 32;
    private static readonly TimeSpan FailureDelay = TimeSpan.FromSeconds(3);

    private readonly RateWindow<(string From, string? Call)> failures = new(loop, TimeSpan.FromMinutes(10));
    private readonly Dictionary<string, Task<bool>> checking = [];
    private int guessersWaiting;

    /// <exception cref="RefusalException">It is too short or too long, or cannot be saved.</exception>
    public async Task SetAsync(string call, string password)
    {
        if (password.Length is < Shortest or > Longest)
        {
            throw new RefusalException($"A password has {Shortest} to {Longest} characters");
        }

        var hash = await hashing.RunAsync(() => PasswordHash.Of(password, settings.PasswordRounds));
        await accounts.UpdateAsync(call, account => account with { PasswordHash = hash });
    }

    /// <summary>Checks a password. Anything but the right one takes three seconds.</summary>
    public async Task<PasswordVerdict> CheckAsync(Peer peer, string call, string password)
    {
        var verdict = await JudgeAsync(peer, call, password);
        if (verdict != PasswordVerdict.Right)
        {
            log.Recurring(verdict == PasswordVerdict.Wrong
                ? $"{call} from {peer.Label} gave a wrong password"
                : $"A password from {peer.Label} is not looked at: there have been too many");
            await loop.Delay(FailureDelay);
        }

        return verdict;
    }

    private async Task<PasswordVerdict> JudgeAsync(Peer peer, string call, string password)
    {
        // Guesses at the public port must not shut the sysop out of their own.
        var from = peer.Site?.ToString() ?? (peer.IsSysopPort ? "the sysop's port" : peer.Label);
        var holder = Callsign.WithoutSsid(call);

        // One at a time from each address, or many connections at once would outrun the count. Addresses that have guessed
        // wrong share one turn, so that however many they are, anyone else waits for one hash of theirs.
        string Turn() => peer.Site is not null && failures.Count((from, null)) > 0 ? Guessers : from;
        bool IsSpent() => failures.Count((from, holder)) >= MostFailuresOfCall
            || (peer.Site is not null && failures.Count((from, null)) >= MostFailuresOfAddress);

        while (!IsSpent() && checking.TryGetValue(Turn(), out var earlier))
        {
            var isGuesser = Turn() == Guessers;
            if (isGuesser && guessersWaiting >= MostWaiting)
            {
                return PasswordVerdict.NotNow;
            }

            guessersWaiting += isGuesser ? 1 : 0;
            await Task.WhenAny(earlier);
            await Task.Yield();
            guessersWaiting -= isGuesser ? 1 : 0;
        }

        if (IsSpent() || checking.Count >= MostWaiting)
        {
            return PasswordVerdict.NotNow;
        }

        var (stored, turn) = (accounts.WithPassword(call)?.PasswordHash, Turn());
        try
        {
            if (stored is not null && await (checking[turn] = hashing.RunAsync(() => PasswordHash.Matches(stored, password))))
            {
                return PasswordVerdict.Right;
            }
        }
        finally
        {
            checking.Remove(turn);
        }

        failures.Add((from, holder));
        failures.Add((from, null));
        return PasswordVerdict.Wrong;
    }
}
