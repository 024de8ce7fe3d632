using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Modules;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Automation;

/// <summary>
/// What the sysop adds to the node without changing it: scripts, timed jobs, aliases and local commands.
/// </summary>
public sealed class NodeAutomation : IModule<NodeSettings>, ILinkObserver, IDisposable
{
    private readonly NodeSettings settings;
    private readonly IWorker background;
    private readonly Log log;
    private readonly CommandTable table;
    private readonly LocalCommands programs;
    private readonly Cron cron;
    private readonly Variables variables;
    private readonly EventLoop loop;

    internal NodeAutomation(
        NodeContext context, Workers workers, CommandTable table, SessionOpener opener, Variables variables,
        IsPresent isPresent)
    {
        (settings, loop, background, log, _) = context;
        (this.table, this.variables) = (table, variables);

        // On the storage thread, where a login's other reads are, and not behind someone's long search.
        Scripts = new Scripts(settings, opener, workers.Standby ?? workers.Storage, context.SavedFiles, log);
        cron = new Cron(settings, loop, log, opener, isPresent);
        programs = new LocalCommands(settings, table, new ProgramRunner(settings, loop, log), log);
        table.Rules.Add(programs);
    }

    internal Scripts Scripts { get; }

    /// <summary>A check for each of these files that exists. It returns a line about the file, or refuses.</summary>
    /// <param name="builtIn">Makes a table of the daemon's commands, or null. Without one, no name is looked up.</param>
    /// <param name="warn">Is told of what may be a fault, or is not the sysop's.</param>
    public static IEnumerable<Func<string>> Checks(
        string directory, Func<CommandTable?>? builtIn = null, Action<string>? warn = null) =>
        new AutomationCheck(directory, builtIn ?? (() => null), warn ?? (_ => { })).Checks();

    public void Dispose() => programs.Dispose();

    void IModule<NodeSettings>.Declare(CommandTable table) => table.Add("Automation", Commands());

    IEnumerable<EditedFile> IModule<NodeSettings>.Files(NodeSettings settings, Action<string> warn) =>
    [
        .. EditedFile.CheckedBy(Checks(settings.DataDirectory, () => table, warn)),
        new(LoadCommand: "load/aliases"),
        new(LoadCommand: "load/cmd_cache"),
        new(LoadCommand: "load/crontab"),
        .. table.Programs.Where(program => program.Name.StartsWith("load/", StringComparison.Ordinal))
            .Select(program => new EditedFile(LoadCommand: program.Name)),
    ];

    async Task IModule<NodeSettings>.StartAsync()
    {
        try
        {
            await LoadAliasesAsync();
        }
        catch (RefusalException fault)
        {
            log.Warning($"{fault.Message}; only the built-in aliases are used");
        }

        await Scripts.RunStartupAsync();
        cron.Start();
    }

    Task IModule<NodeSettings>.EraseAsync(string call) => Scripts.EraseAsync(call);

    Task<List<string>> IModule<NodeSettings>.SuspendAsync(Func<string, bool> isGuarded) => Scripts.SuspendAsync(isGuarded);

    Task IModule<NodeSettings>.StopAsync()
    {
        cron.Stop();
        return Task.CompletedTask;
    }

    void ILinkObserver.OnUp(Link link) => loop.Spawn(() => Scripts.RunForNodeAsync(link.Call, link.Partner.Privilege));

    private IEnumerable<Command> Commands() =>
    [
        .. variables.Declare(),
        .. Scripts.Declare(),
        cron.Declare(),
        new("load/aliases", "Reads your own names for commands again.", async request => request.Reply(await LoadAliasesAsync()))
        {
            Privilege = 9,
            ShortForms = ["load/alias"],
            Help = """
                They are in the file "aliases", each as: show/oblast = dbshow oblast
                A faulty file changes nothing.
                """,
        },
        new("load/cmd_cache", "Looks through the local commands again, and lists them.", programs.Load)
        {
            Privilege = 9,
            Help = "They are the executables in the folder local_cmd. The node notices a change\ninside that folder by itself.",
        },
    ];

    private async Task<string> LoadAliasesAsync()
    {
        var aliases = await background.RunAsync(() => AliasTable.Load(settings.DataDirectory));
        programs.Refresh();
        aliases.Apply(table);
        return aliases.Summary;
    }
}
