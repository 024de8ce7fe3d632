using System.Net;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Access;

/// <summary>Decides whether a new connection may come in, as whom, and with what proof.</summary>
internal sealed class Admission(
    NodeSettings settings, EventLoop loop, Log log, NodeAccess access, UserStore users, SessionOpener opener, INodeGate gate,
    Downlinks downlinks)
{
    private readonly RateWindow<IPAddress> logins = new(loop, TimeSpan.FromMinutes(1));

    /// <summary>Callers wait for this, so that none slips in before the startup script has set the rules.</summary>
    public Task Opening { get; set; } = Task.CompletedTask;

    public static string LockedOut(string call) => $"Sorry {call} is locked out of this node";

    public void Receive(Connection connection) => connection.Begin(async () =>
    {
        await Opening;
        if (access.Blocks.Blocks(connection.Peer))
        {
            Refuse(connection, "A caller", "its address is blocked", "Sorry, your address is blocked on this node");
        }
        else if (connection.Peer.Call is not { } supplied)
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
        var (peer, mostLogins) = (connection.Peer, settings.Access.LoginsPerAddress);
        if (peer.IsSysop)
        {
            await OpenSessionAsync(connection, call, gavePassword: false);
        }
        else if (peer.IsSysopPort)
        {
            await AdmitSysopAsync(connection, call);
        }
        else if (call == settings.Call && call != settings.Sysop)
        {
            connection.Send($"Sorry {call} is an invalid callsign: it is this node's own");
            connection.Close("this node's own call");
        }
        else if (access.Accounts.IsLockedOut(call))
        {
            RefuseLockedOut(connection, call);
        }
        else if (gate.IsNode(call))
        {
            await gate.AdmitAsync(connection, call);
        }
        else if (peer.RefusalOfStrangers is { } refusal && !access.Accounts.IsKnown(call))
        {
            Refuse(connection, call, refusal, $"Sorry, {refusal}");
        }
        else if (peer.Site is { } site && !logins.TryAdd(site, mostLogins))
        {
            Refuse(connection, "A caller", "too many logins", $"The limit is {mostLogins} visits a minute from one address");
        }
        else if (!peer.Path.IsPublicAir && access.Accounts.WithPassword(call) is not null)
        {
            AskPassword(connection, call);
        }
        else if (!peer.Path.IsPublicAir && access.Posting.Password == PasswordRule.Login)
        {
            Refuse(connection, call, "it has no password", $"Sorry {call} has no account here; ask the sysop, {settings.Sysop}");
        }
        else
        {
            var user = peer.Path.IsPublicAir ? await downlinks.UserBehindAsync(call) : call;
            await OpenSessionAsync(connection, user, gavePassword: false);
        }
    }

    private async Task AdmitSysopAsync(Connection connection, string call)
    {
        var isSysop = call == settings.Sysop || (await users.FindAsync(call))?.Privilege == Privileges.Console;
        if (isSysop && access.Accounts.WithPassword(call) is not null)
        {
            AskPassword(connection, call);
            return;
        }

        Refuse(
            connection,
            call,
            isSysop ? "the sysop's port needs a password; give it one with set/password" : "it is no sysop, on the sysop's port",
            "Sorry, this port is only for a sysop who has a password");
    }

    // QLog deletes its stored password on a line that starts with "Sorry", so only a wrong one is answered so.
    private void AskPassword(Connection connection, string call) =>
        connection.Dialogue = new PasswordPrompt(connection, settings.Limits, loop, async typed =>
        {
            var verdict = await access.Passwords.CheckAsync(connection.Peer, call, typed);
            if (verdict == PasswordVerdict.Right)
            {
                await OpenSessionAsync(connection, call, gavePassword: true);
                return;
            }

            connection.Send(verdict == PasswordVerdict.Wrong ? "Sorry, that is not right" : "Too many tries; wait ten minutes");
            connection.Close("refused");
        });

    private Task OpenSessionAsync(Connection connection, string call, bool gavePassword) =>
        opener.OpenAsync(connection, call, gavePassword, () =>
        {
            if (access.Accounts.IsLockedOut(call))
            {
                RefuseLockedOut(connection, call);
            }
            else if (!gavePassword && !connection.Peer.Path.IsPublicAir && access.Accounts.WithPassword(call) is { } holder)
            {
                Refuse(
                    connection, call, "it has been given a password meanwhile",
                    $"The sysop has given {holder.Call} a password, so you must connect again");
            }

            return connection.IsClosed;
        });

    private void RefuseLockedOut(Connection connection, string call) =>
        Refuse(connection, call, "it is locked out", LockedOut(call));

    private void Refuse(Connection connection, string who, string reason, string answer)
    {
        log.Recurring($"{who} from {connection.Peer.Label} is refused: {reason}");
        connection.Send(answer);
        connection.Close("refused");
    }
}
