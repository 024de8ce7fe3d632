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
    private const int Shortest = 6;
    private const int Longest = 100;
    private static readonly TimeSpan FailureDelay = TimeSpan.FromSeconds(3);

    /// <summary>A second worker, on which others are checked while guessers keep the first one busy.</summary>
    public IWorker? Spare { get; init; }

    internal int Rounds { get; set; } = settings.PasswordRounds;

    private PasswordQueue Queue => field ??= new(loop, hashing, Spare);

    /// <exception cref="RefusalException">It is too short or too long, or cannot be saved.</exception>
    public async Task SetAsync(string call, string password)
    {
        CheckLength(password);
        var hash = await HashAsync(password);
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

    internal static void CheckLength(string password)
    {
        if (password.Length is < Shortest or > Longest)
        {
            throw new RefusalException($"A password has {Shortest} to {Longest} characters");
        }
    }

    internal Task<string> HashAsync(string password) => hashing.RunAsync(() => PasswordHash.Of(password, Rounds));

    private async Task<PasswordVerdict> JudgeAsync(Peer peer, string call, string password)
    {
        // Guesses at the public port must not shut the sysop out of their own.
        var source = peer.Site?.ToString() ?? (peer.IsSysopPort ? "the sysop's port" : peer.Label);
        var stored = accounts.WithPassword(call)?.PasswordHash;
        var verdict = await Queue.JudgeAsync(
            new Claim(source, IsRelay: peer.Site is null, Callsign.WithoutSsid(call)),
            stored is null ? null : () => PasswordHash.Matches(stored, password));

        // The sysop may have changed it meanwhile.
        return accounts.WithPassword(call)?.PasswordHash == stored ? verdict : PasswordVerdict.NotNow;
    }
}
