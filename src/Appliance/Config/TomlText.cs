using System.Text.RegularExpressions;

namespace DxNode.Appliance.Config;

/// <summary>
/// A configuration as lines, to change a few and keep the sysop's comments and layout. It knows only the plain forms of
/// TOML, so whatever it makes must be parsed before it is used.
/// </summary>
internal sealed partial class TomlText(string text)
{
    private readonly List<string> lines = [.. text.TrimEnd('\n').Split('\n')];

    /// <summary>Only the tables of one name, which can be read even if the rest is broken.</summary>
    public string Only(string table) => string.Join('\n', Find(table).SelectMany(range => lines[range]));

    /// <summary>Sets a key in the first such table that has the key <paramref name="having"/>, or else in a new one.</summary>
    /// <param name="header">With its brackets.</param>
    /// <param name="value">Text or a number.</param>
    public void Set(string header, string? having, string key, object value)
    {
        var setting = $"{key} = {(value is string words ? $"\"{words.Replace(@"\", @"\\").Replace("\"", "\\\"")}\"" : value)}";
        if (First(header, having) is not { } table)
        {
            lines.AddRange(["", header, setting]);
        }
        else if (LineOf(table, key) is { } at)
        {
            lines[at] = Pair().Match(lines[at]).Groups["comment"] is { Success: true } comment
                ? $"{(setting + " ").PadRight(comment.Index)}{comment.Value}"
                : setting;
        }
        else
        {
            lines.Insert(Numbers(table).Last(number => lines[number].Trim() is [not '#', ..]) + 1, setting);
        }
    }

    /// <summary>The text or number of a key in the first such table that has the key <paramref name="having"/>.</summary>
    public string? Get(string header, string? having, string key) =>
        First(header, having) is { } table && LineOf(table, key) is { } at
            ? Pair().Match(lines[at]).Groups["value"].Value.Replace("\\\"", "\"").Replace(@"\\", @"\")
            : null;

    /// <summary>Turns the first such table into comments, so that it is easily brought back.</summary>
    public void CommentOut(string header, string having)
    {
        foreach (var number in First(header, having) is { } table ? Numbers(table) : [])
        {
            lines[number] = lines[number].Trim() is [not '#', ..] ? "#" + lines[number] : lines[number];
        }
    }

    public override string ToString() => string.Join('\n', lines) + "\n";

    private static IEnumerable<int> Numbers(Range range) =>
        Enumerable.Range(range.Start.Value, range.End.Value - range.Start.Value);

    private Range? First(string header, string? having) =>
        Find(header.Trim('[', ']')).Cast<Range?>()
            .FirstOrDefault(table => having is null || LineOf(table!.Value, having) is not null);

    private int? LineOf(Range table, string key) => Numbers(table).Cast<int?>().FirstOrDefault(
        number => Pair().Match(lines[number!.Value]).Groups["key"].Value.Equals(key, StringComparison.OrdinalIgnoreCase));

    private IEnumerable<Range> Find(string table)
    {
        int[] headers = [.. Enumerable.Range(0, lines.Count).Where(number => Header().IsMatch(lines[number])), lines.Count];
        return headers.Zip(headers[1..], (start, end) => start..end).Where(range =>
            Header().Match(lines[range.Start]).Groups[1].Value.Equals(table, StringComparison.OrdinalIgnoreCase));
    }

    [GeneratedRegex(@"^\s*\[\[?\s*([\w.-]+)\s*\]\]?\s*(#.*)?$")]
    private static partial Regex Header();

    [GeneratedRegex(
        """^\s*(?<key>\w+)\s*=\s*("(?<value>(?>\\.|[^"\\])*)"|'(?<value>[^']*)'|(?<value>[^\s#]*))\s*(?<comment>#.*)?""")]
    private static partial Regex Pair();
}
