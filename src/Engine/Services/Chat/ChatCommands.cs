using DxNode.Engine.Commands;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Chat;

internal sealed class ChatCommands(
    NodeSettings settings, UserStore users, MessagePoster poster, ChatGroups groups, MessageHistory history)
{
    private const int SysopLevel = MessageExchange.SysopLevel;
    private const int MostLines = 100;
    private const string GroupMark = "group:";

    private static readonly PreferenceSwitch[] Switches =
    [
        new("announce", Preferences.Announcements, "Sends you announcements, as for a new user.", "Announces")
        {
            Help = "Those of this node's sysop reach you even when the others are off.",
        },
        new("anntalk", Preferences.TalkLikeAnnouncements, "Shows announcements meant for one station.", "Talk-like announces")
        {
            Help = "Such a text starts with a callsign. When off, you still get those for you.",
        },
        new("talk", Preferences.Talk, "Lets others talk to you, as for a new user.", "Talk"),
        new("wx", Preferences.Weather, "Sends you weather notes, as for a new user.", "WX"),
    ];

    public IEnumerable<Command> Declare() =>
    [
        new("announce [full | sysop] <text>\nannounce/<group> <text>", "Tells everyone on this node.", Announce)
        {
            ShortForms = ["a", "an", "ann"],
            TakesWholeLine = true,
            StrokeArgument = part => Scope(part) ?? GroupMark + part,
            RestrictedForms = [new(SysopLevel, "sysop The link is back")],
            Help = """
                full tells the whole network, and sysop (privilege 5) only its sysops.
                ann/<group> is chat <group>.
                """,
        },
        new("wx [full | sysop] <text>", "Sends a weather note to everyone on this node.", request =>
            Broadcast(request, MessageKind.Wx))
        {
            TakesWholeLine = true,
            StrokeArgument = part => Scope(part) ?? part,
            RestrictedForms = [new(SysopLevel, "sysop Gale at the mast")],
            Help = "full tells the whole network, and sysop (privilege 5) only its sysops.",
        },
        new("talk <call> [> <node>] [<text>]", "Sends a line to one station anywhere on the network.", Talk)
        {
            ShortForms = ["t", "ta"],
            TakesWholeLine = true,
            Help = """
                Name the node if it does not list its users. With no text you enter talk
                mode, where each line goes to that station. There, /<command> runs a
                command, //<command> also sends its output, /talk <call> adds a station
                and /ex ends it.
                """,
        },
        new("chat <group> <text>", "Sends a line to a group that spans the network.", request => Chat(request, request.Text))
        {
            ShortForms = ["ch"],
            TakesWholeLine = true,
        },
        new("join <group> ...", "Lets you hear a chat group, also on later visits.", JoinAsync) { ShortForms = ["j"] },
        new("leave <group> ...", "Leaves a chat group.", LeaveAsync) { ShortForms = ["le"] },
        new("show/announcements [<lines>] [<call>]", "Lists recent announcements and weather notes.", request =>
            ShowAsync(request, MessageKind.Announce)) { ShortForms = ["sh/a"] },
        new("show/chat [<group>] [<lines>]", "Lists recent chat.", request => ShowAsync(request, MessageKind.Chat)),
        new("show/talk [<lines>] [<call>]", "Lists the talk that you have sent and had.", request =>
            ShowAsync(request, MessageKind.Talk))
        {
            RestrictedForms = [new(8, "G4XYZ")],
        },
        .. Switches.SelectMany(preference => preference.Declare(users)),
    ];

    private static string? Scope(string part) =>
        part.Length == 0
            ? null
            : Array.Find(["full", "sysop", "local"], scope => scope.StartsWith(part, StringComparison.OrdinalIgnoreCase));

    private static string Group(string word) => ChatGroups.IsName(word.ToUpperInvariant())
        ? word.ToUpperInvariant()
        : throw new RefusalException(
            $"'{UserText.Excerpt(word)}' cannot name a group: use up to 20 letters and digits, and no callsign");

    private void Announce(Request request)
    {
        if (request.Text.StartsWith(GroupMark, StringComparison.Ordinal))
        {
            Chat(request, request.Text[GroupMark.Length..]);
        }
        else
        {
            Broadcast(request, MessageKind.Announce);
        }
    }

    private void Broadcast(Request request, MessageKind kind)
    {
        var (word, remainder) = UserText.FirstWord(request.Text);
        var (to, text) = word.ToLowerInvariant() switch
        {
            "full" => (Message.All, remainder),
            "sysop" => (Message.Sysops, remainder),
            "local" => (Message.Local, remainder),
            _ => (Message.Local, request.Text),
        };
        request.Demand(to == Message.Sysops ? SysopLevel : 0);
        poster.Announce(request.Session(), kind, to, text.Length > 0 ? text : throw request.Misuse());
    }

    private void Chat(Request request, string arguments)
    {
        var (group, text) = UserText.FirstWord(arguments);
        poster.Announce(request.Session(), MessageKind.Chat, text.Length > 0 ? Group(group) : throw request.Misuse(), text);
    }

    private void Talk(Request request)
    {
        var session = request.Session();
        var end = request.RequiredText().AsSpan().IndexOfAny(' ', '>') is > 0 and var at ? at : request.Text.Length;
        var (to, text, via) = (Request.Call(request.Text[..end]), request.Text[end..].Trim(), (string?)null);
        if (text is ['>', .. var routed])
        {
            (var node, text) = UserText.FirstWord(routed);
            via = Request.Call(node) is var named && named != settings.Call ? named : null;
        }

        if (text.Length > 0)
        {
            poster.Talk(session, to, via, text);
            return;
        }

        if (session.Mode is TextEntry)
        {
            throw new RefusalException("End the text that you are typing first, with /ex or /abort");
        }

        poster.CheckReach(to, via);
        if (session.Mode is not TalkMode mode)
        {
            session.Mode = mode = new TalkMode(session, poster);
            request.Say("Entering Talkmode, /EX to end, /<cmd> to run a command");
        }

        mode.Add(to, via);
    }

    private async Task JoinAsync(Request request)
    {
        foreach (var group in UserText.Words(request.RequiredText()).Select(Group))
        {
            await groups.JoinAsync(request.Session().Call, group);
            request.Say($"joining group {group}");
        }
    }

    private async Task LeaveAsync(Request request)
    {
        foreach (var group in UserText.Words(request.RequiredText()).Select(Group))
        {
            request.Say(await groups.LeaveAsync(request.Session().Call, group)
                ? (Phrase)$"leaving group {group}"
                : $"You are not in {group}");
        }
    }

    private async Task ShowAsync(Request request, MessageKind kind)
    {
        var (count, party) = (10, kind == MessageKind.Talk ? request.Session().Call : null);
        foreach (var word in request.Words)
        {
            (count, party) = UserText.TryNumber(word, out var number)
                ? (Math.Min(number, MostLines), party)
                : (count, word.ToUpperInvariant());
        }

        request.Demand(kind == MessageKind.Talk && party != request.Sender.Call ? 8 : 0);
        var lines = await history.LatestAsync(kind, party, count, withSysops: request.Sender.Privilege >= SysopLevel);
        request.Reply(lines.DefaultIfEmpty(request.Sender.Word("There is none on record")));
    }
}
