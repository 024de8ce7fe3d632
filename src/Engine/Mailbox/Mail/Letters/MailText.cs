using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Letters;

/// <summary>Gathers the lines of a message that comes from outside, up to a limit.</summary>
internal sealed partial class MailText(int mostBytes)
{
    // In UTF-8 this still fits the line limit of any node.
    private const int LongestLine = 4000;

    private readonly List<string> lines = [];
    private long bytes;

    public bool IsTooLong => bytes > mostBytes;

    /// <summary>Of the routing lines at the top, only the first and the last: they can outweigh the message.</summary>
    public IReadOnlyList<string> Lines =>
        lines.TakeWhile(IsRoutingLine).Count() is > 2 and var count ? [lines[0], .. lines[(count - 1)..]] : lines;

    /// <summary>The BBS where it was written, if its routing lines say.</summary>
    public string? FirstBbs => lines.TakeWhile(IsRoutingLine).LastOrDefault() is { } line
        && Callsign.TryParse(RoutingLine().Match(line).Groups[1].Value, out var call) ? call : null;

    public static bool IsRoutingLine(string line) =>
        line.StartsWith("R:", StringComparison.Ordinal) && RoutingLine().IsMatch(line);

    public static bool IsEndMark(string line) => line.TrimEnd().Equals("/EX", StringComparison.OrdinalIgnoreCase);

    /// <summary>Keeps a line from ending the text early in a file or at a BBS.</summary>
    public static string Guard(string line) => line.StartsWith("/EX", StringComparison.OrdinalIgnoreCase)
        || line.StartsWith("/AB", StringComparison.OrdinalIgnoreCase) ? " " + line : line;

    public void Add(string raw)
    {
        var line = UserText.Clean(raw).TrimEnd();
        bytes += Columns.Width(line) + 1;
        while (!IsTooLong)
        {
            lines.Add(Columns.Cut(line, LongestLine));
            if ((line = line[lines[^1].Length..]).Length == 0)
            {
                break;
            }
        }
    }

    [GeneratedRegex(@"^R:[0-9]{6}/[0-9]{4}(?:[^@]*@:?([A-Za-z0-9]+))?")]
    private static partial Regex RoutingLine();
}
