using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Spots.History;

/// <summary>
/// Stores the spotters' addresses, and deletes them when their days are up. They are written seldom, since a second table in
/// every batch would double the pages that a quiet node writes.
/// </summary>
internal sealed class SpotAddresses
{
    // A run of IPv4 addresses fits a page, and is on the disk well before its spots leave the memory.
    private const int LongestRun = 512;
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan SweepInterval = TimeSpan.FromHours(6);

    private readonly Database database;
    private readonly NodeSettings settings;
    private readonly EventLoop loop;
    private readonly LoopTimer flush;
    private readonly LoopTimer sweep;
    private AddressRun? open;
    private long runsWritten;

    public SpotAddresses(Database database, NodeSettings settings, EventLoop loop)
    {
        (this.database, this.settings, this.loop) = (database, settings, loop);
        (flush, sweep) = (loop.CreateTimer(Flush), loop.CreateTimer(() => loop.Spawn(SweepAsync)));
        if (database.Load(sql => sql.Number("SELECT 1 FROM spot_addresses LIMIT 1")) > 0)
        {
            sweep.Start(LongestWait);
        }
    }

    /// <summary>The time of the oldest spot whose address may be shown.</summary>
    public DateTime Oldest =>
        settings.Network.AddressDays is > 0 and var days ? loop.UtcNow.AddDays(-days) : DateTime.MaxValue;

    /// <summary>Call it for every spot, in the order of their ids.</summary>
    public void Add(long id, Spot spot)
    {
        if (id - open?.First >= LongestRun)
        {
            Flush();
        }

        if (spot.Address is { } address && settings.Network.AddressDays > 0)
        {
            if (open is null)
            {
                open = new AddressRun(id);
                flush.Start(LongestWait);
            }

            open.Add(id, new StoredAddress(address, StoredAddress.CheckOf(spot)));
        }
    }

    private void Flush()
    {
        flush.Stop();
        if (open is { } run)
        {
            (open, var now) = (null, loop.UtcNow);
            database.Batch(sql => run.Insert(sql, now), isRelayed: true);
            runsWritten++;
            if (!sweep.IsRunning)
            {
                sweep.Start(SweepInterval);
            }
        }
    }

    public void Stop()
    {
        Flush();
        sweep.Stop();
    }

    private async Task SweepAsync()
    {
        const string Due = "FROM spot_addresses WHERE written < ?1 OR written > ?2";

        // What was written under a clock that had leapt ahead would otherwise stay for years.
        var latest = ClusterTime.ToUnix(loop.Clock.IsInDoubt ? DateTime.MaxValue : loop.UtcNow.AddDays(1));
        var oldest = ClusterTime.ToUnix(loop.Clock.Horizon(Oldest));
        var written = runsWritten;
        sweep.Start(SweepInterval);
        try
        {
            // Asked first, so that a sweep with nothing to do is no write.
            var (due, all) = await database.ReadAsync(sql =>
                (sql.Number($"SELECT count(*) {Due}", oldest, latest), sql.Number("SELECT count(*) FROM spot_addresses")));
            if (due > 0)
            {
                database.Batch(sql => sql.Execute($"DELETE {Due}", oldest, latest), isRelayed: true);
            }

            if (all == 0 && runsWritten == written)
            {
                sweep.Stop();
            }
        }
        catch (RefusalException)
        {
            // The next sweep tries again.
        }
    }
}
