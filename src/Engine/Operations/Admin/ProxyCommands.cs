using System.Text.RegularExpressions;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Admin;

/// <summary>The commands that run other commands: in someone else's name, or into a file.</summary>
internal sealed partial class ProxyCommands(
    NodeSettings settings, EventLoop loop, IWorker background, UserStore users, Roster roster, SessionOpener opener)
{
    public IEnumerable<Command> Declare() =>
    [
        new("spoof <call> <command>", "Runs a command as another user, to mend their settings.", request =>
            RunAsOtherAsync(request, isShown: false))
        {
            Privilege = 9,
            TakesWholeLine = true,
            Help = "It runs at their level: that of their session, or else the stored one.",
        },
        new("demonstrate <call> <command>", "Runs a command as a user who is on, and shows it to them.", request =>
            RunAsOtherAsync(request, isShown: true)) { Privilege = 9, TakesWholeLine = true },
        new("save [-d] [-t] [-a] <file> <command>\nsave [-d] [-t] [-a] <file> \"<command>\" \"<command>\" ...",
            "Writes what commands answer to a file.", SaveAsync)
        {
            Privilege = 9,
            TakesWholeLine = true,
            Help = """
                The name starts in the data directory. -d and -t add the date and the time to
                it, and -a appends. If a command fails, the file is left as it was.
                Example: save packclus/dxstats "echo Totals" "show/dxstats"
                """,
        },
    ];

    [GeneratedRegex(@"^(?>[ ,]*""(?<command>[^""]*)"")+[ ,]*\z")]
    private static partial Regex QuotedCommands();

    private static IReadOnlyList<string> LinesOf(Outcome outcome) =>
        outcome.Succeeded ? outcome.Lines : throw new RefusalException(string.Join('\n', outcome.Lines));

    private async Task RunAsOtherAsync(Request request, bool isShown)
    {
        var (name, command) = UserText.FirstWord(request.Text);
        var call = command.Length > 0 ? Request.Call(name) : throw request.Misuse();
        var session = roster.Rival(call) ?? roster.Find(call);
        if (session is null)
        {
            var user = isShown
                ? throw new RefusalException($"{call} is not connected here")
                : await users.FindAsync(call) ?? new User(call);
            session = opener.OpenScripted(
                user, Math.Min(user.Privilege, Privileges.HighestRemote), $"a spoof by {request.Sender.Call}");
        }

        var outcome = await session.RunScriptedAsync(command, Privileges.Console);
        foreach (var line in isShown && session != request.Sender ? outcome.Lines.Prepend(command) : [])
        {
            session.Notify(line, Lane.Reply);
        }

        request.Reply(LinesOf(outcome));
    }

    private async Task SaveAsync(Request request)
    {
        var (flags, (name, text)) = ("", UserText.FirstWord(request.Text));
        while (name is ['-', .. var letters])
        {
            flags += letters.All("dta".Contains) ? letters : throw request.Misuse();
            (name, text) = UserText.FirstWord(text);
        }

        name += (flags.Contains('d') ? "_" + ClusterTime.Date(loop.UtcNow).TrimStart() : "")
            + (flags.Contains('t') ? "_" + ClusterTime.Time(loop.UtcNow) : "");
        var path = text.Length > 0 ? OutputPath.Of(settings, name) : throw request.Misuse();
        IEnumerable<string> commands = text[0] != '"' ? [text]
            : QuotedCommands().Match(text) is { Success: true } list
                ? list.Groups["command"].Captures.Select(found => found.Value)
            : throw request.Misuse("A quote is missing");
        var lines = new List<string>();
        foreach (var command in commands)
        {
            lines.AddRange(LinesOf(await request.Session().RunScriptedAsync(command, Privileges.Console)));
        }

        await background.RunAsync(() =>
        {
            Action<string, Action<TextWriter>> write = flags.Contains('a') ? SyncedFile.Append : (to, fill) =>
                SyncedFile.Write(to, fill);
            write(path, writer => lines.ForEach(writer.WriteLine));
            return 0;
        });
        request.Reply($"Lines written to {path}: {lines.Count}");
    }
}
