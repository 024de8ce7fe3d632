using System.Text.RegularExpressions;

namespace DxNode.Appliance.Config;

/// <summary>
/// A configuration as lines, to change a few and keep the sysop's comments and layout. It knows only the plain forms of
/// TOML, so whatever it makes must be parsed before it is used.
/// </summary>
internal sealed partial class TomlText(string text)
{
    private readonly List<string> lines = [.. text.TrimEnd('\n').Split('\n')];

    /// <param name="value">Text or a number.</param>
    public static string Setting(string key, object value) =>
        $"{key} = {(value is string words ? $"\"{words.Replace(@"\", @"\\").Replace("\"", "\\\"")}\"" : value)}";

    /// <summary>Only the tables of one name, which can be read even if the rest is broken.</summary>
    public string Only(string table) => string.Join('\n', Find(table).SelectMany(range => lines[range]));

    /// <summary>
    /// Sets a key in the first such table that has the key <paramref name="having"/>, or else in a new one. A commented
    /// example of the key or the table is taken into use, so that no twin of it is left.
    /// </summary>
    /// <param name="header">With its brackets.</param>
    /// <param name="value">Text or a number.</param>
    public void Set(string header, string? having, string key, object value)
    {
        var setting = Setting(key, value);
        if ((First(header, having) ?? ReviveTable(header, having ?? key)) is not { } table)
        {
            lines.AddRange(["", header, setting]);
        }
        else if ((LineOf(table, key) ?? ReviveKey(table, key)) is { } at)
        {
            lines[at] = Pair().Match(lines[at]).Groups["comment"] is { Success: true } comment
                ? $"{(setting + " ").PadRight(comment.Index)}{comment.Value}"
                : setting;
        }
        else
        {
            lines.Insert(Numbers(table).Last(IsLive) + 1, setting);
        }
    }

    /// <summary>The text or number of a key in the first such table that has the key <paramref name="having"/>.</summary>
    public string? Get(string header, string? having, string key) =>
        First(header, having) is { } table && LineOf(table, key) is { } at
            ? Pair().Match(lines[at]).Groups["value"].Value.Replace("\\\"", "\"").Replace(@"\\", @"\")
            : null;

    /// <summary>Turns one key of the first such table into a comment.</summary>
    public void Unset(string header, string? having, string key)
    {
        if (First(header, having) is { } table && LineOf(table, key) is { } at)
        {
            CommentOut(at);
        }
    }

    /// <summary>Turns the first such table into comments, so that it is easily brought back.</summary>
    public void CommentOut(string header, string having)
    {
        foreach (var number in First(header, having) is { } table ? Numbers(table).Where(IsLive) : [])
        {
            CommentOut(number);
        }
    }

    public override string ToString() => string.Join('\n', lines) + "\n";

    private static IEnumerable<int> Numbers(Range range) =>
        Enumerable.Range(range.Start.Value, range.End.Value - range.Start.Value);

    private static bool Sets(string line, string key) =>
        Pair().Match(line).Groups["key"].Value.Equals(key, StringComparison.OrdinalIgnoreCase);

    private static string? NameIn(string line) =>
        Header().Match(line) is { Success: true } header ? header.Groups[1].Value.ToLowerInvariant() : null;

    // A comment at the end of the line stays in its column.
    private void CommentOut(int number)
    {
        var line = lines[number];
        var comment = Pair().Match(line).Groups["comment"].Index;
        lines[number] = "#" + (line[..comment].EndsWith("  ", StringComparison.Ordinal) ? line.Remove(comment - 1, 1) : line);
    }

    private Range? First(string header, string? having) =>
        Find(header.Trim('[', ']')).Cast<Range?>()
            .FirstOrDefault(table => having is null || LineOf(table!.Value, having) is not null);

    private int? LineOf(Range table, string key) =>
        Numbers(table).Cast<int?>().FirstOrDefault(number => Sets(lines[number!.Value], key));

    private bool IsLive(int number) => lines[number].Trim() is [not '#', ..];

    // The space keeps a comment at the end of the line in its column.
    private string Uncommented(int number) => lines[number] is ['#', not ' ', ..] line ? " " + line[1..] : "";

    // The examples below a commented header are that table's.
    private int? ExampleOf(Range table, string key) => Numbers(table).Skip(1)
        .TakeWhile(number => !Header().IsMatch(Uncommented(number)))
        .Cast<int?>().FirstOrDefault(number => Sets(Uncommented(number!.Value), key));

    private int? ReviveKey(Range table, string key)
    {
        var example = ExampleOf(table, key);
        if (example is { } at)
        {
            lines[at] = Uncommented(at);
        }

        return example;
    }

    // Only where it takes no key from the table above, and changes the order of no others of its name.
    private Range? ReviveTable(string header, string key)
    {
        var name = header.Trim('[', ']');
        var earliest = Find(name).Select(table => table.Start.Value).LastOrDefault();
        foreach (var start in Numbers(earliest..lines.Count).Where(number => NameIn(Uncommented(number)) == name))
        {
            var end = start + Numbers(start..lines.Count).TakeWhile(number => NameIn(lines[number]) is null).Count();
            if (!Numbers(start..end).Any(IsLive) && ExampleOf(start..end, key) is not null)
            {
                lines[start] = lines[start][1..];
                return start..end;
            }
        }

        return null;
    }

    private IEnumerable<Range> Find(string table)
    {
        int[] headers = [.. Enumerable.Range(0, lines.Count).Where(number => Header().IsMatch(lines[number])), lines.Count];
        return headers.Zip(headers[1..], (start, end) => start..end).Where(range => NameIn(lines[range.Start]) == table);
    }

    [GeneratedRegex(@"^\s*\[\[?\s*([\w.-]+)\s*\]\]?\s*(#.*)?$")]
    private static partial Regex Header();

    [GeneratedRegex(
        """^\s*(?<key>\w+)\s*=\s*("(?<value>(?>\\.|[^"\\])*)"|'(?<value>[^']*)'|(?<value>[^\s#]*))\s*(?<comment>#.*)?""")]
    private static partial Regex Pair();
}
