using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Shares;

/// <summary>What each call, each address and all equally trusted callers have of one share. Use it on the loop.</summary>
internal sealed class Ledger(Share share, NodeSettings settings, EventLoop loop, Log log)
{
    private const int FewOwners = 64;

    private readonly Dictionary<Owner, (double Amount, TimeSpan At)> levels = [];
    private int sweepAt = FewOwners;

    public Share Share => share;

    /// <summary>The sizes in force, and what the owner's address has now.</summary>
    public Allowance AllowanceOf(Owner owner)
    {
        var (call, all) = share.SizeUnder(settings);
        return new Allowance(this, owner, (call, SizeOfAddress(call), all), owner.Site is null ? 0 : LevelOf(owner.Address));
    }

    /// <summary>Why the owner may not have so much more of a rate or of what is held, or null.</summary>
    public ShareException? Refusal(Owner owner, long amount) =>
        owner.Trust == Trust.Sysop ? null : AllowanceOf(owner).Refusal(amount, LevelOf(owner), LevelOf(owner.Everyone));

    public long LevelOf(Owner owner) => (long)Drained(owner);

    /// <param name="amount">Below zero to give back what was held.</param>
    public void Add(Owner owner, long amount)
    {
        if (amount == 0 || owner.Trust == Trust.Sysop)
        {
            return;
        }

        if (owner.Site is not null)
        {
            Raise(owner.Address, amount);
        }

        if (share.Kind != ShareKind.Stored)
        {
            Raise(owner.Everyone, amount);
            if (owner.Call is not null)
            {
                Raise(owner, amount);
            }
        }

        if (levels.Count >= sweepAt)
        {
            levels.Keys.Where(known => Drained(known) <= 0).ToList().ForEach(known => levels.Remove(known));
            sweepAt = FewOwners + (2 * levels.Count);
        }
    }

    /// <summary>These two are safe on any thread.</summary>
    public void AddLater(Owner owner, long amount) => loop.Post(() => Add(owner, amount));

    public void LogLater(string message) => loop.Post(() => log.Recurring(message));

    // A sysop who lets many in from one address has users there, and they need room.
    private long SizeOfAddress(long call) => call * Math.Max(4, settings.Limits.SessionsPerAddress / 5);

    private long SizeOf(Owner owner) => share.SizeUnder(settings) is var (call, all) && owner.Call is not null ? call
        : owner.Site is not null ? SizeOfAddress(call)
        : all;

    private double Drained(Owner owner) => !levels.TryGetValue(owner, out var level) ? 0
        : share.Kind == ShareKind.Held ? level.Amount
        : Math.Max(0, level.Amount - (SizeOf(owner) * ((loop.Now - level.At) / share.Period)));

    // A cost that is known only afterwards may overdraw a rate, but by no more than one period.
    private void Raise(Owner owner, long amount) => levels[owner] =
        (Math.Min(Drained(owner) + amount, share.Kind == ShareKind.Rate ? 2.0 * SizeOf(owner) : double.MaxValue), loop.Now);
}
