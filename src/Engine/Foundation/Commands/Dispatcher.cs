using DxNode.Engine.Logging;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;

namespace DxNode.Engine.Commands;

/// <summary>The lines that answer a command, and whether it was carried out.</summary>
public sealed record Outcome(IReadOnlyList<string> Lines, bool Succeeded);

/// <summary>Runs typed commands. Every way of giving a command comes through here, so the privilege check does too.</summary>
public sealed class Dispatcher(CommandTable table, Log log)
{
    private const string Separator = @"\n";
    private const int MostCommandsPerLine = 20;
    private const int MostNamesLookedUp = 40;

    private readonly Audit audit = new(table, log);

    /// <summary>Splits a line where the two characters <c>\n</c> separate commands, as they do on DXSpider.</summary>
    public IEnumerable<string> Split(string line)
    {
        for (var count = 1; count < MostCommandsPerLine && line.Split(Separator, 2) is [var first, var rest]; count++)
        {
            if (table.Resolve(UserText.FirstWord(first).Word)?.Command.TakesWholeLine == true)
            {
                break;
            }

            yield return first;
            line = rest;
        }

        yield return line;
    }

    public async Task<Outcome> RunAsync(IOperator sender, string line)
    {
        var (name, arguments) = UserText.FirstWord(line);
        if (name.Length == 0)
        {
            return new Outcome([], true);
        }

        var spender = Spender.Current;
        await (spender?.TakeTurnAsync(Share.Work.Free) ?? Task.CompletedTask);
        table.Rules.ForEach(rule => rule.Refresh());

        // Some programs send their password as a command, so unknown text is neither repeated nor logged.
        var resolved = table.Resolve(name);
        if (resolved?.Command.IsFree != true && spender?.Refusal(Share.Work) is { } spent)
        {
            return new Outcome([sender.Word(spent.Phrase)], false);
        }

        var lacksStroke = resolved?.Command.MissingStroke(arguments) is not null;
        if (resolved is not var (command, leading) || lacksStroke)
        {
            var nearest = table.Nearest(lacksStroke ? $"{name}/{UserText.FirstWord(arguments).Word}" : name, sender.Privilege);
            var unknown = sender.Word("Unknown command");
            return new Outcome(nearest is null ? [unknown] : [unknown, sender.Word($"Did you mean {nearest}?")], false);
        }

        command = sender.Privilege < command.Privilege
            ? table.Rules.Aggregate(command, (meant, rule) => rule.Substitute(meant) ?? meant)
            : command;
        if (log.Traced.HasFlag(TraceClass.Chan))
        {
            log.Trace(TraceClass.Chan, $"<- {sender.Call} {command.Name}");
        }

        var reply = new LineRun();
        using var held = spender?.Hold(Share.Memory);
        try
        {
            var request = new Request(command, sender, $"{leading} {arguments}".Trim(), reply, held, audit);
            request.Demand(command.Privilege);
            table.Rules.ForEach(rule => rule.Screen(command, request));
            await command.RunAsync(request);
            return new Outcome(reply, true);
        }
        catch (RefusalException refusal)
        {
            reply.AddRange(sender.Word(refusal.Phrase).Split('\n'));
        }
        catch (Exception fault)
        {
            log.Error($"{command.Name} from {sender.Call} failed: {fault}");
            reply.Add(sender.Word($"Sorry, {command.Name} failed inside the node. The sysop's log has the details."));
        }

        return new Outcome(reply, false);
    }

    /// <summary>
    /// Where the arguments begin that may hold a password, or null if there are none. The command may stand inside another,
    /// such as spoof, or be mistyped.
    /// </summary>
    internal int? StartOfSecret(string line)
    {
        var (end, names) = (-1, 0);
        foreach (var word in line.Replace(Separator, "  ").Split(' ', '\t', '"', ','))
        {
            var (start, name) = (end + 1, word.TrimStart('/'));
            end = start + word.Length;
            if (name.Length == 0 || (names > 0 && !name.Contains('/')))
            {
                continue;
            }

            // Looking a name up is not free, and to hide too much does no harm.
            if (++names > MostNamesLookedUp)
            {
                return start;
            }

            if ((table.Resolve(name) ?? (names == 1 ? Meant(name) : null)) is ({ HoldsSecret: true }, var afterStroke))
            {
                return afterStroke.Length > 0 ? start : end;
            }
        }

        return null;
    }

    /// <summary>The full name of the command that a line starts with.</summary>
    internal string? NameOf(string line) => table.Resolve(UserText.FirstWord(line).Word)?.Command.Name;

    private (Command, string)? Meant(string mistyped) =>
        table.Nearest(mistyped, Privileges.Console) is { } nearest ? table.Resolve(nearest) : null;
}
