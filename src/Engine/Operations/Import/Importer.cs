using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Import.Clx;
using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Spider;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Logging;
using DxNode.Engine.Safekeeping;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Import;

/// <summary>Brings another program's data into a data directory on which no node is running.</summary>
/// <param name="configuration">The configuration file in use, if there is one.</param>
public sealed class Importer(NodeSettings settings, string? configuration, TimeProvider time, TextWriter output)
{
    /// <summary>Does all the same on a copy of the database, and writes no file.</summary>
    public bool IsDryRun { get; init; }

    /// <summary>Keeps a node off the data directory. It is called once the source is known to be right.</summary>
    public Func<IDisposable?> Claim { get; init; } = () => null;

    /// <summary>Makes the table of the commands that a script may use, where there are more than the engine's.</summary>
    public Func<CommandTable>? Commands { get; init; }

    /// <exception cref="RefusalException">That is not DXSpider's directory, or the database cannot be written.</exception>
    public void FromSpider(string directory)
    {
        var source = Open(directory, SpiderImport.Recognises, "DXSpider's directory, which holds local and local_data or data");
        Run((to, commands, atlas) =>
            new SpiderImport(source, to).Run(configuration, atlas, Commands?.Invoke() ?? commands, time.GetUtcNow().UtcDateTime));
    }

    /// <param name="call">The node's callsign, unless the configuration has it.</param>
    /// <exception cref="RefusalException">That is not CLX's directory, or the database cannot be written.</exception>
    public void FromClx(string directory, string? call)
    {
        var source = Open(directory, ClxImport.Recognises, "CLX's directory, which holds config/clx_par");
        var ownCall = ClxImport.CallOf(source, call is null ? null : Request.Call(call), settings);
        Run((to, _, _) => new ClxImport(source, to).Run(ownCall, configuration));
    }

    private static void CopyDatabase(string path, string copy)
    {
        if (File.Exists(path))
        {
            // Opened for writing only because a reader could not clear its log files away again.
            using var original = new Sql(path, SqliteOpenMode.ReadWrite);
            original.Execute("VACUUM INTO ?1", copy);
        }
    }

    private SourceFolder Open(string directory, Func<SourceFolder, bool> recognises, string description)
    {
        var source = new SourceFolder(Path.TrimEndingDirectorySeparator(Path.GetFullPath(directory)));
        return source.Root == Path.TrimEndingDirectorySeparator(settings.DataDirectory)
            ? throw new RefusalException($"{source.Root} cannot also be the data directory; name another with --data")
            : recognises(source) ? source
            : throw new RefusalException(Directory.Exists(source.Root)
                ? $"{source.Root} is not {description}, or this user may not read it"
                : $"{source.Root} is not a directory that this user can reach");
    }

    private void Run(Action<Destination, CommandTable, Atlas> import)
    {
        using var claim = IsDryRun ? null : Claim();
        DirectoryInfo? scratch = null;
        try
        {
            scratch = IsDryRun ? Directory.CreateTempSubdirectory("dxnode-import-") : null;
            var loop = new EventLoop(time);
            var (workers, log) = (new Workers(loop, loop), new Log(loop, (_, _) => { }));
            var path = scratch is not null ? Path.Combine(scratch.FullName, "copy.db") : settings.DataFile(Database.FileName);
            if (IsDryRun)
            {
                CopyDatabase(settings.DataFile(Database.FileName), path);
            }
            else
            {
                new Salvage(settings.DataDirectory, loop.UtcNow, log).RunIfNeeded().ForEach(output.WriteLine);
            }

            using var model = ClusterNode.Unattached(loop, log);
            using var database = new Database(path, loop, workers, log);
            var report = new ImportReport(output, IsDryRun);
            database.Load(sql =>
            {
                try
                {
                    var atlas = new Atlas(CountryFiles.Load(settings.DataDirectory), model.Atlas.UsCalls);
                    import(new Destination(settings, sql, report, IsDryRun), model.Commands, atlas);
                    return true;
                }
                finally
                {
                    // Closing the database would commit half a part.
                    _ = sql.InTransaction ? sql.Execute("ROLLBACK") : 0;
                }
            });
            report.Finish();
        }
        catch (Exception fault) when (fault is SqliteException or IOException or UnauthorizedAccessException)
        {
            throw new RefusalException(
                $"The import has stopped: {fault.Message} The parts that are done stay; mend that and run it again.");
        }
        finally
        {
            scratch?.Delete(recursive: true);
        }
    }
}
