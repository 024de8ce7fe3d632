using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Languages;
using DxNode.Engine.Modules;
using DxNode.Engine.Needs;
using DxNode.Engine.Shares;

namespace DxNode.Engine.Users;

/// <summary>What a user meets first: the greeting, the session, and the commands that fit it to them.</summary>
internal sealed class NodeSessions : IModule<NodeSettings>
{
    private readonly NodeContext context;
    private readonly UserStore users;
    private readonly Roster roster;
    private readonly FilterBook filters;
    private readonly BarredLists barred;
    private readonly WhoCommands who;
    private readonly MessageOfTheDay motd;

    /// <param name="groupsOf">The chat groups of a call.</param>
    public NodeSessions(
        NodeContext context, UserStore users, WorkedStore worked, Roster roster, Dispatcher dispatcher, FilterBook filters,
        INetworkView network, Func<UserSession, bool> isUnregistered,
        Func<UserSession, Spender> spenderFor, BarredLists barred, Func<string, IEnumerable<string>> groupsOf)
    {
        var (settings, loop, background, log, database) = context;
        (this.context, this.users, this.roster, this.filters, this.barred) = (context, users, roster, filters, barred);
        Summary = new NodeSummary(roster, network, database, loop);
        Wording = new Wording(settings) { Catalogue = context.LoadOr(Catalogue.Load, () => new()) };
        ClxMacros.Define(Wording, settings.Call, loop, roster, network, filters.KindsOf);
        who = new WhoCommands(settings, users, roster, Summary, network, groupsOf);
        motd = new MessageOfTheDay(settings, Wording, context.SavedFiles, log, isUnregistered);
        Greeter = new Greeter(settings, Summary) { Parts = { motd.GreetAsync, PrepareFiltersAsync } };
        Opener = new SessionOpener(settings, loop, log, users, worked, roster, dispatcher, Wording, Greeter, spenderFor);
    }

    public NodeSummary Summary { get; }

    public Wording Wording { get; }

    public Greeter Greeter { get; }

    public SessionOpener Opener { get; }

    public void Declare(CommandTable table)
    {
        table.Add("General", [.. new HelpCommands(table).Declare(), .. new TerminalCommands(users, roster).Declare()]);
        table.Add("General", new LanguageCommands(context.Settings, users, Wording, context.Background).Declare());
        table.Add("General", motd.Declare());
        table.Add("People", [.. new ProfileCommands(users, barred).Declare(), .. who.Declare()]);
        table.Add(ClxMacros.Topic);
    }

    public IEnumerable<EditedFile> Files(NodeSettings settings, Action<string> warn) =>
        [new(() => Catalogue.Load(settings.DataDirectory).Summary, "load/messages")];

    public Task ApplyAsync(NodeSettings before, NodeSettings after)
    {
        users.ChangeMostRecords(after.Limits.UserRecords);
        return Task.CompletedTask;
    }

    private async Task<IReadOnlyList<string>> PrepareFiltersAsync(UserSession session)
    {
        await session.Spender.TakeTurnAsync(Share.Work.Free);
        filters.Prepare(session.Spender);
        return [];
    }
}
