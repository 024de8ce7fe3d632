using DxNode.Appliance.Config;
using DxNode.Appliance.Hosting;
using DxNode.Engine;
using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance;

/// <summary>The reload, by SIGHUP or by command. A faulty file changes nothing.</summary>
/// <param name="apply">Puts a configuration in force, wholly or not at all.</param>
internal sealed class Reloader(
    Configuration configuration, ClusterNode node, Func<Configuration, Configuration, Task> apply, IWorker background, Log log)
    : IModule<Configuration>
{
    private const string Name = "load/all";

    private readonly Configuration started = configuration;
    private Configuration inForce = configuration;
    private Task latest = Task.CompletedTask;
    private bool isStopping;

    public void Declare(CommandTable table) =>
        table.Add("Tables", new Command(Name, "Applies the configuration, and reads every table and text again.", InTurnAsync)
        {
            Privilege = 9,
            Help = """
                It lists what was added, changed and removed. Users and links whose
                settings are the same stay on. Only the node's call and [panel] need a
                restart. A faulty configuration, or a port that cannot be had, changes
                nothing. SIGHUP and systemctl reload do the same.
                """,
        });

    public Task OnSignalAsync() => isStopping ? Task.CompletedTask : InnerConsole.RunAsync(node, "SIGHUP", Name);

    public Task StopAsync()
    {
        isStopping = true;
        return Task.CompletedTask;
    }

    // The call is in every link and frame, and the panel holds pins and a bus.
    private static bool NeedsRestart((string Table, string Key) change) => change is ("node", "call") or ("panel", _);

    private static IEnumerable<string> Describe(WrittenTables before, WrittenTables after) =>
        from change in before.KeysChangedIn(after)
        where !NeedsRestart(change)
        group change.Key by change.Table into table
        let verb = !before.Has(table.Key) ? "Added" : after.Has(table.Key) ? "Changed" : "Removed"
        orderby verb
        select verb == "Changed" ? $"{verb}: {table.Key} ({string.Join(", ", table)})" : $"{verb}: {table.Key}";

    private Task InTurnAsync(Request request) => latest = ReloadAsync(latest, request);

    private async Task ReloadAsync(Task earlier, Request request)
    {
        await Task.WhenAny(earlier);
        var faults = await LoadFilesAsync(request);
        List<string> changes = [];
        try
        {
            changes = await ApplyConfigurationAsync();
            request.Reply(changes.DefaultIfEmpty("The configuration has not changed"));
        }
        catch (RefusalException fault)
        {
            faults.AddRange(fault.Message.Split('\n'));
            faults.Add("The node runs on as it was, but would not start with that configuration");
        }

        faults.ForEach(log.Warning);
        log.Info(string.Join(". ", changes.Prepend(faults.Count > 0 ? "Reloaded, with faults" : "Reloaded")));
        if (faults.Count > 0)
        {
            throw new RefusalException(string.Join('\n', faults));
        }
    }

    /// <returns>The faults.</returns>
    private async Task<List<string>> LoadFilesAsync(Request request)
    {
        var faults = new List<string>();
        var files = await background.RunAsync(() => node.Files(node.Settings, _ => { }).ToList());
        foreach (var command in files.Select(file => file.LoadCommand).OfType<string>().Distinct().Order(StringComparer.Ordinal))
        {
            var outcome = await InnerConsole.RunAsync(node, "reload", command);
            var lines = outcome.Lines.Select(line => $"{command}: {line}");
            request.Reply(outcome.Succeeded ? lines : []);
            faults.AddRange(outcome.Succeeded ? [] : lines);
        }

        return faults;
    }

    /// <returns>A line for each change.</returns>
    private async Task<List<string>> ApplyConfigurationAsync()
    {
        // A node that was started without a file may have been given one since.
        if ((started.Path ?? Array.Find([started.Node.DataFile(Configuration.FileName)], File.Exists)) is not { } path)
        {
            return [];
        }

        var (written, next) = await background.RunAsync(() => Read(TextFile.Read(path)));
        List<string> changes = [];
        if (next is not null && !isStopping)
        {
            changes.AddRange(Describe(inForce.Written, written));
            await (changes.Count > 0 ? apply(inForce, next) : Task.CompletedTask);
            inForce = next;
        }

        var waiting = started.Written.KeysChangedIn(written).Where(change => next is null || NeedsRestart(change))
            .Select(change => $"{change.Table}.{change.Key}").ToList();
        return waiting.Count == 0
            ? changes
            : [.. changes, $"These changes to the configuration need a restart: {string.Join(", ", waiting)}"];
    }

    /// <returns>No configuration if none of it can be had without the new call.</returns>
    private (WrittenTables Written, Configuration? Next) Read(TextFile file)
    {
        var (directory, call) = (started.Node.DataDirectory, started.Node.Call);
        var next = Configuration.Parse(file, directory);
        var written = next.Written;
        Libraries.Demand(next.UsesSerialDevices);
        try
        {
            // A node without a call must not open itself to the world.
            next = next.Node.Call == call ? next
                : call == NodeSettings.NoCall ? null : Configuration.Parse(file, directory, call);
        }
        catch (RefusalException)
        {
            next = null;
        }

        return (written, next is null ? null : next with
        {
            Panel = started.Panel,
            Node = next.Node with { Clock = started.Node.Clock with { Sources = next.Node.Clock.Sources } },
        });
    }
}
