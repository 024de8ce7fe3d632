using DxNode.Engine.Filters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Storage;

namespace DxNode.Engine.Spots;

/// <summary>Cuts a search into turns, between which others get in and its owner's share is checked.</summary>
internal static class SearchTurns
{
    private const int StepsPerTurn = 100_000;

    // An ordinary turn at the disk delays the other searches no more than they delay it.
    private const int FreeStepsAtDisk = 10_000_000;

    /// <summary>Shows a visitor those of the spots that meet a condition.</summary>
    /// <returns>False if the visitor has had enough.</returns>
    /// <exception cref="ShareException">The search has used up its owner's time.</exception>
    public static Task<bool> VisitAsync(IEnumerable<Spot> spots, Condition condition, Func<Spot, bool> visit) =>
        VisitAsync(spots, spot => spot, condition, visit);

    public static Task<bool> VisitAsync<T>(IEnumerable<T> entries, Func<T, Spot> spotOf, Condition condition, Func<T, bool> visit)
    {
        var weight = condition.Weight;
        return WalkAsync(entries, entry =>
        {
            Work.Add(weight);
            return !condition.Matches(spotOf(entry)) || visit(entry);
        });
    }

    /// <summary>The same for a visitor that tests the entries, and counts that work, itself.</summary>
    public static async Task<bool> WalkAsync<T>(IEnumerable<T> entries, Func<T, bool> visit)
    {
        var turnEnd = Work.Added + StepsPerTurn;
        foreach (var entry in entries)
        {
            if (Work.Added > turnEnd)
            {
                await Task.Yield();
                await NextAsync(free: 0);
                turnEnd = Work.Added + StepsPerTurn;
            }

            if (!visit(entry))
            {
                return false;
            }
        }

        return true;
    }

    public static async Task RunAsync(StoredSearch search, Database database, Func<bool> abandoned)
    {
        for (var goesOn = true; goesOn && !abandoned(); goesOn = await database.SearchAsync(search.Continue))
        {
            await NextAsync(FreeStepsAtDisk);
        }
    }

    private static async Task NextAsync(long free)
    {
        if (Spender.Current is { } spender)
        {
            await spender.TakeTurnAsync(free);
            spender.Demand(Share.Work);
        }
    }
}
