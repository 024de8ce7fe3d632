using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Matching;

/// <summary>Whether a text starts with one of a list. A long list takes hardly more time than a short one.</summary>
internal sealed class Prefixes : ITextMatcher
{
    private const int StepsPerProbe = 2;

    // It stands for the memory that each holds.
    private const int CostPerPrefix = 3;

    // Sorted, and none starts with another. So only the last one that does not sort after a text can start it.
    private readonly List<string> starts = [];
    private readonly int given;

    public Prefixes(IReadOnlyCollection<string> prefixes)
    {
        given = prefixes.Count;
        foreach (var prefix in prefixes.Order(StringComparer.Ordinal))
        {
            if (starts.Count == 0 || !prefix.StartsWith(starts[^1], StringComparison.Ordinal))
            {
                starts.Add(prefix);
            }
        }
    }

    private int Steps => StepsPerProbe * (2 + int.Log2(starts.Count));

    public bool IsMatch(string text)
    {
        Work.Add(Steps);
        var at = starts.BinarySearch(text, StringComparer.Ordinal);
        return at >= 0 || (~at > 0 && text.StartsWith(starts[~at - 1], StringComparison.Ordinal));
    }

    public int CostFor(int length) => Steps + (CostPerPrefix * given);
}
