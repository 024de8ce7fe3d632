using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Modules;
using DxNode.Engine.Safekeeping;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;

namespace DxNode.Engine.Admin;

/// <summary>What is opened first and closed last: the database, its daily check, and the log that is kept in it.</summary>
internal sealed class NodeStorage : IModule<NodeSettings>, IDisposable
{
    private readonly DailyCheck dailyCheck;

    /// <param name="isInMemory">Nothing is read from the data directory, and nothing is kept.</param>
    public NodeStorage(NodeSettings settings, EventLoop loop, Workers workers, Log log, bool isInMemory)
    {
        var losses = isInMemory ? [] : new Salvage(settings.DataDirectory, loop.UtcNow, log).RunIfNeeded();
        Database = new Database(isInMemory ? Database.InMemory : settings.DataFile(Database.FileName), loop, workers, log);
        SystemLog = new SystemLog(Database, loop, log);
        losses.ForEach(log.Warning);
        dailyCheck = new DailyCheck(settings, Database, loop, workers.Background, log);
    }

    public Database Database { get; }

    public SystemLog SystemLog { get; }

    public IEnumerable<string> Warnings => dailyCheck.Warnings();

    public void Declare(CommandTable table) => table.Add("Admin", SystemLog.Declare());

    public void Dispose()
    {
        SystemLog.Dispose();
        dailyCheck.Dispose();
        Database.Dispose();
    }
}
