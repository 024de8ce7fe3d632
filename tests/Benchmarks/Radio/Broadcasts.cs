using DxNode.Appliance.Tests.Radio.Simulation;

namespace DxNode.Benchmarks.Radio;

/// <summary>Text and packed broadcasts side by side: half an hour of each at several rates, on a simulated channel.</summary>
internal static class Broadcasts
{
    private const int Seconds = 1800;

    private static readonly (int Baud, double[] Rates)[] Loads = [(300, [0.1, 0.5, 0.75, 1]), (1200, [0.2, 0.5, 2, 4, 4.5, 5])];

    public static Task RunAsync()
    {
        Console.WriteLine("| Baud | Spots a second | Text: within 30 s | On the air | Bytes a spot "
            + "| Packed: within 30 s | On the air | Bytes a spot |\n|---|---|---|---|---|---|---|---|");
        foreach (var (baud, rate) in Loads.SelectMany(load => load.Rates.Select(rate => (load.Baud, rate))))
        {
            Console.WriteLine($"| {baud} | {rate} | {Measure(baud, rate, "text")} | {Measure(baud, rate, "packed")} |");
        }

        return Task.CompletedTask;
    }

    private static string Measure(int baud, double rate, string format)
    {
        using var trial = new BroadcastTrial(baud, format);
        var (delivered, onAir) = trial.Run(rate, Seconds);
        Assert.AreEqual(0, trial.Wrong, "The listener has spots that were not sent.");

        // With each frame's check and flag.
        var bytes = trial.Air.Log.Sum(sent => sent.Bytes.Length + 3.0) / trial.Fates.Count(fate => double.IsFinite(fate.Age));
        return $"{delivered:0.0%} | {onAir:0%} | {bytes:0}";
    }
}
