using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Automation;

/// <summary>The files of commands in <c>scripts</c>: one for the start, and one for each call that logs in.</summary>
internal sealed class Scripts(NodeSettings settings, SessionOpener opener, IWorker files, SavedFiles saved, Log log)
{
    public const string Folder = "scripts";

    private const string Startup = "startup";
    private const string UserDefault = "user_default";
    private const string NodeDefault = "node_default";
    private const int MostLoginBytes = 4096;
    private const int MostLoginCommands = 50;
    private const int MostRemembered = 100;
    private const string SuspendedEnding = ".suspended";

    // A script takes one block of the disk, and writing it takes those of the folder and the journal too.
    private const int BytesPerFile = 4096;
    private const int BytesPerWrite = 4 * BytesPerFile;

    // By path, and the one used longest ago comes first.
    private readonly OrderedDictionary<string, TextFile> lastGood = [];

    /// <summary>The scripts that are under no call, so that no user can write them.</summary>
    public static IReadOnlyList<string> SysopsOwn { get; } = [Startup, UserDefault, NodeDefault];

    public IEnumerable<Command> Declare() =>
    [
        new("set/startup [<call>]", "Takes the commands to run each time that you come on, line by line.", Set)
        {
            RestrictedForms = [new(Privileges.HighestRemote, "G4XYZ")],
            Help = $"""
                They replace the old ones. /ex saves them and /abort drops them. There can be
                {MostLoginCommands}, and they run at privilege 0.
                """,
        },
        new("show/startup [<call>]", "Shows those commands.", ShowAsync) { RestrictedForms = [new(5, "G4XYZ")] },
        new("unset/startup [<call>]", "Deletes those commands.", UnsetAsync)
        {
            RestrictedForms = [new(Privileges.HighestRemote, "G4XYZ")],
        },
    ];

    /// <summary>
    /// The commands of a script. A <c>#</c> starts a comment at the start of a line, or with a space on both sides.
    /// </summary>
    public static IEnumerable<(int Number, string Command)> Commands(TextFile script) =>
        script.Lines().Select(line => (line.Number, UserText.Clean(line.Text).Split(" # ")[0]));

    /// <summary>Runs <c>scripts/startup</c> as the console would.</summary>
    public Task RunStartupAsync() => RunUnattendedAsync(new User(settings.Sysop), Privileges.Console, Startup);

    /// <summary>
    /// Runs the script of a partner whose link has come up. One under its call gets level 0, since anyone could write it
    /// before that call was a partner's.
    /// </summary>
    public Task RunForNodeAsync(string call, int privilege) => File.Exists(PathOf(call))
        ? RunUnattendedAsync(new User(call), 0, call)
        : RunUnattendedAsync(new User(call), privilege, NodeDefault);

    /// <summary>
    /// Runs a user's script at level 0, even for the sysop: anyone who claims a call by radio can write that call's script.
    /// </summary>
    public async Task<IReadOnlyList<string>> RunForUserAsync(UserSession session)
    {
        var output = new List<string>();
        var script = await FindAsync(session.Call, UserDefault);
        var room = settings.Limits.OutputBytes / 8;
        session.IsInLoginScript = true;
        foreach (var (_, command) in script is null ? [] : Commands(script).Take(MostLoginCommands))
        {
            if (!session.Connection.IsClosed && room > 0)
            {
                var lines = (await session.RunScriptedAsync(command, highestPrivilege: 0)).Lines;
                output.AddRange(lines.TakeWhile(line => (room -= line.Length + Outbox.BytesPerItem) > 0));
            }
        }

        session.IsInLoginScript = false;
        return room > 0 ? output : [.. output, session.Word("The rest of your script's output is left out")];
    }

    public async Task EraseAsync(string call)
    {
        await WriteAsync(PathOf(call), []);
        await (PathOf(call + SuspendedEnding) is var suspended && File.Exists(suspended)
            ? WriteAsync(suspended, [])
            : Task.CompletedTask);
    }

    /// <summary>Renames the scripts of some calls, so that they no longer run.</summary>
    public async Task<List<string>> SuspendAsync(Func<string, bool> isGuarded)
    {
        var report = new List<string>();
        foreach (var path in await files.RunAsync(() => Stored().Where(file => isGuarded(CallOf(file))).ToList()))
        {
            var name = $"{Folder}/{Path.GetFileName(path)}";
            if (await ReadAsync(path) is { } script)
            {
                await WriteAsync(path + SuspendedEnding, script.Text.TrimEnd().Split('\n'));
                await WriteAsync(path, []);
                report.Add($"{name} no longer runs; if it is the owner's, rename it back from {name}{SuspendedEnding}");
            }
        }

        return report;
    }

