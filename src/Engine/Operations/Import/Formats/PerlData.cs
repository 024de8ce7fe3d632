using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Formats;

/// <summary>
/// Reads the literals in which DXSpider keeps its data: Perl's, and JSON, which is nearly the same. Nothing is ever run, and
/// whatever is not a literal is a fault.
/// </summary>
internal sealed partial class PerlData(TextFile file, int at)
{
    private const int MostDepth = 32;

    private readonly string text = file.Text;
    private (int At, int Line) counted = (0, 1);

    private int Line => (counted = (at, counted.Line + text.AsSpan(counted.At..at).Count('\n'))).Line;

    /// <summary>A file that is one value, or a bare list.</summary>
    /// <exception cref="RefusalException">Names the file and line.</exception>
    public static PerlValue Parse(TextFile file) =>
        new PerlData(file, 0).ReadList(';', 0) is var list && list.Items is [var only] ? only : list;

    /// <summary>The value last given to a variable such as <c>$mycall</c> or <c>@forward</c>.</summary>
    /// <exception cref="RefusalException">Names the file and line.</exception>
    public static PerlValue Assigned(TextFile file, string variable)
    {
        var assignment = Assignment().Matches(file.Text)
            .LastOrDefault(match => match.Groups[1].Value + match.Groups[2].Value == variable);
        if (assignment is null)
        {
            return PerlValue.Undefined;
        }

        var value = new PerlData(file, assignment.Index + assignment.Length).ReadList(';', 0);
        return variable[0] == '$' && value.Items is [var only] ? only : value;
    }

    /// <summary>The names of the variables that a file gives a value.</summary>
    public static IEnumerable<string> Variables(TextFile file) =>
        Assignment().Matches(file.Text).Select(match => match.Groups[1].Value + match.Groups[2].Value).Distinct();

    // DXSpider stores the bytes that a user typed, whatever their coding.
    private static string FromBytes(string text) =>
        text.AsSpan().ContainsAnyExceptInRange('\0', '\xFF') ? text : SourceFolder.Decode(text);

    [GeneratedRegex(@"^[ \t]*(?:(?:my|our)[ \t]+)?([$@%])(?:\w+::)?(\w+)\s*=(?![=~])", RegexOptions.Multiline)]
    private static partial Regex Assignment();

    [GeneratedRegex(@"\G[-+]?[\w.]+(?:[-+][0-9]+)?")]
    private static partial Regex Bareword();

    [GeneratedRegex(@"\G(?:u([0-9A-Fa-f]{4})|x\{([0-9A-Fa-f]{1,4})\}|x([0-9A-Fa-f]{2}))")]
    private static partial Regex CodeEscape();

    /// <param name="closer">A semicolon also stands for the end of the file.</param>
    private PerlValue ReadList(char closer, int depth)
    {
        var (items, line, mayStart) = (new List<PerlValue>(), Line, true);
        while (Peek() is var next && next != closer && !(next == '\0' && closer == ';'))
        {
            if (next is ',' or ':' || text.AsSpan(at).StartsWith("=>"))
            {
                at += next == '=' ? 2 : 1;
                mayStart = true;
                continue;
            }

            items.AddRange(next == '\0' ? throw file.Fault(line, $"what starts here has no closing {closer}")
                : depth > MostDepth ? throw Fault($"the limit is {MostDepth} brackets deep")
                : mayStart ? ReadItems(next, depth + 1)
                : throw Fault("this is not plain data, or a comma is missing"));
            mayStart = false;
        }

        at = Math.Min(at + 1, text.Length);
        return new PerlValue { Items = items, Line = line };
    }

    // Several, since Perl flattens round brackets and qw into the list that holds them.
    private IEnumerable<PerlValue> ReadItems(char first, int depth)
    {
        var line = Line;
        if (first is '(' or '[' or '{' or '\'' or '"')
        {
            at++;
            return first switch
            {
                '(' => ReadList(')', depth).Items,
                '[' or '{' => [ReadList(Closer(first), depth)],
                _ => [new PerlValue { Text = FromBytes(ReadQuoted(first)), Line = line }],
            };
        }

        var word = Bareword().Match(text, at).Value;
        at += word.Length;
        var (next, isKey) = (Peek(), text.AsSpan(at).StartsWith("=>"));
        switch (word)
        {
            case "qw" or "q" or "qq" when !isKey && next != '\0':
                at++;
                var quoted = FromBytes(ReadQuoted(Closer(next)));
                return (word == "qw" ? UserText.Words(quoted) : [quoted])
                    .Select(item => new PerlValue { Text = item, Line = line });
            case "bless" when next == '(':
                return ReadItems(next, depth).Take(1);

            // Data::Dumper's stand-in for compiled code.
            case "sub" when next == '{':
                ReadItems(next, depth);
                return [PerlValue.Undefined];
            case "undef" or "null" when !isKey:
                return [PerlValue.Undefined];
            case "true" or "false" when !isKey:
                return [new PerlValue { Text = word == "true" ? "1" : "0", Line = line }];
            default:
                return word is "" or "." || next == '('
                    ? throw Fault("this is not plain data, and no Perl is run")
                    : [new PerlValue { Text = word, Line = line }];
        }
    }

    private static char Closer(char opener) => opener switch { '(' => ')', '[' => ']', '{' => '}', '<' => '>', _ => opener };

    private string ReadQuoted(char closer)
    {
        var (value, line) = (new StringBuilder(), Line);
        while (at < text.Length)
        {
            var next = text[at++];
            if (next == closer)
            {
                return value.ToString();
            }

            value.Append(next != '\\' || at == text.Length ? next
                : closer == '"' ? ReadEscape()
                : text[at] == closer || text[at] == '\\' ? text[at++]
                : next);
        }

        throw file.Fault(line, $"the text that starts here has no closing {closer}");
    }

    private char ReadEscape()
    {
        if (CodeEscape().Match(text, at) is { Success: true } code)
        {
            at += code.Length;
            return (char)int.Parse(code.Value[1..].Trim('{', '}'), NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        }

        return text[at++] switch { 'n' => '\n', 'r' => '\r', 't' => '\t', var same => same };
    }

    /// <returns>The next character that is no space and no comment, or NUL at the end.</returns>
    private char Peek()
    {
        while (at < text.Length && (char.IsWhiteSpace(text[at]) || text[at] == '#'))
        {
            at = text[at] != '#' ? at + 1 : text.IndexOf('\n', at) is >= 0 and var end ? end : text.Length;
        }

        return at < text.Length ? text[at] : '\0';
    }

    private RefusalException Fault(string problem) => file.Fault(Line, problem);
}
