using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Languages;

/// <summary>
/// The wordings of each message, keyed by its English. The sysop's file <c>messages</c> beats the built-in
/// <c>*.messages</c>, which are read only for a language that somebody uses.
/// </summary>
public sealed partial class Catalogue
{
    public const string FileName = "messages";
    public const string English = "en";

    private readonly Dictionary<string, Dictionary<string, string>> builtIn = new() { [English] = [] };
    private Dictionary<(string Language, string Key), string> own = [];

    public static IReadOnlyList<string> Languages { get; } = [English, "de", "es", "cz", "fr", "pt", "it", "nl"];

    /// <summary>The English of every message that can be reworded.</summary>
    public static IEnumerable<string> Keys => BuiltIn.Select(entry => entry.Key).Distinct();

    public string Summary => own.Count == 0 ? "Messages: built-in" : $"Messages: {Plural.Of(own.Count, "wording")} of your own";

    private static IEnumerable<Entry> BuiltIn => typeof(Catalogue).Assembly.GetManifestResourceNames()
        .Where(name => name.EndsWith(".messages", StringComparison.Ordinal)).Order().Select(TextFile.Embedded).SelectMany(Read);

    /// <summary>The code under which a language is kept. "sp" is DXSpider's old one, and "cs" the ISO one for Czech.</summary>
    /// <exception cref="RefusalException">There is no such language.</exception>
    public static string Language(string code) =>
        (code.ToLowerInvariant() switch { "sp" => "es", "cs" => "cz", var other => other }) is var known
            && Languages.Contains(known)
            ? known
            : throw new RefusalException($"The languages are {string.Join(", ", Languages)}");

    /// <exception cref="RefusalException">Names the file and line.</exception>
    public static Catalogue Load(string directory)
    {
        var path = Path.Combine(directory, FileName);
        if (!Path.Exists(path))
        {
            return new Catalogue();
        }

        var (file, keys, wordings) = (TextFile.Read(path), Keys.ToHashSet(StringComparer.OrdinalIgnoreCase), new Catalogue().own);
        foreach (var entry in Read(file))
        {
            if (!keys.TryGetValue(entry.Key, out var key))
            {
                throw file.Fault(
                    entry.KeyLine, $"the node has no such message; show/messages lists them.{Nearest(entry.Key, keys)}");
            }

            wordings[(entry.Language, key)] = CharacterSet.ResolveLetterNames(UserText.Clean(entry.Wording));
        }

        return new Catalogue { own = wordings };
    }

    /// <summary>A message's wording, or null to keep the English.</summary>
    public string? Find(string language, string key)
    {
        if (!builtIn.TryGetValue(language, out var wordings))
        {
            wordings = builtIn[language] =
                BuiltIn.Where(entry => entry.Language == language).ToDictionary(entry => entry.Key, entry => entry.Wording);
        }

        return own.GetValueOrDefault((language, key)) ?? wordings.GetValueOrDefault(key) ?? own.GetValueOrDefault((English, key));
    }

    private static string Nearest(string key, IEnumerable<string> keys) =>
        key.Length < 200 && Spelling.Closest(key, keys, 5) is { } nearest ? $" The nearest is: {nearest}" : "";

    private static IEnumerable<Entry> Read(TextFile file)
    {
        var (keyLine, key, worded) = (0, (string?)null, new HashSet<string>());
        foreach (var (number, text) in file.Lines())
        {
            if (text is ['>', .. var english])
            {
                (keyLine, key) = (number, english.Trim());
                worded.Clear();
                continue;
            }

            if (key is null
                || text.Split(':', 2, StringSplitOptions.TrimEntries) is not [{ Length: 2 } code, { Length: > 0 } wording])
            {
                throw file.Fault(number, "write \"> the English message\", and below it lines such as \"de: its wording\"");
            }

            if (Place().Matches(wording)
                .FirstOrDefault(place => !key.Contains(place.Value, StringComparison.Ordinal)) is { } stray)
            {
                throw file.Fault(number, $"the message has no {stray.Value}");
            }

            var language = file.At(number, () => Language(code));
            yield return worded.Add(language)
                ? new Entry(keyLine, key, language, wording)
                : throw file.Fault(number, $"the message on line {keyLine} has a wording in {language}; is a > line missing?");
        }
    }

    [GeneratedRegex(@"\{[0-9]{1,9}\}")]
    private static partial Regex Place();

    private sealed record Entry(int KeyLine, string Key, string Language, string Wording);
}
