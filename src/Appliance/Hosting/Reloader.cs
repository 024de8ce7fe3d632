using DxNode.Engine;
using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Hosting;

/// <summary>The reload, by SIGHUP or by command. Nobody is disconnected, and a faulty file changes nothing.</summary>
/// <param name="findChanges">Checks the configuration, off the loop, and names the keys that have changed.</param>
internal sealed class Reloader(ClusterNode node, Func<IReadOnlyList<string>> findChanges, IWorker background, Log log)
{
    private const string Name = "load/all";

    // An import of a million calls, which takes minutes and rewrites a large file.
    private const string Import = "load/usdb";

    public Command Declare() => new(Name, "Reads every table and text again, and checks the configuration.", ReloadAsync)
    {
        Privilege = 9,
        Help = """
            It runs each load command but load/usdb, and passes over files that are
            absent. It names the changes to the configuration, which need a restart.
            SIGHUP and systemctl reload do the same.
            """,
    };

    public Task OnSignalAsync() => InnerConsole.RunAsync(node, "SIGHUP", Name);

    private static bool NeedsNoArgument(Command command) => UserText.Words(command.Forms[0]) is [_] or [_, ['[', ..], ..];

    private async Task ReloadAsync(Request request)
    {
        var (notes, faults) = (new List<string>(), new List<string>());
        var loads = node.Commands.All.Where(command => command.Name.StartsWith("load/", StringComparison.Ordinal));
        foreach (var command in loads.Where(command => command.Name is not (Name or Import) && NeedsNoArgument(command)).ToList())
        {
            var outcome = await InnerConsole.RunAsync(node, "reload", command.Name);
            if (outcome is not { Succeeded: false, Lines: [var only] } || !IsAbout(only, "does not exist"))
            {
                (outcome.Succeeded ? notes : faults).AddRange(outcome.Lines.Select(line => $"{command.Name}: {line}"));
            }
        }

        string? restart = null;
        try
        {
            var changes = await background.RunAsync(findChanges);
            restart = changes.Count > 0
                ? $"These changes to the configuration need a restart: {string.Join(", ", changes)}"
                : null;
            notes.Add(restart ?? "The configuration has not changed");
        }
        catch (RefusalException fault)
        {
            faults.AddRange([.. fault.Message.Split('\n'), "The node runs on, but would not start with that configuration"]);
        }

        faults.ForEach(log.Warning);
        log.Info($"Reloaded{(faults.Count > 0 ? ", with faults" : "")}{(restart is null ? "" : $". {restart}")}");
        request.Reply(notes);
        if (faults.Count > 0)
        {
            throw new RefusalException(string.Join('\n', faults));
        }
    }

    // The file itself, and not something that one of its lines names.
    private bool IsAbout(string line, string complaint) =>
        line.StartsWith(node.Settings.DataDirectory, StringComparison.Ordinal)
        && line.EndsWith(complaint, StringComparison.Ordinal)
        && !line.AsSpan(node.Settings.DataDirectory.Length).Contains(':');
}
