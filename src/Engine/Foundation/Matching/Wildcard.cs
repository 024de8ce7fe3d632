using System.Text;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Matching;

/// <summary>
/// A whole text against <c>*</c> and <c>?</c>, in any case; <c>\*</c> is a plain star. The pieces between the
/// stars are each taken at the first place where they fit, which is never wrong, so nothing is tried twice.
/// </summary>
internal sealed class Wildcard : ITextMatcher
{
    // Not a character, so no text has it.
    private const char Any = '\uFFFF';
    private const int StepsToStart = 3;

    private readonly string first;
    private readonly string? last;
    private readonly (string Letters, Substring? Plain)[] middle;
    private readonly int shortest;

    public Wildcard(string pattern)
    {
        var (pieces, piece) = (new List<string>(), new StringBuilder());
        for (var at = 0; at < pattern.Length; at++)
        {
            if (pattern[at] == '*')
            {
                pieces.Add(piece.ToString());
                piece.Clear();
            }
            else if (pattern[at] != '\\' || ++at < pattern.Length)
            {
                piece.Append(pattern[at] == '?' ? Any : char.ToUpperInvariant(pattern[at]));
            }
        }

        (first, last) = pieces.Count == 0 ? (piece.ToString(), null) : (pieces[0], piece.ToString());
        middle =
        [
            .. pieces.Skip(1).Where(letters => letters.Length > 0)
                .Select(letters => (letters, letters.Contains(Any) ? null : new Substring(letters))),
        ];
        shortest = Math.Max(1, pieces.Sum(letters => letters.Length) + piece.Length);
    }

    public bool IsMatch(string text)
    {
        Work.Add(StepsToStart);
        if (text.Length < shortest || !Starts(text, first))
        {
            return false;
        }

        if (last is null || !Starts(text.AsSpan(text.Length - last.Length), last))
        {
            return last is null && text.Length == first.Length;
        }

        var rest = text.AsSpan()[first.Length..^last.Length];
        foreach (var (letters, plain) in middle)
        {
            if ((plain?.IndexIn(rest) ?? IndexOf(rest, letters)) is not (>= 0 and var at))
            {
                return false;
            }

            rest = rest[(at + letters.Length)..];
        }

        return true;
    }

    // The pieces share one pass over the text, so of those with a ? only the longest is counted for all of it.
    public int CostFor(int length) =>
        StepsToStart + shortest + 2 + middle.Sum(piece => piece.Plain?.CostFor(length) ?? piece.Letters.Length + 1)
        + (length * middle.Select(piece => piece.Plain is null ? piece.Letters.Length + 1 : 0).DefaultIfEmpty().Max());

    private static int IndexOf(ReadOnlySpan<char> text, string letters)
    {
        for (var at = 0; at + letters.Length <= text.Length; at++)
        {
            if (Starts(text[at..], letters))
            {
                return at;
            }
        }

        return -1;
    }

    private static bool Starts(ReadOnlySpan<char> text, string letters)
    {
        var same = 0;
        while (same < letters.Length && (letters[same] == Any || letters[same] == char.ToUpperInvariant(text[same])))
        {
            same++;
        }

        Work.Add(same + 1);
        return same == letters.Length;
    }
}
