using DxNode.Engine.Text;

namespace DxNode.Engine.Commands;

/// <summary>Every command, built in or the sysop's own, and the way from a typed name to one.</summary>
public sealed class CommandTable
{
    private const int LongestRewrittenName = 100;

    private readonly List<(string Area, Command Command)> builtIn = [];
    private readonly List<HelpTopic> topics = [];
    private IReadOnlyList<AliasRule> aliases = [];

    // The same object for as long as the sysop has no aliases. An alias never leads to another, so none can loop.
    private NameIndex withoutAliases = new();
    private NameIndex withAliases;

    public CommandTable() => withAliases = withoutAliases;

    public ILookup<string, Command> ByArea =>
        InForce.GroupBy(entry => entry.Area)
            .SelectMany(area => area.OrderBy(entry => entry.Command.Name, StringComparer.Ordinal))
            .ToLookup(entry => entry.Area, entry => entry.Command);

    public IEnumerable<Command> All =>
        InForce.Select(entry => entry.Command).OrderBy(command => command.Name, StringComparer.Ordinal);

    public IReadOnlyList<HelpTopic> Topics => topics;

    /// <summary>The local commands. One with the name of a built-in command replaces it.</summary>
    public IReadOnlyList<Command> Programs { get; private set; } = [];

    internal List<ICommandRule> Rules { get; } = [];

    private IEnumerable<(string Area, Command Command)> InForce =>
        builtIn.Where(entry => Program(entry.Command.Name) is null).Concat(Programs.Select(program => ("Local", program)));

    /// <param name="area">The heading under which help lists these commands.</param>
    public void Add(string area, params IEnumerable<Command> declared)
    {
        foreach (var command in declared)
        {
            builtIn.Add((area, command));
            if (Programs.Count + aliases.Count == 0)
            {
                withoutAliases.Add(command, command);
            }
            else
            {
                Reindex();
            }
        }
    }

    public void Add(HelpTopic topic) => topics.Add(topic);

    /// <summary>Finds the command for a typed name, and the arguments that the name itself supplies.</summary>
    public (Command Command, string Arguments)? Resolve(string typed)
    {
        foreach (var rule in typed.Length > LongestRewrittenName || IsFullName(typed) ? [] : aliases)
        {
            if (rule.Rewrite(typed) is { } meaning)
            {
                return Follow(meaning);
            }
        }

        return withAliases.Resolve(typed);
    }

    /// <summary>The name that a mistyped one is closest to, among those open to this level.</summary>
    public string? Nearest(string typed, int privilege) => withAliases.Nearest(typed, privilege);

    internal bool IsFullName(string typed) => withoutAliases.IsFullName(typed);

    internal Command? ResolveWithoutAliases(string typed) => withoutAliases.Resolve(typed)?.Command;

    internal Command? BuiltIn(string name) => builtIn.Find(entry => entry.Command.Name == name).Command;

    internal void SetPrograms(IReadOnlyList<Command> programs)
    {
        Programs = programs;
        Reindex();
    }

    internal void SetAliases(IReadOnlyList<AliasRule> rules)
    {
        if (rules.Count + aliases.Count > 0)
        {
            aliases = rules;
            Reindex();
        }
    }

    private Command? Program(string name) => Programs.FirstOrDefault(program => program.Name == name);

    private (Command Command, string Arguments)? Follow(string meaning) =>
        UserText.FirstWord(meaning) is var (name, arguments) && withoutAliases.Resolve(name) is var (command, leading)
            ? (command, $"{leading} {arguments}".Trim())
            : null;

    private void Reindex()
    {
        withoutAliases = IndexCommands();
        withAliases = aliases.Count == 0 ? withoutAliases : IndexCommands();
        foreach (var rule in aliases.Where(rule => rule.Pattern is null && !IsFullName(rule.Name)))
        {
            if (Follow(rule.Meaning) is var (command, arguments))
            {
                withAliases.AddLocal(rule.Name, command, arguments);
            }
        }
    }

    private NameIndex IndexCommands()
    {
        var index = new NameIndex();
        builtIn.ForEach(entry => index.Add(entry.Command, Program(entry.Command.Name) ?? entry.Command));
        foreach (var program in Programs)
        {
            index.AddLocal(program.Name, program, "");
        }

        return index;
    }
}
