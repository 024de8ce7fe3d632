using System.Text.RegularExpressions;
using DxNode.Engine.Filters;

namespace DxNode.Engine.Mail.Rules;

/// <summary>
/// A regular expression in a mail table. Most are only words with <c>|</c>, <c>^</c> and <c>$</c>, and those are matched
/// without the 300 KiB that a built one holds.
/// </summary>
internal sealed class MailPattern
{
    private readonly string[] choices;
    private readonly Regex? built;

    public MailPattern(string pattern)
    {
        choices = pattern is "*" or ".*" ? [""] : pattern.Split('|');
        built = choices.All(choice => Patterns.IsPlain(Word(choice))) ? null : Patterns.Build(pattern);
    }

    public bool IsCostly => built is not null;

    public bool Matches(string text) => built?.IsMatch(text) ?? choices.Any(choice => choice switch
    {
        ['^', .., '$'] => text.Equals(Word(choice), StringComparison.OrdinalIgnoreCase),
        ['^', ..] => text.StartsWith(Word(choice), StringComparison.OrdinalIgnoreCase),
        [.., '$'] => text.EndsWith(Word(choice), StringComparison.OrdinalIgnoreCase),
        _ => text.Contains(choice, StringComparison.OrdinalIgnoreCase),
    });

    private static string Word(string choice) => choice.TrimStart('^').TrimEnd('$');
}
