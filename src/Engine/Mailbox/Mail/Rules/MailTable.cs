using System.Text.RegularExpressions;
using DxNode.Engine.Commands;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Rules;

/// <summary>
/// The file <c>msg/badmsg</c>, whose rows are <c>TYPE FIELD PATTERN</c>, or <c>msg/forward</c>, whose rows go on with
/// <c>ignore</c> or <c>forward [STATION ...]</c>. It never changes once read, so any thread may use it.
/// </summary>
public sealed partial class MailTable
{
    public const string Forward = "msg/forward";
    public const string Unwanted = "msg/badmsg";

    private const int MostRows = 500;
    private const int MostCostlyRows = 32;

    private readonly List<MailRule> rules = [];

    public string Summary { get; private set; } = "";

    internal bool IsEmpty => rules.Count == 0;

    /// <param name="name"><see cref="Forward"/> or <see cref="Unwanted"/>.</param>
    /// <exception cref="RefusalException">The file is faulty.</exception>
    public static MailTable Load(string directory, string name) => Path.Combine(directory, name) is var path && Path.Exists(path)
        ? Parse(TextFile.Read(path), name)
        : new MailTable { Summary = $"There is no {name}, so the table is empty" };

    public static MailTable Parse(TextFile file, string name)
    {
        var table = new MailTable();
        foreach (var (number, line) in file.Lines())
        {
            table.rules.Add(file.At(number, () => ReadRule(line, name == Forward)));
            if (table.rules.Count > MostRows || table.rules.Count(rule => rule.Pattern.IsCostly) > MostCostlyRows)
            {
                throw file.Fault(
                    number,
                    $"the limit is {MostRows} rows, {MostCostlyRows} of them with a pattern of more than words, |, ^ and $");
            }
        }

        table.Summary = $"{Plural.Of(table.rules.Count, "row")} read from {file.Name}";
        return table;
    }

    internal MailRule? FirstMatch(Letter letter, MailKind? kind = null) =>
        rules.Find(rule => rule.Matches(letter, kind ?? (letter.IsPersonal ? MailKind.Personal : MailKind.Bulletin)));

    /// <param name="onlyIfNamed">A row that names no station does not count.</param>
    internal bool Sends(Letter bulletin, string station, bool onlyIfNamed) => FirstMatch(bulletin) is { Forwards: true } rule
        && (rule.Stations.Contains(station) || (rule.Stations.Count == 0 && !onlyIfNamed));

    /// <summary>Whether users may write bulletins to this address.</summary>
    internal bool Knows(string address) => rules.FindAll(rule => rule is { Kind: MailKind.Bulletin, Field: MailField.To }) switch
    {
        [] => address is "LOCAL" or ['A', 'L', 'L', ..] or ['D', 'X', ..],
        var rows => rows.Exists(rule => rule.Pattern.Matches(address)),
    };

    private static MailRule ReadRule(string line, bool hasAction)
    {
        var words = Word().Matches(line).TakeWhile(match => match.Value[0] != '#').Select(match => match.Groups["word"].Value);
        if (words.ToArray() is not [var kind, var field, var pattern, .. var rest] || hasAction != rest.Length > 0)
        {
            throw new RefusalException(hasAction
                ? "expected a row such as 'bulletin to ^ALL$ forward GB7ABC' or 'bulletin origin K1XX ignore'"
                : "expected a row such as 'bulletin subject \"for sale\"', with quotes round a pattern that has spaces");
        }

        var rule = new MailRule(Named<MailKind>(kind), Named<MailField>(field), new MailPattern(pattern));
        return hasAction
            ? rule with
            {
                Forwards = Named<Verdict>(rest[0]) == Verdict.Forward,
                Stations = [.. UserText.Words(string.Join(' ', rest[1..]).Replace(',', ' ')).Select(Request.Call)],
            }
            : rule;
    }

    // A first letter is enough, as in DXSpider's tables.
    private static T Named<T>(string word)
        where T : struct, Enum =>
        word.Length > 0
        && Array.Find(Enum.GetNames<T>(), name => name.StartsWith(word, StringComparison.OrdinalIgnoreCase)) is { } found
            ? Enum.Parse<T>(found)
            : throw new RefusalException(
                $"'{UserText.Excerpt(word)}' is none of {string.Join(", ", Enum.GetNames<T>()).ToLowerInvariant()}");

    [GeneratedRegex("""["“”](?<word>[^"“”]*)["“”](?!\S)|'(?<word>[^']*)'(?!\S)|(?<word>\S+)""")]
    private static partial Regex Word();

    private enum Verdict
    {
        Forward,
        Ignore,
    }
}

/// <summary>The tables in force.</summary>
internal sealed class MailTables
{
    public MailTable Forward { get; set; } = new();

    public MailTable Unwanted { get; set; } = new();
}
