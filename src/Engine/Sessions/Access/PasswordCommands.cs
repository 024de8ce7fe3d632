using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Access;

internal sealed class PasswordCommands(
    Accounts accounts, Passwords passwords, FirstPassword firstPassword, PasswordRequests requests, Log log)
{
    public IEnumerable<Command> Declare() =>
    [
        new("set/password\nset/password <call> <password>", "Sets the secret that telnet asks you for.", SetAsync)
        {
            HoldsSecret = true,
            TakesWholeLine = true,
            RestrictedForms = [new(9, "G4ABC example-only-123")],
            Help = """
                You give the old one once and the new one twice, and not by radio. A call's
                first waits until the sysop approves it, and then holds for all its SSIDs.
                Telnet is not encrypted, so use one that you use nowhere else.
                """,
        },
        new("unset/password <call> ...", "Lets a call come in by telnet with no secret.", UnsetAsync) { Privilege = 9 },
    ];

    private async Task SetAsync(Request request)
    {
        if (request.Text.Length == 0)
        {
            Begin(request);
            return;
        }

        request.Demand(9);

        // With the two swapped, the usual complaint about a callsign would repeat the password.
        var (name, password) = UserText.FirstWord(request.Text);
        if (!Callsign.TryParse(name, out var call) || password.Length == 0)
        {
            throw request.Misuse();
        }

        var isFirst = accounts.WithPassword(call) is null;
        await passwords.SetAsync(call, password);
        log.Info($"{request.Sender.Call} has set the password of {call}");
        request.Reply($"Password set or changed for {call}");
        request.Reply(isFirst ? await firstPassword.EnforceAsync(call) : []);
    }

    private async Task UnsetAsync(Request request)
    {
        foreach (var call in request.Calls())
        {
            await accounts.UpdateAsync(call, account => account with { PasswordHash = null });
            request.Reply(accounts.WithPassword(call) is { } bare
                ? $"{call} still has the password of {bare.Call}"
                : $"Password removed for {call}");
        }
    }

    private static void AskTwice(UserSession session, Func<string, Task<string>> take) =>
        Question.Ask(session, "Enter new password: ", first =>
        {
            Question.Ask(session, "Re-enter new password: ", async second =>
                await take(first == second ? first : throw new RefusalException("They differ, so nothing is changed")));
            return Task.FromResult<string?>(null);
        });

    private void Begin(Request request)
    {
        var session = request.Session();
        var holder = accounts.WithPassword(session.Call)?.Call;
        if (session.Connection.Peer.Path.IsPublicAir)
        {
            throw new RefusalException(holder is not null
                ? (Phrase)"Everyone can hear the radio, so change it by telnet"
                : $"{(Phrase)"You have none to change; ask the sysop for one"}. Give set/password by telnet, or: send sysop");
        }

        if (holder is null)
        {
            AskTwice(session, password => requests.AddAsync(session, password));
            request.Say("You have none yet. Choose one, and the sysop is asked to approve it.");
            return;
        }

        Question.Ask(session, "Enter old password: ", async old =>
        {
            if (await passwords.CheckAsync(session.Connection.Peer, session.Call, old) != PasswordVerdict.Right)
            {
                throw new RefusalException("That is not it, so nothing is changed");
            }

            AskTwice(session, password => ChangeAsync(session, holder, password));
            return null;
        });
    }

    private async Task<string> ChangeAsync(UserSession session, string holder, string password)
    {
        await passwords.SetAsync(holder, password);
        log.Info($"{session.Call} from {session.Source} has changed the password of {holder}");
        return session.Word("Password changed");
    }
}
