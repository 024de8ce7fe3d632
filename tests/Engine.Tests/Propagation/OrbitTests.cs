using DxNode.Engine.Propagation.Orbits;
using DxNode.Engine.Propagation.Sky;

namespace DxNode.Engine.Tests.Propagation;

[TestClass]
public sealed class OrbitTests
{
    private const string ValladoCases = "/usr/lib/python3/dist-packages/sgp4/SGP4-VER.TLE";

    // From a day before the epoch to three after it, and then back, which restarts the deep-space integrator.
    private static readonly int[] Minutes = [.. Enumerable.Range(-24, 97).Select(hour => hour * 60), 777, 43_200];

    [TestMethod]
    [DataRow("low", 11, 16, 0, 0.02, 180)]
    [DataRow("Molniya", 1.95, 2.07, 0.5, 0.74, 120)]
    [DataRow("geostationary", 0.98, 1.02, 0, 0.002, 0.1)]
    [DataRow("geosynchronous", 0.85, 1.15, 0, 0.4, 70)]
    [DataRow("other deep-space", 1.3, 6.3, 0, 0.4, 180)]
    public Task AgreesWithPythonSgp4(
        string kind, double slowest, double fastest, double roundest, double longest, double steepest)
    {
        var random = new Random(kind.Length);
        double Between(double least, double most) => least + (random.NextDouble() * (most - least));

        return CompareAsync(kind, [.. Enumerable.Range(1, 40).Select(number =>
            new Tle(kind, number, Between(0, steepest), Between(roundest, longest), Between(slowest, fastest))
            {
                Epoch = (random.Next(20, 35) * 1000) + Between(1, 365),
                Drag = $"{(number % 8 == 0 ? '-' : ' ')}{random.Next(10_000, 50_000)}-{random.Next(3, 6)}",
                Angles = (Between(0, 360), Between(0, 360), Between(0, 360)),
            }.Set)]);
    }

    [TestMethod]
    public Task AgreesOnTheVerificationCasesThatComeWithIt()
    {
        // The cases from 33333 on are not orbits: they are made to provoke each error code.
        var lines = File.ReadLines(ValladoCases).Where(line => line is ['1' or '2', ' ', ..] && line[2..6] != "3333");
        List<ElementSet> sets =
            [.. lines.Select(line => Tle.Summed(line[..68])).Chunk(2).Select(pair => new ElementSet("", pair[0], pair[1]))];
        Assert.IsGreaterThan(25, sets.Count);
        return CompareAsync("verification", sets, Minutes[24..^1]);
    }

    private static async Task CompareAsync(string kind, List<ElementSet> sets, int[]? minutes = null)
    {
        minutes ??= Minutes;
        var answers = await Python.AskAsync(
            "ask_sgp4.py", [.. sets.Select(set => $"{set.First}|{set.Second}|{string.Join(' ', minutes)}")]);
        var (worst, compared) = (0.0, 0);
        foreach (var (set, answer) in sets.Zip(answers))
        {
            var model = new Sgp4(set);
            foreach (var (minute, theirs) in minutes.Zip(answer))
            {
                var (ours, where) = (model.At(set.Epoch.AddMinutes(minute)), $"minute {minute} of\n{set.First}\n{set.Second}");
                if (theirs.Split(',') is not [var x, var y, var z])
                {
                    // What the model gives after a satellite has come down means nothing.
                    Assert.IsNull(ours, where);
                    break;
                }

                Assert.IsNotNull(ours, where);
                var error = (ours.Value - new Vector(double.Parse(x), double.Parse(y), double.Parse(z))).Length;
                Assert.IsLessThan(0.01, error, where);
                (worst, compared) = (Math.Max(worst, error), compared + 1);
            }
        }

        Console.WriteLine($"{kind}: {sets.Count} orbits, {compared} positions, worst {worst * 1000:0.000} m");
        Assert.IsGreaterThan(sets.Count * minutes.Length / 2, compared);
    }
}
