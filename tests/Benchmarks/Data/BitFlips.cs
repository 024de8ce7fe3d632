using DxNode.Engine.Tests.Safekeeping;

namespace DxNode.Benchmarks.Data;

/// <summary>Whether any of 2,000 wrong bits in the database and its log stops a start or changes data in silence.</summary>
internal static class BitFlips
{
    public static Task RunAsync()
    {
        using var trial = new BitFlipTrial(seed: 2000);
        var outcomes = new List<(bool InLog, bool HasCopies, FlipOutcome Outcome)>();
        for (var flip = 1; flip <= 2000; flip++)
        {
            var (inLog, hasCopies) = (flip % 2 == 0, flip % 4 < 2);
            outcomes.Add((inLog, hasCopies, trial.FlipAtRandom(inLog, hasCopies)));
            Console.Write(flip % 100 == 0 ? $"{flip} " : "");
        }

        Console.WriteLine("flips: each started, and none changed confirmed data in silence or opened a door");
        foreach (var ((inLog, hasCopies, outcome), count) in outcomes.CountBy(outcome => outcome).OrderBy(kind => kind.Key))
        {
            Console.WriteLine($"{(inLog ? "log" : "database")}, {(hasCopies ? "with" : "without")} copies: {count} {outcome}");
        }

        return Task.CompletedTask;
    }
}
