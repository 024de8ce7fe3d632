using DxNode.Engine.Commands;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Access;

/// <summary>Closes a call's mail and settings to logins by radio, where anyone can claim it and no password is asked.</summary>
internal sealed class Protection(Accounts accounts) : ICommandRule
{
    // By their first part, so that a new setting is closed from the start.
    private static readonly string[] ClosedGroups = ["set/", "unset/", "accept/", "reject/", "clear/"];

    private static readonly string[] Closed =
        ["join", "leave", "send", "reply", "kill", "show/talk", "show/email", "show/startup"];

    private static readonly string[] ForTheSessionOnly =
        ["set/here", "unset/here", "set/width", "set/ve7cc", "unset/ve7cc", "unset/privilege"];

    public IEnumerable<Command> Declare() =>
    [
        new("set/protect\nset/protect <call> ...", "Closes your mail and settings to logins by radio.", request =>
            SwitchAsync(request, on: true))
        {
            RestrictedForms = [new(9, "G4XYZ")],
            Help = """
                Anyone can claim your call by radio, where no password is asked. With
                this, such a login gets your spots and can post, but cannot read, send or
                kill your mail, list your talk or change a setting. It needs a password.
                """,
        },
        new("unset/protect\nunset/protect <call> ...", "Opens them to logins by radio again.", request =>
            SwitchAsync(request, on: false))
        {
            RestrictedForms = [new(9, "G4XYZ")],
        },
    ];

    /// <summary>Refuses what such a login may not do. Scripts are the owner's or the sysop's work, and run as ever.</summary>
    public void Screen(Command command, Request request)
    {
        // Bulletins stay open, and are read by their numbers.
        if (accounts.IsClosedTo(request.Sender) && !request.Session().IsScripted
            && (IsClosed(command.Name) || (command.Name == "read" && request.Text.Length == 0)))
        {
            throw new RefusalException($"The mail and settings of {request.Sender.Call} are closed by radio; use telnet");
        }
    }

    private static bool IsClosed(string name) => Closed.Contains(name)
        || (Array.Exists(ClosedGroups, group => name.StartsWith(group, StringComparison.Ordinal))
            && !ForTheSessionOnly.Contains(name));

    private async Task SwitchAsync(Request request, bool on)
    {
        var isOwn = request.Text.Length == 0;
        request.Demand(isOwn ? 0 : 9);
        foreach (var call in isOwn ? [request.Session().Call] : request.Calls())
        {
            var holder = accounts.WithPassword(call)?.Call
                ?? throw new RefusalException($"{call} has no password, so anyone can use it by telnet too; ask the sysop");
            if (isOwn && request.Session() is { GavePassword: false, IsLocalSysop: false })
            {
                throw new RefusalException("Log in by telnet, with your password, to change that");
            }

            await accounts.UpdateAsync(holder, account => account with { IsProtected = on });
            request.Say(on || accounts.ProtectsAll
                ? (Phrase)$"The mail and settings of {holder} are closed by radio; use telnet"
                : $"The mail and settings of {holder} are open by radio");
        }
    }
}
