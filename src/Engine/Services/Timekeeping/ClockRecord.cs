using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Timekeeping;

/// <summary>What is remembered of the clock between starts.</summary>
internal sealed class ClockRecord
{
    // It rides on commits that happen anyway, and costs each of those a page.
    private const long SecondsBetweenWrites = 600;
    private const long SameEpochSeconds = 5;

    private readonly Database database;
    private readonly WallClock clock;
    private readonly ClockSettings settings;
    private long latest;
    private long written;

    /// <summary>Also puts the offset back in force, if the system's clock is as it was when that was set.</summary>
    public ClockRecord(Database database, WallClock clock, ClockSettings settings)
    {
        (this.database, this.clock, this.settings) = (database, clock, settings);
        var row = database.Load(sql => sql.List(
            row => (Latest: Sane(row.GetInt64(0)), Offset: Sane(row.GetInt64(1)), Boot: row.GetString(2),
                Epoch: row.GetInt64(3), Overruled: row.GetInt64(4)),
            "SELECT latest, offset, boot, epoch, overruled_build FROM clock")).FirstOrDefault();
        latest = written = row.Latest;
        Built = row.Overruled == ClusterTime.ToUnix(settings.Built) ? DateTime.UnixEpoch : settings.Built;
        if (row.Offset != 0 && row.Boot == settings.BootId() && Math.Abs(row.Epoch - Epoch) <= SameEpochSeconds)
        {
            clock.SetOffset(TimeSpan.FromSeconds(row.Offset));
        }

        database.Rider = () => clock.IsInDoubt ? null : RideAt(ClusterTime.ToUnix(clock.UtcNow), (long)clock.Leap.TotalSeconds);
    }

    /// <summary>The time of the build, unless the sysop has said that it is earlier than that.</summary>
    public DateTime Built { get; private set; }

    /// <summary>When something was last stored, by a clock that was trusted then.</summary>
    public DateTime Latest => ClusterTime.FromUnix(Volatile.Read(ref latest));

    private long Epoch => (long)clock.Epoch.TotalSeconds;

    /// <summary>Takes the present time as right, whatever was stored before. It holds even on a full disk.</summary>
    public void Accept()
    {
        var (now, offset) = (ClusterTime.ToUnix(clock.UtcNow), (long)clock.Offset.TotalSeconds);
        var (boot, epoch) = (settings.BootId(), Epoch);
        Built = clock.UtcNow < settings.Built ? DateTime.UnixEpoch : settings.Built;
        var overruled = Built == settings.Built ? 0 : ClusterTime.ToUnix(settings.Built);
        Volatile.Write(ref latest, now);
        database.Batch(sql =>
        {
            Volatile.Write(ref latest, written = now);
            sql.Execute("REPLACE INTO clock VALUES (1, ?1, ?2, ?3, ?4, ?5)", now, offset, boot, epoch, overruled);
        });
    }

    // Throws for a damaged value, so that the row is left out.
    private static long Sane(long seconds) => Math.Abs(seconds) < 1000L * 365 * TimeSpan.SecondsPerDay
        ? seconds
        : throw new OverflowException();

    // What it returns runs on the storage worker, which may not read the clock.
    private Action<Sql> RideAt(long now, long leap) => sql =>
    {
        if (now < Volatile.Read(ref latest))
        {
            return;
        }

        Volatile.Write(ref latest, now);

        // Without a leap that is on trial, so that a restart does not end the trial.
        if (now - (leap >= TimeSpan.SecondsPerDay ? leap : 0) is var sure && sure - written >= SecondsBetweenWrites)
        {
            sql.Execute("INSERT INTO clock (id, latest) VALUES (1, ?1) ON CONFLICT DO UPDATE SET latest = ?1", written = sure);
        }
    };
}
