namespace DxNode.Engine.Text;

/// <summary>Finds what a mistyped word was meant to be.</summary>
public static class Spelling
{
    /// <summary>The closest candidate, or null if none is within about one slip in three letters.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates) =>
        Closest(word, candidates, Math.Min(3, (word.Length + 1) / 3));

    /// <summary>The closest candidate within a number of slips; the first wins a tie.</summary>
    public static string? Closest(string word, IEnumerable<string> candidates, int mostSlips) =>
        candidates
            .Where(candidate => Math.Abs(candidate.Length - word.Length) <= mostSlips)
            .Select(candidate => (Word: candidate, Slips: Slips(word, candidate)))
            .Where(scored => scored.Slips <= mostSlips)
            .OrderBy(scored => scored.Slips)
            .Select(scored => scored.Word)
            .FirstOrDefault();

    /// <summary>" Did you mean x?", or nothing.</summary>
    public static string Hint(string word, IEnumerable<string> candidates) =>
        Suggest(Nearest(word, candidates)).ToString();

    /// <summary>The same hint for a message that the catalogue may reword.</summary>
    public static Phrase Suggest(string? meant) => meant is null ? "" : (Phrase)$" {(Phrase)$"Did you mean {meant}?"}";

    /// <summary>Letters added, dropped, changed or swapped with a neighbour, ignoring case.</summary>
    public static int Slips(string typed, string meant)
    {
        var (a, b) = (typed.ToLowerInvariant(), meant.ToLowerInvariant());
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }

                var changed = cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                cost[i, j] = Math.Min(changed, Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
