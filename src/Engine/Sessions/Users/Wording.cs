using System.Text.RegularExpressions;
using DxNode.Engine.Languages;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>Fits a text to its reader: their language, and CLX's macros such as <c>\call</c>.</summary>
internal sealed partial class Wording(NodeSettings settings)
{
    private readonly Dictionary<string, Func<UserSession, object?>> macros = [];

    public Catalogue Catalogue { get; set; } = new();

    public string LanguageOf(UserSession session) => session.User.Language ?? settings.Language;

    public void Define(string macro, Func<UserSession, object?> value) => macros.Add(macro, value);

    /// <summary>The macros are expanded before the values go in, so a user's text is never taken for one.</summary>
    public string Word(UserSession session, Phrase phrase) => phrase.Worded(english =>
        Catalogue.Find(LanguageOf(session), english) is { } wording ? Expand(session, wording) : english);

    /// <summary>Expands macros. The longest name that fits wins, so <c>\nodecall</c> is not <c>\n</c>; the rest stays.</summary>
    public string Expand(UserSession session, string text) => !text.Contains('\\') ? text : Macro().Replace(text, match =>
    {
        var word = match.Value[1..];
        return macros.Keys.Where(name => word.StartsWith(name, StringComparison.Ordinal)).MaxBy(name => name.Length) is { } found
            ? $"{macros[found](session)}{word[found.Length..]}"
            : match.Value;
    });

    [GeneratedRegex(@"\\(\\|[a-z]+)")]
    private static partial Regex Macro();
}
