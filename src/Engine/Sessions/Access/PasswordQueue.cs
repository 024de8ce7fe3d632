using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Access;

/// <summary>Who gives a password, and whose it is said to be.</summary>
/// <param name="IsRelay">Many people share the source, as they do a program on this machine, so its record says nothing.</param>
internal sealed record Claim(string Source, bool IsRelay, string Holder);

/// <summary>
/// Decides whose password is hashed next, so that guessers wait for each other and nobody waits for them. One worker takes
/// the least suspect claim. The spare takes only claims with nothing against them.
/// </summary>
internal sealed class PasswordQueue(EventLoop loop, IWorker main, IWorker? spare)
{
    private const int MostFailuresOfClaim = 5;
    private const int MostFailuresOfSource = 20;
    private const int MostWaiting = 200;

    private readonly RateWindow<(string? Source, string? Holder)> failures = new(loop, TimeSpan.FromMinutes(10));
    private readonly RateWindow<Claim> proven = new(loop, TimeSpan.FromDays(30));
    private readonly List<Check> waiting = [];
    private Check? onMain;
    private Check? onSpare;

    /// <param name="matches">Runs on a worker. Null if the holder has no password.</param>
    public Task<PasswordVerdict> JudgeAsync(Claim claim, Func<bool>? matches)
    {
        if (IsSpent(claim) || matches is null)
        {
            return Task.FromResult(IsSpent(claim) ? PasswordVerdict.NotNow : Record(claim, isRight: false));
        }

        var check = new Check(claim, matches);
        waiting.Add(check);
        Advance();
        return check.Verdict.Task;
    }

    private bool IsSpent(Claim claim) => failures.Count((claim.Source, claim.Holder)) >= MostFailuresOfClaim
        || (!claim.IsRelay && failures.Count((claim.Source, null)) >= MostFailuresOfSource);

    private void Advance()
    {
        waiting.FindAll(check => IsSpent(check.Claim)).ForEach(TurnAway);
        var ranked = Ranked();
        if (waiting.Count > MostWaiting)
        {
            TurnAway(ranked[^1].Check);
            ranked.RemoveAt(ranked.Count - 1);
        }

        // One at a time from each source, or many connections at once would outrun the count of failures.
        foreach (var (check, suspicion) in ranked.Where(entry => !IsHashing(entry.Check.Claim.Source)))
        {
            if (onMain is null)
            {
                Start(onMain = check, main);
            }
            else if (onSpare is null && spare is not null && suspicion == 0)
            {
                Start(onSpare = check, spare);
            }
        }
    }

    private bool IsHashing(string source) => onMain?.Claim.Source == source || onSpare?.Claim.Source == source;

    // A storm shows before its first failure, as many claims at once from one source or for one call.
    private List<(Check Check, int Suspicion)> Ranked()
    {
        List<Claim> open = [.. waiting.Append(onMain).Append(onSpare).OfType<Check>().Select(check => check.Claim)];
        var bySource = open.CountBy(claim => claim.Source).ToDictionary();
        var byHolder = open.CountBy(claim => claim.Holder).ToDictionary();

        // Guesses at a call do not count against its owner, who comes from where its password has been right before.
        int Suspicion(Claim claim) => proven.Count(claim) > 0 ? failures.Count((claim.Source, claim.Holder))
            : failures.Count((null, claim.Holder)) + byHolder[claim.Holder] - 1
                + (claim.IsRelay ? 0 : failures.Count((claim.Source, null)) + bySource[claim.Source] - 1);

        return [.. waiting.Select(check => (check, Suspicion: Suspicion(check.Claim))).OrderBy(entry => entry.Suspicion)];
    }

    private void TurnAway(Check check)
    {
        waiting.Remove(check);
        check.Verdict.SetResult(PasswordVerdict.NotNow);
    }

    private void Start(Check check, IWorker worker)
    {
        waiting.Remove(check);
        loop.Spawn(async () =>
        {
            try
            {
                check.Verdict.SetResult(Record(check.Claim, await worker.RunAsync(check.Matches)));
            }
            catch (Exception fault)
            {
                check.Verdict.SetException(fault);
            }

            (onMain, onSpare) = check == onMain ? (null, onSpare) : (onMain, (Check?)null);
            Advance();
        });
    }

    private PasswordVerdict Record(Claim claim, bool isRight)
    {
        if (isRight)
        {
            proven.TryAdd(claim);
            return PasswordVerdict.Right;
        }

        failures.Add((claim.Source, claim.Holder));
        failures.Add((claim.Source, null));
        failures.Add((null, claim.Holder));
        return PasswordVerdict.Wrong;
    }

    private sealed class Check(Claim claim, Func<bool> matches)
    {
        public Claim Claim => claim;

        public Func<bool> Matches => matches;

        // Whoever awaits it may bring another claim, which must not come in the middle of Advance.
        public TaskCompletionSource<PasswordVerdict> Verdict { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
