using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

/// <summary>A bracket, a word or a comma list in a filter expression.</summary>
/// <param name="Start">Its offset in the expression.</param>
internal sealed record Token(string Text, int Start)
{
    /// <summary>Set where show/dx has already turned one of its own options into a condition.</summary>
    public Condition? Ready { get; init; }

    public bool Is(params ReadOnlySpan<string> words) => Ready is null && words.Contains(Text.ToLowerInvariant());

    public static List<Token> Split(string expression)
    {
        var tokens = new List<Token>();
        for (var start = 0; start < expression.Length; start++)
        {
            if (expression[start] != ' ')
            {
                var end = expression[start] is '(' or ')' or '!' ? start + 1 : EndOfList(expression, start);
                tokens.Add(new Token(expression[start..end], start));
                start = end - 1;
            }
        }

        return tokens;
    }

    /// <summary>The items of a comma list.</summary>
    public IEnumerable<Token> Items()
    {
        for (var start = 0; start < Text.Length; start++)
        {
            if (Text[start] is not (',' or ' '))
            {
                var end = EndOfItem(Text, start);
                yield return new Token(Text[start..end], Start + start);
                start = end;
            }
        }
    }

    // A space beside a comma is a slip that people make, and cannot mean anything else.
    private static int EndOfList(string text, int start)
    {
        var end = EndOfItem(text, start);
        while (text.AsSpan(end).TrimStart(' ') is [',', .. var rest])
        {
            end = EndOfItem(text, text.Length - rest.TrimStart(' ').Length);
        }

        return end;
    }

    private static int EndOfItem(string text, int start)
    {
        if (start < text.Length && text[start] == '"')
        {
            var close = text.IndexOf('"', start + 1);
            return close > 0 ? close + 1 : throw new FilterException(text, start, "This quote is never closed.");
        }

        if (start < text.Length && text[start] == '{')
        {
            for (var (at, depth) = (start, 0); at < text.Length; at += text[at] == '\\' ? 2 : 1)
            {
                if ((depth += text[at] switch { '{' => 1, '}' => -1, _ => 0 }) == 0)
                {
                    return at + 1;
                }
            }

            throw new FilterException(text, start, "This brace is never closed.");
        }

        return text.AsSpan(start).IndexOfAny(" ,()") is >= 0 and var length ? start + length : text.Length;
    }
}

/// <summary>A faulty expression. The message shows the place with a caret.</summary>
public sealed class FilterException(string expression, int offset, Phrase problem)
    : RefusalException($"{problem}\n{Pointer(expression, offset)}")
{
    public string Problem { get; } = problem.ToString();

    public int Offset { get; } = offset;

    private static string Pointer(string expression, int offset)
    {
        var lead = offset > 50 ? "..." + expression[(offset - 40)..offset] : expression[..offset];
        return $"  {lead}{UserText.Excerpt(expression[offset..], 70 - lead.Length)}\n  {new string(' ', lead.Length)}^";
    }
}
