using DxNode.Engine.Filters;
using DxNode.Engine.Matching;

namespace DxNode.Engine.Mail.Rules;

/// <summary>
/// A regular expression in a mail table. One that is only words with <c>|</c>, <c>^</c> and <c>$</c> may be any length.
/// </summary>
internal sealed class MailPattern
{
    private readonly string[] choices;
    private readonly Pattern? built;

    public MailPattern(string pattern)
    {
        choices = pattern is "*" or ".*" ? [""] : pattern.Split('|');
        built = choices.All(choice => Patterns.IsPlain(Word(choice))) ? null : new Pattern(pattern);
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
