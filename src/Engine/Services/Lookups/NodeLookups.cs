using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Lookups.Contests;
using DxNode.Engine.Lookups.Online;
using DxNode.Engine.Lookups.UsCalls;
using DxNode.Engine.Modules;
using DxNode.Engine.Spots;

namespace DxNode.Engine.Lookups;

/// <summary>The look-ups. Only an imported US call list is read at the start.</summary>
internal sealed class NodeLookups : IModule<NodeSettings>
{
    private readonly NodeContext context;
    private readonly UsCallTable usCalls;
    private readonly QslManagers managers;
    private readonly CallbookCommands callbooks;
    private readonly ContestCommand contests;
    private readonly CountryFileDownload countries;

    public NodeLookups(NodeContext context, Atlas atlas, SpotHistory history)
    {
        var (settings, loop, background, log, database) = context;
        (this.context, this.usCalls, managers) = (context, atlas.UsCalls, new QslManagers(database));
        countries = new CountryFileDownload(context, atlas);
        usCalls.Imported = context.LoadOr(UsCallIndex.Open, () => null, consequence: null);
        history.Added += managers.Note;
        callbooks = new CallbookCommands(managers, loop, background, log)
        {
            Local = new LocalCallbooks(settings.DataDirectory, settings.Lookups.Callbooks),
            Online = OnlineCallbooks(settings.Lookups),
        };
        contests = new ContestCommand(settings, loop, background, log);
    }

    public void Declare(CommandTable table)
    {
        table.Add("Look-ups", [.. callbooks.Declare(), managers.Declare(), contests.Declare()]);
        table.Add("Look-ups", new LoadUsCallsCommand(usCalls, context.Settings, context.Background, context.Log).Declare());
        table.Add("Tables", countries.Declare());
    }

    public IEnumerable<EditedFile> Files(NodeSettings settings, Action<string> warn) =>
        EditedFile.CheckedBy(LookupDesk.Checks(settings.DataDirectory, settings.Lookups));

    // A service that is set up anew forgets its session, its answers and its count for the day.
    public Task ApplyAsync(NodeSettings before, NodeSettings after)
    {
        callbooks.Local = new LocalCallbooks(after.DataDirectory, after.Lookups.Callbooks);
        if (before.Lookups with { Callbooks = null } != after.Lookups with { Callbooks = null })
        {
            callbooks.Online = OnlineCallbooks(after.Lookups);
            contests.ForgetCalendar();
        }

        return Task.CompletedTask;
    }

    private OnlineCallbook[] OnlineCallbooks(LookupSettings lookups)
    {
        OnlineCallbook[] Book(ICallbookProtocol protocol, Account? account) =>
            account is null ? [] : [new OnlineCallbook(protocol, account, lookups, context.Loop, context.Log)];
        return [.. Book(new Qrz(), lookups.Qrz), .. Book(new HamQth(), lookups.HamQth)];
    }
}
