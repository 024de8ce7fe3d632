using DxNode.Engine.Commands;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Access;

/// <summary>The sysop's say over a call: registration, lockout and level.</summary>
internal sealed class AccountCommands(
    Accounts accounts, PostingRules rules, UserStore users, Roster roster, Func<string, int, Task> grant)
{
    public IEnumerable<Command> Declare() =>
    [
        new("set/register <call> ...", "Lets users post on a node that needs registration.", request =>
            RegisterAsync(request, true))
        {
            Privilege = 9,
            Help = "A call with no SSID stands for all its SSIDs.",
        },
        new("unset/register <call> ...", "Takes registration away.", request => RegisterAsync(request, false)) { Privilege = 9 },
        new("show/registered [<prefix>]", "Lists the registered users.", request =>
            List(request, "registered", account => account.IsRegistered))
        {
            Privilege = 9,
            ShortForms = ["show/register"],
        },
        new("set/lockout <call> ...", "Bars users or nodes from connecting, and drops the users.", request =>
            LockOutAsync(request, true))
        {
            Privilege = 9,
            Help = "A call with no SSID stands for all its SSIDs. A link that is up needs\ndisconnect too.",
        },
        new("unset/lockout <call> ...", "Lets them connect again.", request => LockOutAsync(request, false)) { Privilege = 9 },
        new("show/lockout [<prefix> | all]", "Lists the calls that are locked out.", request =>
            List(request, "locked out", account => account.IsLockedOut)) { Privilege = 9 },
        new("set/privilege <0-9> <call> ...", "Stores the level that users may rise to, or that nodes get.", SetLevelAsync)
        {
            Privilege = 9,
            Help = """
                A user rises with the sysop command, and a node has it for rcmd; neither gets
                more than 8. A call with 9 and a password may use the sysop's telnet port.
                Those who are on above their new level come down at once.
                """,
        },
    ];

    private void List(Request request, string standing, Func<Account, bool> has)
    {
        var prefix = request.Text.ToUpperInvariant() is not "ALL" and var typed ? typed.TrimEnd('*') : "";
        var calls = accounts.All.Where(has).Select(account => account.Call)
            .Where(call => call.StartsWith(prefix, StringComparison.Ordinal)).Order(StringComparer.Ordinal).ToList();
        request.Reply([.. Columns.Grid(calls), $"Calls {standing}: {calls.Count}"]);
    }

    private async Task RegisterAsync(Request request, bool on)
    {
        foreach (var call in request.Calls())
        {
            await accounts.UpdateAsync(call, account => account with { IsRegistered = on });
            request.Reply(on ? $"{call} registered"
                : accounts.IsRegistered(call) ? $"{call} is still registered, as {Callsign.WithoutSsid(call)}"
                : $"{call} unregistered");
        }

        request.Reply(rules.NeedsRegistration ? [] : ["Registration is not in force; set/var $main::reqreg = 1 starts it"]);
    }

    private async Task LockOutAsync(Request request, bool on)
    {
        List<string> calls = [.. request.Calls()];
        var saving = accounts.LockOutAsync(calls, on);
        foreach (var call in calls)
        {
            request.Reply(on ? $"{call} Locked out"
                : accounts.IsLockedOut(call) ? $"{call} is still locked out, as {Callsign.WithoutSsid(call)}"
                : $"{call} Unlocked");
        }

        foreach (var session in roster.Sessions.Where(session => !session.IsLocalSysop && accounts.IsLockedOut(session.Call))
            .ToList())
        {
            session.Connection.Send(Admission.LockedOut(session.Call));
            session.Connection.Close("locked out");
        }

        await saving;
    }

    private async Task SetLevelAsync(Request request)
    {
        if (request.Words is not [[>= '0' and <= '9' and var digit], _, ..])
        {
            throw request.Misuse();
        }

        var level = digit - '0';
        foreach (var call in request.Words.Skip(1).Select(Request.Call).ToList())
        {
            await users.UpdateAsync(call, user => user with { Privilege = level });
            await grant(call, Math.Min(level, Privileges.HighestRemote));
            foreach (var session in roster.Sessions.Where(
                session => session.Call == call || Callsign.WithoutSsid(session.Call) == call))
            {
                session.Privilege = session.Connection.Peer.IsSysop ? session.Privilege : Math.Min(session.Privilege, level);
            }

            request.Reply($"Privilege level changed on {call}");
        }
    }
}
