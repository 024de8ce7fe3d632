using System.Text;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Matching;

/// <summary>Whether a text holds a part, in any case.</summary>
internal sealed class Substring(string part) : ITextMatcher
{
    // The library searches for ASCII many letters at a time, and for other text one by one.
    private readonly int stepsPerFourLetters = Ascii.IsValid(part) ? 1 : 8;

    public bool IsMatch(string text) => IndexIn(text) >= 0;

    public int IndexIn(ReadOnlySpan<char> text)
    {
        Work.Add(CostFor(text.Length));
        return text.IndexOf(part, StringComparison.OrdinalIgnoreCase);
    }

    public int CostFor(int length) => 5 + (length * stepsPerFourLetters / 4);
}
