using DxNode.Engine.Geography;
using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

/// <summary>What the writer of an expression is told about how it was read.</summary>
internal sealed class FilterNotes
{
    // They may have to cross a radio channel.
    private const int MostWarnings = 3;

    private readonly List<Phrase> warnings = [];

    /// <summary>For each term on countries or zones, those that it has chosen. No language changes these lines.</summary>
    public List<string> Choices { get; } = [];

    /// <summary>Why it may not match what its writer expects.</summary>
    public IReadOnlyList<Phrase> Warnings => warnings;

    /// <summary>Some term asks for the reader's log.</summary>
    public bool UsesNeeds { get; set; }

    public static Phrase NoLog(string call) =>
        $"Note: {call} has marked no country as worked, so every country is needed; see help needs.";

    public void Warn(Phrase warning)
    {
        if (warnings.Count < MostWarnings && !warnings.Exists(known => known.ToString() == warning.ToString()))
        {
            warnings.Add(warning);
        }
    }

    public void Chose(string keyword, IEnumerable<Token> items, IEnumerable<string> chosen) => Choices.AddRange(Columns.Wrap(
        [
            $"{keyword} {UserText.Excerpt(string.Join(',', items.Select(item => item.Text)), 40)} =",
            .. string.Join(",\n", chosen.Distinct()).Split('\n'),
        ],
        indent: " "));

    /// <summary>Every continent's two letters are also some country's prefix.</summary>
    public void CheckForContinent(string item, Party party, PrefixTable prefixes)
    {
        if (item.Length == 2 && ContinentNames.Find(item) != Continents.None
            && prefixes.MainAreaOf(item.ToUpperInvariant()) is { } area)
        {
            var term = $"{party.ToString().ToLowerInvariant()}_cont {item.ToLowerInvariant()}";
            Warn($"Note: {item.ToUpperInvariant()} is read as a prefix of {area.PlainName}. For the continent, use {term}");
        }
    }
}
