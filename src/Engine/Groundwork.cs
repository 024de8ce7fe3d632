using DxNode.Engine.Admin;
using DxNode.Engine.Logging;
using DxNode.Engine.Safekeeping;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Timekeeping;
using DxNode.Engine.Users;

namespace DxNode.Engine;

/// <summary>What is opened first and closed last: the database, and those who look after it, the log and the clock.</summary>
internal sealed class Groundwork : IDisposable
{
    private readonly DailyCheck dailyCheck;

    public Groundwork(NodeSettings settings, EventLoop loop, Workers workers, Log log)
    {
        var losses = new Salvage(settings.DataDirectory, loop.UtcNow, log).RunIfNeeded();
        Database = new Database(settings.DataFile(Database.FileName), loop, workers, log);
        SystemLog = new SystemLog(Database, loop, log);
        losses.ForEach(log.Warning);
        ClockKeeper = new ClockKeeper(settings.Clock, Database, loop, log);
        dailyCheck = new DailyCheck(settings, Database, loop, workers.Background, log);
    }

    public Database Database { get; }

    public SystemLog SystemLog { get; }

    public ClockKeeper ClockKeeper { get; }

    /// <summary>Has the sysops who are on the node told of any trouble with the data or the clock.</summary>
    public SysopAlerts AlertSysops(Roster roster)
    {
        var alerts = new SysopAlerts(roster, () => dailyCheck.Warnings().Append(ClockKeeper.Warning).OfType<string>());
        ClockKeeper.Alarmed += alerts.Raise;
        Database.Alarmed += alerts.Raise;
        return alerts;
    }

    public void Dispose()
    {
        SystemLog.Dispose();
        ClockKeeper.Dispose();
        dailyCheck.Dispose();
        Database.Dispose();
    }
}
