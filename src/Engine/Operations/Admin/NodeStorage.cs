using DxNode.Engine.Commands;
using DxNode.Engine.Disk;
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

    // What has been found and could not be written to a report.
    private readonly List<string> unreported = [];

    /// <param name="isInMemory">Nothing is read from the data directory, and nothing is kept.</param>
    public NodeStorage(NodeSettings settings, EventLoop loop, Workers workers, Log log, bool isInMemory)
    {
        var (file, losses) = isInMemory ? (OpenDatabase.ForWriting(Database.InMemory), []) : Open(settings, loop.UtcNow, log);
        Database = new Database(file, loop, workers, log) { RelayedWait = () => settings.RelayedWait };
        SystemLog = new SystemLog(Database, loop, log);
        losses.ForEach(log.Warning);
        unreported.AddRange(file.Unwritable is null ? [] : losses);
        AdoptEdits(loop, log);
        new SavedFiles(settings.DataDirectory, Database, workers.Background).Mend().ForEach(log.Warning);
        dailyCheck = new DailyCheck(settings, Database, loop, workers.Background, log);
    }

    public Database Database { get; }

    public SystemLog SystemLog { get; }

    public IEnumerable<string> Warnings => unreported.Concat(dailyCheck.Warnings());

    public void Declare(CommandTable table) => table.Add("Admin", SystemLog.Declare());

    public void Dispose()
    {
        SystemLog.Dispose();
        dailyCheck.Dispose();
        Database.Dispose();
    }

    private static (OpenDatabase File, List<string> Losses) Open(NodeSettings settings, DateTime now, Log log)
    {
        var (salvage, path) = (new Salvage(settings.DataDirectory, now, log), settings.DataFile(Database.FileName));
        try
        {
            if (!DataFiles.MayWrite(settings.DataDirectory) || !DataFiles.MayWrite(path))
            {
                return salvage.OpenUnwritable("the data directory is read-only");
            }

            var losses = salvage.RunIfNeeded();
            return (OpenDatabase.ForWriting(path), losses);
        }
        catch (UnwritableException fault)
        {
            return salvage.OpenUnwritable(fault.Cause);
        }
    }

    private void AdoptEdits(EventLoop loop, Log log)
    {
        if (Database.Load(RowChecks.HasEdits))
        {
            Database.Batch(sql => RowChecks.AdoptEdits(sql).ForEach(line => loop.Post(() => log.Info(line))));
        }
    }
}
