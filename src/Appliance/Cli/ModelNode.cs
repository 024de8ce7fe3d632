using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli;

/// <summary>A daemon on an empty directory of its own. It is never started, so it opens no port and no device.</summary>
internal static class ModelNode
{
    /// <summary>Every built-in command; no setting adds or removes one. They are to be looked up, not run.</summary>
    /// <exception cref="RefusalException">There is no room for the directory.</exception>
    public static CommandTable Commands()
    {
        DirectoryInfo? scratch = null;
        try
        {
            scratch = Directory.CreateTempSubdirectory("dxnode-model-");
            var loop = new EventLoop(TimeProvider.System);
            using var daemon = new Daemon(
                Configuration.Load(null, scratch.FullName), loop, new Workers(loop, loop), new Log(loop, (_, _) => { }));
            return daemon.Node.Commands;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusalException($"{Path.GetTempPath()} cannot be written; name another folder in TMPDIR");
        }
        finally
        {
            scratch?.Delete(recursive: true);
        }
    }
}
