using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Safekeeping;

/// <summary>Checks and copies the database once a day while it changes, and knows what to warn the sysop of.</summary>
internal sealed class DailyCheck : IDisposable
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    // Soon enough for a node that the sun switches on and off, late enough to leave the start alone.
    private static readonly TimeSpan FirstRound = TimeSpan.FromMinutes(15);

    private readonly string directory;
    private readonly Database database;
    private readonly IWorker background;
    private readonly Log log;
    private readonly LoopTimer round;
    private readonly EventLoop loop;
    private TimeSpan dueAt;
    private string? copyTrouble;

    public DailyCheck(NodeSettings settings, Database database, EventLoop loop, IWorker background, Log log)
    {
        (directory, this.database, this.loop) = (settings.DataDirectory, database, loop);
        (this.background, this.log) = (background, log);
        round = loop.CreateTimer(() => loop.Spawn(GoRoundAsync));

        // File times are by the system's clock. A copy from the future says nothing about how long ago it was.
        var age = DailyCopy.Files(directory).FirstOrDefault() is { } copy
            ? loop.Time.GetUtcNow().UtcDateTime - File.GetLastWriteTimeUtc(copy)
            : Day;
        dueAt = loop.Now + (age >= TimeSpan.Zero && Day - age > FirstRound ? Day - age : FirstRound);
        database.Changed += Arm;

        // The last run may have ended before its round. Only a database that was never written to has no row there.
        if (database.Load(sql => sql.Number("SELECT count(*) FROM clock")) > 0)
        {
            Arm();
        }
    }

    public IEnumerable<string> Warnings()
    {
        if (database.Damage is { } damage)
        {
            yield return damage;
        }

        foreach (var report in Salvage.Reports(directory))
        {
            yield return $"A damaged database was set aside. {report} says what was lost; delete it once read.";
        }

        if (copyTrouble is not null)
        {
            yield return copyTrouble;
        }
    }

    public void Dispose()
    {
        database.Changed -= Arm;
        round.Stop();
    }

    private void Arm()
    {
        if (!round.IsRunning)
        {
            round.StartAt(dueAt > loop.Now ? dueAt : loop.Now + FirstRound);
        }
    }

    private async Task GoRoundAsync()
    {
        dueAt = loop.Now + Day;
        if (database.Damage is not null || database.IsUnwritable)
        {
            return;
        }

        try
        {
            // A good copy must not give way to that of a damaged database.
            var path = Path.Combine(directory, Database.FileName);
            if (await background.RunAsync(() => DatabaseFiles.Refusing("The daily check failed", () => DatabaseFiles.Check(path)))
                is { } damage)
            {
                database.Suspect(damage);
                return;
            }

            await background.RunAsync(() => DailyCopy.Refresh(directory));
            copyTrouble = null;
        }
        catch (RefusalException refusal)
        {
            log.Warning(copyTrouble = refusal.Message);
            Arm();
        }
    }
}
