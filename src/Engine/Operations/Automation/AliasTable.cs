using System.Text.RegularExpressions;
using DxNode.Engine.Commands;
using DxNode.Engine.Text;

namespace DxNode.Engine.Automation;

/// <summary>
/// The sysop's file <c>aliases</c>: lines of <c>name = command arguments</c>. A name that starts with ^ is a pattern.
/// </summary>
public sealed partial record AliasTable(string Source, IReadOnlyList<AliasRule> Rules)
{
    public const string FileName = "aliases";

    private const int MostRules = 1000;
    private const int MostPatterns = 32;

    public static AliasTable Empty { get; } = new(FileName, []);

    public string Summary => $"Aliases: {Rules.Count} of your own";

    /// <exception cref="RefusalException">Names the file and line.</exception>
    public static AliasTable Load(string directory) =>
        Path.Combine(directory, FileName) is var path && Path.Exists(path) ? Parse(TextFile.Read(path)) : Empty;

    public static AliasTable Parse(TextFile file)
    {
        var rules = new List<AliasRule>();
        foreach (var (number, text) in file.Lines())
        {
            rules.Add(file.At(number, () => Read(number, UserText.Clean(text), rules)));
        }

        return new AliasTable(file.Name, rules);
    }

    /// <summary>Whether this can name a command: up to three parts with strokes between.</summary>
    public static bool IsName(string name) => NameForm().IsMatch(name);

    /// <summary>Puts the aliases in force, unless one would do nothing.</summary>
    internal void Apply(CommandTable table) =>
        table.SetAliases(Faults(table).FirstOrDefault() is { } fault ? throw new RefusalException(fault) : Rules);

    /// <summary>A line for each alias that would do nothing.</summary>
    internal IEnumerable<string> Faults(CommandTable table)
    {
        foreach (var rule in Rules)
        {
            var target = UserText.FirstWord(rule.Meaning).Word;
            if (table.IsFullName(rule.Name))
            {
                yield return $"{Source}:{rule.Line}: {rule.Name} is a command, which no alias can replace; a local command can";
            }
            else if (!(rule.Pattern is not null && target.Contains('$')) && table.ResolveWithoutAliases(target) is null)
            {
                yield return $"{Source}:{rule.Line}: there is no command '{UserText.Excerpt(target)}'";
            }
        }
    }

    private static AliasRule Read(int number, string text, List<AliasRule> earlier)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } meaning])
        {
            throw new RefusalException("write a name, = and a command, such as: show/oblast = dbshow oblast");
        }

        var isPattern = name[0] == '^';
        var problem = earlier.Count >= MostRules ? $"there can be at most {MostRules} aliases"
            : isPattern && earlier.Count(rule => rule.Pattern is not null) >= MostPatterns
                ? $"there can be at most {MostPatterns} patterns; a plain name can be cut short without one"
            : !isPattern && !IsName(name) ? $"'{UserText.Excerpt(name)}' is no name such as show/oblast; a pattern starts with ^"
            : earlier.Find(rule => rule.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } twin
                ? $"that is already defined on line {twin.Line}"
            : null;
        return problem is not null ? throw new RefusalException(problem)
            : isPattern ? AliasRule.OfPattern(number, name, meaning)
            : new AliasRule(number, name.ToLowerInvariant(), null, meaning);
    }

    [GeneratedRegex(@"^[A-Za-z0-9_<>-]{1,30}(/[A-Za-z0-9_-]{1,30}){0,2}\z")]
    private static partial Regex NameForm();
}
