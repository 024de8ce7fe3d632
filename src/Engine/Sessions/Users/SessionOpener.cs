using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Needs;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>Gives a caller who has been let in a session, and takes them through the greeting to the prompt.</summary>
internal sealed class SessionOpener(
    NodeSettings settings, EventLoop loop, Log log, UserStore users, WorkedStore worked, Roster roster,
    Dispatcher dispatcher, Wording wording, Greeter greeter, Func<UserSession, Spender> spenderFor)
{
    private const int FreeTakeovers = 2;
    private static readonly TimeSpan TakeoverWait = TimeSpan.FromSeconds(20);

    private readonly RateWindow<string> takeovers = new(loop, TimeSpan.FromMinutes(2));

    /// <param name="isTurnedAway">Asked at the last moment, since a caller may have waited for a minute.</param>
    public async Task OpenAsync(Connection connection, string call, bool gavePassword, Func<bool> isTurnedAway)
    {
        var peer = connection.Peer;
        var displaces = !peer.IsSysop && !peer.IsSysopPort;
        if (displaces && (IsOutranked(connection, call, gavePassword) || !await AwaitTurnAsync(connection, call)))
        {
            return;
        }

        var findingWorked = WorkedByAsync(call);
        var (user, isNew) = peer.Medium == Medium.Batch
            ? (await users.FindAsync(call) ?? new User(call), false)
            : await users.VisitAsync(call, loop.UtcNow);
        var countries = await findingWorked;

        // Asked again, since the other may have come in meanwhile.
        if (connection.IsClosed || (displaces && (isTurnedAway() || IsOutranked(connection, call, gavePassword))))
        {
            return;
        }

        var session = new UserSession(connection, user, settings, loop, dispatcher, wording, spenderFor)
        {
            GavePassword = gavePassword,
            IsNew = isNew,
            Worked = countries,
        };
        connection.Dialogue = session;
        roster.Admit(session);
        if (session.IsInteractive)
        {
            await session.Spender.RunAsync(() => greeter.GreetAsync(session));
        }
    }

    /// <summary>
    /// A session with nobody at the other end, for commands that a script or the sysop gives in someone's name.
    /// </summary>
    public UserSession OpenScripted(User user, int privilege, string source) =>
        new(new Connection(loop, new Peer(Medium.Batch, source), new Nowhere(), settings.Limits),
            user, settings, loop, dispatcher, wording, spenderFor)
        {
            Privilege = privilege,
            IsScripted = true,
        };

    private async Task<WorkedCountries> WorkedByAsync(string call)
    {
        try
        {
            return await worked.FindAsync(call);
        }
        catch (RefusalException)
        {
            // A failing disk must not keep anyone from the spots.
            return WorkedCountries.None;
        }
    }

    private bool IsOutranked(Connection connection, string call, bool gavePassword)
    {
        if (gavePassword || roster.Rival(call) is not { GavePassword: true, Connection.HasEnded: false })
        {
            return false;
        }

        log.Recurring($"{call} from {connection.Peer.Label} is refused: it is on already, with its password");
        connection.Send($"Sorry {call} is already connected here; use another SSID");
        connection.Close("refused");
        return true;
    }

    // Two programs under one call that each reconnect when dropped would otherwise swap places many times a second.
    private async Task<bool> AwaitTurnAsync(Connection connection, string call)
    {
        if (connection.Peer.Medium != Medium.Telnet || roster.Rival(call) is not { Connection.HasEnded: false })
        {
            return true;
        }

        var mustWait = takeovers.Count(call) >= FreeTakeovers;
        takeovers.Add(call);
        if (mustWait)
        {
            var bare = Callsign.WithoutSsid(call);
            connection.Send($"Two programs keep connecting as {call}, so this one waits {TakeoverWait.TotalSeconds} s.");
            connection.Send($"Give each its own SSID, such as {bare}-1 and {bare}-2.");
            await loop.Delay(TakeoverWait);
            if (connection.HasEnded)
            {
                connection.Close("gave up waiting");
            }
        }

        return !connection.IsClosed;
    }

    private sealed class Nowhere : ITransport
    {
        public void Wake()
        {
        }
    }
}
