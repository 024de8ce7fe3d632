using DxNode.Engine.Text;

namespace DxNode.Engine.Commands;

/// <summary>Help, drawn from the command declarations.</summary>
internal sealed class HelpCommands(CommandTable table)
{
    private const string Introduction = """
        Most used, with a short form of each:
          sh/dx              the latest spots; sh/dx 20, sh/dx on 20m, sh/dx VK
          dx 14025 K1ABC up  post a spot
          acc/spots on 20m   choose your spots; see help filtering
          sh/u               who is here
          b                  leave
        help <command> explains one, help all lists all, ? <word> searches.
        """;

    /// <summary>A command such as <c>show</c> that lists those below it.</summary>
    public static Command Group(CommandTable table, string name, string summary, params string[] shortForms) =>
        new(name, summary, request => request.Reply([summary, .. Columns.Wrap(NamesBelow(table, name, request), "  ")]))
        {
            IsGroup = true,
            ShortForms = shortForms,
        };

    public IEnumerable<Command> Declare() =>
    [
        new("help [<command> | <topic> | all]", "Explains a command or a topic.", Help)
        {
            ShortForms = ["h"],
            Help = """
                Each part of a name may be cut short, in any case: sh/dx, acc/sp.
                Further parts are arguments, so sh/dx/5 is show/dx 5. The two characters
                \n separate commands on one line, but not inside a message.
                """,
        },
        new("apropos <word>", "Lists the commands whose description holds a word.", request =>
            (request.Text.Length == 0 ? Help : (Action<Request>)Apropos)(request))
        {
            Aliases = ["?"],
            ShortForms = ["ap"],
            Help = "Without a word it is help.",
        },
        Group(table, "show", "The show commands tell you things.", "sh"),
        Group(table, "set", "The set commands change your settings."),
        Group(table, "unset", "The unset commands undo a set."),
    ];

    private static IEnumerable<string> NamesBelow(CommandTable table, string group, Request request) =>
        Open(table.All, request).Select(command => command.Name)
            .Where(name => name.StartsWith(group + "/", StringComparison.Ordinal));

    private static IEnumerable<Command> Open(IEnumerable<Command> commands, Request request) =>
        commands.Where(command => command.Privilege <= request.Sender.Privilege);

    private static IEnumerable<string> Describe(Command command)
    {
        IEnumerable<string> lines = [.. command.Forms, "  " + command.Summary];
        if (command.Help.Length > 0)
        {
            lines = lines.Concat(command.Help.Split('\n').Select(line => ("  " + line).TrimEnd()));
        }

        if (CommandReference.OtherNames(command) is { Count: > 0 } others)
        {
            lines = lines.Concat(Columns.Wrap(UserText.Words($"Also: {string.Join(", ", others)}"), "  "));
        }

        lines = lines.Concat(CommandReference.Restrictions(command).Select(line => "  " + line));
        return command.Privilege > 0 ? lines.Append($"  Needs privilege {command.Privilege}.") : lines;
    }

    private void Help(Request request)
    {
        // "help show dx" is as natural as "help show/dx".
        var subject = string.Join('/', request.Words).ToLowerInvariant();
        if (subject.Length == 0)
        {
            request.Reply(Introduction.Split('\n')
                .Select(line => line[..^line.TrimStart().Length] + request.Sender.Word(line.TrimStart())));
            request.Reply(table.Rules.Select(rule => rule.HelpNote(request.Sender)).OfType<string>());
        }
        else if (subject == "all")
        {
            foreach (var area in table.ByArea.Where(area => Open(area, request).Any()))
            {
                request.Reply([area.Key + ":", .. Columns.Wrap(Open(area, request).Select(command => command.Name), "  ")]);
            }

            request.Reply("Topics: " + string.Join(' ', table.Topics.Select(topic => topic.Names[0])));
        }
        else if (table.Topics.FirstOrDefault(topic => topic.Names.Any(name => subject == name || subject == $"{name}/all"))
            is { } topic)
        {
            request.Reply((request.Sender.IsTerse && topic.Names.Contains(subject) ? topic.Brief ?? topic.Text : topic.Text)
                .Split('\n'));
        }
        else if (table.Resolve(subject) is var (command, _))
        {
            request.Reply(
                [.. Describe(command), .. Columns.Wrap(command.IsGroup ? NamesBelow(table, command.Name, request) : [], "  ")]);
        }
        else
        {
            var nearest = table.Nearest(subject, request.Sender.Privilege);
            var advice = nearest is null ? (Phrase)"Try apropos." : $"Did you mean {nearest}?";
            throw new RefusalException($"Nothing is written on that. {advice}");
        }
    }

    private void Apropos(Request request)
    {
        var word = request.Text;
        bool Holds(params IEnumerable<string> texts) =>
            texts.Any(text => text.Contains(word, StringComparison.OrdinalIgnoreCase));

        List<string> found =
        [
            .. Open(table.All, request)
                .Where(command =>
                    Holds([.. command.Forms, command.Summary, command.Help, .. command.Aliases.Select(alias => alias.Name)]))
                .Select(command => $"{command.Name,-16} {command.Summary}"),
            .. table.Topics.Where(topic => Holds([.. topic.Names, topic.Text]))
                .Select(topic => $"{"help " + topic.Names[0],-16} {topic.Summary}"),
        ];
        request.Reply(found.Count > 0 ? found : [request.Sender.Word($"No command mentions '{UserText.Excerpt(word)}'")]);
    }
}
