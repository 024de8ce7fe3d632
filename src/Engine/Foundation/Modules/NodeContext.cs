using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Modules;

/// <summary>What every module of the engine is built on.</summary>
/// <param name="Settings">Changed in place by a reload, so read a setting when it is needed and keep no copy.</param>
internal sealed record NodeContext(NodeSettings Settings, EventLoop Loop, IWorker Background, Log Log, Database Database)
{
    public SavedFiles SavedFiles => new(Settings.DataDirectory, Database, Background);

    public ShareBook Shares { get; } = new(Settings, Loop, Log);

    /// <summary>Reads a table from the data directory. A node on a hill must come up even after a bad edit.</summary>
    public T LoadOr<T>(Func<string, T> load, Func<T> fallback, string? consequence = "the built-in table is used instead")
    {
        try
        {
            return load(Settings.DataDirectory);
        }
        catch (RefusalException fault)
        {
            Log.Warning(consequence is null ? fault.Message : $"{fault.Message}; {consequence}");
            return fallback();
        }
    }
}
