using DxNode.Engine.Logging;
using DxNode.Engine.Text;

namespace DxNode.Engine.Commands;

/// <summary>Puts each privileged act in the log, and no password.</summary>
internal sealed class Audit(CommandTable table, Log log)
{
    private const int LongestEntry = 300;

    private readonly HashSet<(string Call, Command Command)> polling = [];

    public void Act(IOperator sender, Command command, string arguments)
    {
        if (!command.IsPolled || polling.Add((sender.Call, command)))
        {
            log.Info(
                $"{sender.Call} from {sender.Source}, privilege {sender.Privilege}: "
                + $"{command.Name} {Safe(command, arguments)}".TrimEnd());
        }
    }

    public void Attempt(IOperator sender, Command command) =>
        log.Recurring($"{sender.Call} from {sender.Source} is not allowed {command.Name} at privilege {sender.Privilege}");

    // spoof, save and rcmd carry other commands in their arguments.
    private string Safe(Command command, string arguments)
    {
        if (command.HoldsSecret)
        {
            return "";
        }

        var words = UserText.Words(UserText.Excerpt(arguments, LongestEntry));
        for (var at = 0; at < words.Length; at++)
        {
            var names = words[at].Replace(@"\n", ",").Split(['"', ','], StringSplitOptions.RemoveEmptyEntries);
            if (names.Select(name => table.Resolve(name)?.Command)
                .FirstOrDefault(inner => inner?.HoldsSecret == true) is { } secret)
            {
                return string.Join(' ', [.. words[..at], secret.Name, "..."]);
            }
        }

        return string.Join(' ', words);
    }
}
