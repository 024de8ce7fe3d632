using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Users;

/// <summary>Builds what a user meets first: the greeting, the session, and the commands that fit it to them.</summary>
internal sealed class Lobby
{
    private readonly NodeSettings settings;
    private readonly IWorker background;
    private readonly UserStore users;
    private readonly Roster roster;
    private readonly Wording wording;
    private readonly MessageOfTheDay motd;

    public Lobby(
        NodeSettings settings, EventLoop loop, IWorker background, Log log, UserStore users, Roster roster,
        Dispatcher dispatcher, NodeSummary summary, Wording wording, Func<UserSession, bool> isUnregistered)
    {
        (this.settings, this.background, this.users, this.roster, this.wording) = (settings, background, users, roster, wording);
        motd = new MessageOfTheDay(settings, wording, background, log, isUnregistered);
        Greeter = new Greeter(settings, summary) { Parts = { motd.GreetAsync } };
        SessionOpener = new SessionOpener(settings, loop, log, users, roster, dispatcher, wording, Greeter);
    }

    public Greeter Greeter { get; }

    public SessionOpener SessionOpener { get; }

    public IEnumerable<Command> Declare() =>
    [
        .. new TerminalCommands(users, roster).Declare(),
        .. new LanguageCommands(settings, users, wording, background).Declare(),
        .. motd.Declare(),
    ];
}