    private static string CallOf(string path) => Path.GetFileName(path).ToUpperInvariant();

    private static string Owner(Request request, int levelForOthers)
    {
        var call = request.Text.Length == 0 ? request.Session().Call : Request.Call(request.Text);
        request.Demand(request.Sender is UserSession && call == request.Sender.Call ? 0 : levelForOthers);
        return call;
    }

    // Lower case as the manual has it, but a file that the sysop has named in capitals counts too.
    private string PathOf(string name)
    {
        var (lower, upper) = (settings.DataFile($"{Folder}/{name.ToLowerInvariant()}"), settings.DataFile($"{Folder}/{name}"));
        return !File.Exists(lower) && File.Exists(upper) ? upper : lower;
    }

    private async Task WriteAsync(string path, IReadOnlyList<string> lines)
    {
        if (lines.Count > 0 && Spender.AllowanceOf(Share.Scripts) is { } allowance && !File.Exists(path))
        {
            static string Holder(string file) => Callsign.WithoutSsid(CallOf(file));
            var (holder, all) = (Holder(path), await files.RunAsync(() => Stored().Select(Holder).ToList()));
            allowance.Take(BytesPerFile, BytesPerFile * all.Count(holder.Equals), (long)BytesPerFile * all.Count);
        }

        await saved.ReplaceAsync(path, lines);
        Spender.Current?.AddWritten(lines.Count > 0 ? BytesPerWrite : 0);
        lastGood.Remove(path);
    }

    private IEnumerable<string> Stored() => settings.DataFile(Folder) is var folder && Directory.Exists(folder)
        ? Directory.EnumerateFiles(folder, "*", new EnumerationOptions())
        : [];

    private async Task<TextFile?> FindAsync(params string[] names)
    {
        foreach (var path in names.Select(PathOf))
        {
            if (File.Exists(path))
            {
                return await ReadAsync(path);
            }

            lastGood.Remove(path);
        }

        return null;
    }

    private async Task<TextFile?> ReadAsync(string path)
    {
        try
        {
            var script = await files.RunAsync(() => TextFile.Read(path));
            lastGood.Remove(path);
            lastGood.Add(path, script);
            if (lastGood.Count > MostRemembered)
            {
                lastGood.Remove(lastGood.Keys.First(oldest => !SysopsOwn.Contains(Path.GetFileName(oldest))));
            }

            return script;
        }
        catch (RefusalException fault)
        {
            var good = lastGood.GetValueOrDefault(path);
            log.Recurring(
                $"{fault.Message}; {(good is null ? "the script is not run" : "its last good version stays in force")}");
            return good;
        }
    }

    private async Task RunUnattendedAsync(User user, int privilege, string name)
    {
        if (await FindAsync(name) is not { } script)
        {
            return;
        }

        var session = opener.OpenScripted(user, privilege, $"{Folder}/{Path.GetFileName(script.Name)}");
        foreach (var (number, command) in Commands(script))
        {
            if (await session.RunScriptedAsync(command, privilege) is { Succeeded: false } failure)
            {
                log.Warning(script.Fault(number, string.Join(' ', failure.Lines.TakeLast(3))).Message);
            }
        }
    }

    private void Set(Request request)
    {
        var (session, path) = (request.Session(), PathOf(Owner(request, Privileges.HighestRemote)));
        TextEntry.Begin(session, MostLoginBytes, async lines =>
        {
            if (lines.Count > MostLoginCommands)
            {
                throw new RefusalException($"A script can have at most {MostLoginCommands} lines");
            }

            await WriteAsync(path, lines);
            return [session.Word("The script is saved")];
        });
        request.Say("Enter one command a line; /ex saves them, /abort drops them");
    }

    private async Task ShowAsync(Request request)
    {
        var call = Owner(request, 5);
        var script = await FindAsync(call);
        request.Reply(
            script?.Text.TrimEnd().Split('\n').Select(UserText.Printable) ?? [request.Sender.Word($"{call} has no script")]);
    }

    private async Task UnsetAsync(Request request)
    {
        var call = Owner(request, Privileges.HighestRemote);
        await EraseAsync(call);
        request.Say($"{call} has no script");
    }
}
