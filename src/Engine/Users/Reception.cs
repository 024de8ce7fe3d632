using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>Takes a new connection through login and greeting to the prompt.</summary>
internal sealed class Reception(
    NodeSettings settings,
    EventLoop loop,
    Log log,
    UserStore users,
    Roster roster,
    Census census,
    Dispatcher dispatcher,
    INodeGate gate)
{
    private const int FreeTakeovers = 2;
    private static readonly TimeSpan TakeoverWait = TimeSpan.FromSeconds(20);

    private readonly RateWindow<string> takeovers = new(loop, TimeSpan.FromMinutes(2));

    public void Receive(Connection connection) => connection.Begin(async () =>
    {
        if (connection.Peer.Call is not { } supplied)
        {
            connection.Dialogue = new Login(connection, settings.Limits, loop, log, call => AdmitAsync(connection, call));
        }
        else if (Callsign.TryParse(supplied, out var call))
        {
            await AdmitAsync(connection, call);
        }
        else
        {
            log.Recurring($"A caller on {connection.Peer.Label} has an invalid callsign");
            connection.Send($"Sorry {UserText.Clean(supplied)} is an invalid callsign");
            connection.Close("invalid callsign");
        }
    });

    private async Task AdmitAsync(Connection connection, string call)
    {
        if (!connection.Peer.IsSysop && call == settings.Call && call != settings.Sysop)
        {
            connection.Send($"Sorry {call} is an invalid callsign: it is this node's own");
            connection.Close("this node's own call");
            return;
        }

        if (!connection.Peer.IsSysop && gate.IsNode(call))
        {
            await gate.AdmitAsync(connection, call);
            return;
        }

        if (connection.Peer.Medium == Medium.Telnet && !await AwaitTurnAsync(connection, call))
        {
            return;
        }

        var user = connection.Peer.Medium == Medium.Batch
            ? await users.FindAsync(call) ?? new User(call)
            : await users.LogInAsync(call, loop.UtcNow);
        if (connection.IsClosed)
        {
            return;
        }

        var session = new UserSession(connection, user, settings, loop, dispatcher);
        connection.Dialogue = session;
        roster.Admit(session);
        if (session.IsInteractive)
        {
            // Not paged: a program waits for the first prompt.
            connection.Outbox.Add([.. Greeting(session).Select(line => OutboxItem.Line(Lane.Reply, line))]);
            session.Respond([]);
        }
    }

    // Two programs under one call that each reconnect when dropped would otherwise swap places many times a second.
    private async Task<bool> AwaitTurnAsync(Connection connection, string call)
    {
        if (roster.Rival(call) is not { Connection.HasEnded: false })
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

    // Logging programs look for "Hello" once, and for "DXSpider" before the first line that ends in ">".
    private IEnumerable<string> Greeting(UserSession session)
    {
        var place = settings.Qth ?? settings.Locator;
        yield return $"Hello {session.User.Name ?? session.Call}, this is {settings.Call}{(place is null ? "" : " in " + place)}";
        yield return $"running dxnode {NodeSettings.Version}, DXSpider-compatible";
        if (session.Connection.Peer.Medium != Medium.Radio)
        {
            yield return "Capabilities: ve7cc rbn";
            yield return census.Summary();
        }

        if (session.User.Name is null)
        {
            yield return "New here? Try set/name, set/qth and set/qra; h lists the main commands.";
        }

        if (session.Privilege > 0 && census.StorageTrouble is { } trouble)
        {
            yield return $"Warning: nothing is being saved: {trouble}";
        }
    }
}
