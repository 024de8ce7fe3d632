using DxNode.Appliance.Hosting;
using DxNode.Engine;
using DxNode.Engine.Import;

namespace DxNode.Appliance.Cli;

/// <summary><c>dxnode import dxspider|clx DIR</c></summary>
internal static class ImportCommand
{
    private const string DryRun = "--dry-run";

    public static void Run(string[] words, TextWriter output)
    {
        if (words.Where(word => word != DryRun).ToArray() is not [var name, [not '-', ..] source, .. var flags]
            || name.ToLowerInvariant() is not (("dxspider" or "clx") and var program))
        {
            throw new UsageException("write import dxspider DIR or import clx DIR, and then any options.");
        }

        string[] known = ["--config", "--data", DryRun];
        var options = new Options(flags, program == "clx" ? [.. known, "--call"] : known);
        var (data, configuration) = (options.Data, options.Config is { } path ? Path.GetFullPath(path) : null);
        var settings = Configuration.Load(options.Config, data).Node;

        // The package's file is no configuration until it has a call, and one in the data directory goes before it.
        if (options.Value("--config") is null && configuration == Options.SystemConfig && settings.Call == NodeSettings.NoCall)
        {
            output.WriteLine(
                $"{configuration} names no callsign, so {settings.DataFile(Configuration.FileName)} takes its place.");
            configuration = null;
        }

        using var daemon = Daemon.Unattached();
        var importer = new Importer(settings, configuration, TimeProvider.System, output)
        {
            IsDryRun = words.Contains(DryRun) || options.Value(DryRun) is not null,
            Commands = () => daemon.Node.Commands,
            Claim = () => new Loan(data, DataDirectory.Claim(data)),
        };
        if (program == "clx")
        {
            importer.FromClx(source, options.Value("--call"));
        }
        else
        {
            importer.FromSpider(source);
        }
    }

    /// <summary>Often only root can read the old directory, but what it writes must be the node's own afterwards.</summary>
    private sealed class Loan(string data, IDisposable claim) : IDisposable
    {
        public void Dispose()
        {
            if (Posix.CurrentUser() == 0 && Posix.Status(data) is { User: not 0 } owner)
            {
                var everything =
                    new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = FileAttributes.ReparsePoint };
                Directory.EnumerateFileSystemEntries(data, "*", everything).Where(path => Posix.Status(path)?.User == 0).ToList()
                    .ForEach(path => _ = Posix.SetOwner(path, owner.User, owner.Group));
            }

            claim.Dispose();
        }
    }
}
