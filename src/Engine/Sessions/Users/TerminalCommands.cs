using DxNode.Engine.Commands;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>Commands about the session itself and how it looks.</summary>
internal sealed class TerminalCommands(UserStore users, Roster roster)
{
    private const int LongestPrompt = 80;

    public IEnumerable<Command> Declare() =>
    [
        new("bye", "Leaves the node.", Leave)
        {
            ShortForms = ["b", "q"],
            Aliases = ["quit", "exit"],
            IsFree = true,
            Help = "On a slow link, a reply that would take over ten seconds more is dropped.",
        },
        new("abort", "Stops a long reply: what has not been sent yet is dropped.", Abort),
        new("set/terse", "Shortens spots, show/dx, the prompt and the help on filters.", request => SetTerseAsync(request, true))
        {
            Help = "It is for a slow link. A logging program needs the ordinary lines.",
        },
        new("unset/terse", "Sends the ordinary lines, even on a port that is terse.", request => SetTerseAsync(request, false))
        {
            Aliases = ["set/noterse"],
        },
        new("echo <text>", "Prints the text.", Echo)
        {
            TakesWholeLine = true,
            Help = @"\t is a tab, \a a bell and \n a new line.",
        },
        new("blank [<text>] [<1-9>]", "Prints empty lines, or lines filled with the text.", Blank),
        new("set/page [<lines>]", "Pauses long replies after so many lines.", SetPageAsync)
        {
            ShortForms = ["set/p"],
            Help = """
                20 if you give no number; 0 turns paging off, as it is for a new user.
                At a pause, Enter goes on, A stops, and any other command simply runs.
                """,
        },
        new("set/width <80-250>", "Widens spot comments to fit your screen, until you leave.", SetWidth),
        new("set/prompt <text>", "Changes your prompt.", SetPromptAsync)
        {
            TakesWholeLine = true,
            Help = $"""
                %C is your call, %M the node's, %D the date and %T the time; help macros has
                more. Some programs need exactly this one: {UserSession.CompatiblePrompt}
                """,
        },
        new("unset/prompt", "Restores the standard prompt.", UnsetPromptAsync),
        new("set/here", "Marks you as at the keyboard.", request => SetHere(request, true)) { ShortForms = ["set/h"] },
        new("unset/here", "Marks you as away: your call is shown in brackets.", request => SetHere(request, false))
        {
            Aliases = ["set/nohere"],
        },
        new("unset/privilege", "Drops this connection to privilege 0.", DropPrivilege),
        .. new PreferenceSwitch("beep", Preferences.Beep, "Rings your terminal's bell with each spot.", "the bell")
        {
            Replies = ("Beeps are now on", "Beeps are now off"),
        }.Declare(users),
        .. new PreferenceSwitch("echo", Preferences.Echo, "Sends each line that you type back to you.", "the echo")
        {
            Replies = ("Echoing enabled", "Echoing disabled"),
        }.Declare(users),
        .. new PreferenceSwitch("logininfo", Preferences.LoginInfo, "Tells you who comes and goes.", "Arrival reports")
            .Declare(users),
    ];

    // In a login script it would shut its owner out for good.
    private static void Leave(Request request) => AtKeyboard(request).Leave([]);

    private static void Abort(Request request)
    {
        AtKeyboard(request).Connection.DropReplies();
        request.Say("Aborted");
    }

    private static UserSession AtKeyboard(Request request) => request.Session() is { IsScripted: false } session
        ? session
        : throw new RefusalException("That command needs someone at the keyboard");

    private static void Echo(Request request) =>
        request.Reply(request.Text.Replace(@"\t", "\t").Replace(@"\a", "\a").Split(@"\n"));

    private static void Blank(Request request)
    {
        var (filler, count) = request.Words switch
        {
            [] => ("", 1),
            [var word] => UserText.TryNumber(word, out var number) ? ("", number) : (word, 1),
            [var word, var lines] when UserText.TryNumber(lines, out var number) => (word, number),
            _ => throw request.Misuse(),
        };
        var width = ((request.Sender as UserSession)?.Width ?? 80) - 1;
        var line = string.Concat(Enumerable.Repeat(filler.EnumerateRunes(), width).SelectMany(runes => runes).Take(width));
        request.Reply(Enumerable.Repeat(line, Math.Clamp(count, 1, 9)));
    }

    private static void SetWidth(Request request)
    {
        var width = request.Session().Width = UserText.TryNumber(request.Text, out var typed)
            ? Math.Clamp(typed, 80, 250)
            : throw request.Misuse();
        request.Say($"Page width is now {width} columns");
    }

    private static void DropPrivilege(Request request)
    {
        request.Session().Privilege = 0;
        request.Say($"Privilege level changed on {request.Sender.Call}");
    }

    private async Task SetPageAsync(Request request)
    {
        var lines = request.Text.Length == 0
            ? 20
            : UserText.TryNumber(request.Text, out var typed) ? typed : throw request.Misuse();
        await users.UpdateAsync(request.Session().Call, user => user with { PageLength = lines });
        request.Say($"Page Length is now {lines} lines");
    }

    private async Task SetTerseAsync(Request request, bool on)
    {
        var (wanted, other) = on ? (Preferences.Terse, Preferences.Verbose) : (Preferences.Verbose, Preferences.Terse);
        await users.UpdateAsync(request.Session().Call, user => user with { Preferences = (user.Preferences | wanted) & ~other });
        request.Say(PreferenceSwitch.Switched("Terse lines", on, request.Sender.Call));
    }

    private async Task SetPromptAsync(Request request)
    {
        var prompt = request.RequiredText();
        if (prompt.Length > LongestPrompt)
        {
            throw new RefusalException($"A prompt can have at most {LongestPrompt} characters");
        }

        await users.UpdateAsync(request.Session().Call, user => user with { Prompt = prompt });
        request.Say("Prompt is changed");
    }

    private async Task UnsetPromptAsync(Request request)
    {
        await users.UpdateAsync(request.Session().Call, user => user with { Prompt = null });
        request.Say("Prompt now set back to default");
    }

    private void SetHere(Request request, bool here)
    {
        Spender.Current?.Demand(Share.Sentences);
        roster.SetHere(request.Session(), here);
        request.Say(here ? (Phrase)$"Here set on {request.Sender.Call}" : $"Here unset on {request.Sender.Call}");
    }
}
