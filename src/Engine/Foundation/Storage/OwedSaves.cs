using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Storage;

/// <summary>
/// Saves what its caller has already put in force, such as a lockout. If the disk refuses, the writes are tried again in their
/// order after the next one that succeeds, and when the node stops.
/// </summary>
internal sealed class OwedSaves
{
    // A try that fails is logged, and storing that line must not set off the next.
    private static readonly TimeSpan Pause = TimeSpan.FromMinutes(1);

    private readonly List<Action<Sql>> owed = [];
    private readonly Database database;
    private int underWay;
    private TimeSpan nextTry;

    public OwedSaves(Database database, EventLoop loop)
    {
        this.database = database;
        database.Changed += () =>
        {
            if (owed.Count > 0 && underWay == 0 && loop.Now >= nextTry)
            {
                nextTry = loop.Now + Pause;
                loop.Spawn(SettleAsync);
            }
        };
    }

    /// <summary>Whether the database may be behind what is in force.</summary>
    public bool IsOwing => owed.Count > 0;

    /// <summary>One write for all that is owed by now.</summary>
    public Func<Sql, List<Action<Sql>>> All
    {
        get
        {
            var writes = owed.ToList();
            return sql =>
            {
                writes.ForEach(write => write(sql));
                return writes;
            };
        }
    }

    /// <param name="write">May be run more than once.</param>
    /// <exception cref="RefusalException">It is not saved yet.</exception>
    public async Task SaveAsync(Action<Sql> write)
    {
        owed.Add(write);
        if (await SettleAsync() is { } refusal)
        {
            var outlook = database.IsUnwritable ? "until the node stops" : "and is saved when the disk allows";
            throw new RefusalException($"{refusal.Phrase}. It is in force all the same, {outlook}");
        }
    }

    private async Task<RefusalException?> SettleAsync()
    {
        underWay++;
        try
        {
            (await database.SaveAsync(All)).ForEach(write => owed.Remove(write));
            return null;
        }
        catch (RefusalException refusal)
        {
            return refusal;
        }
        finally
        {
            underWay--;
        }
    }
}
