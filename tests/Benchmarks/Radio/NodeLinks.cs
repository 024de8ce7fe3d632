using DxNode.Appliance.Tests.Radio.Simulation;

namespace DxNode.Benchmarks.Radio;

/// <summary>A link to a hilltop in text and packed, side by side: ten simulated minutes of made-up traffic each.</summary>
internal static class NodeLinks
{
    private const int Seconds = 600;

    // The check and a flag.
    private const int FramingBytes = 3;

    public static Task RunAsync()
    {
        Console.WriteLine("| Baud | Spots a second | Form | Arrive | Median delay | Longest | Bytes on the air for each |");
        foreach (var (baud, rate) in new[] { (1200, 2), (1200, 6), (300, 0.2), (300, 1) })
        {
            foreach (var isPacked in new[] { false, true })
            {
                var keys = isPacked ? "packed = true" : "";
                using var hill = new Hilltop(keys, keys, baud).Link();
                var framesBefore = hill.Air.Log.Count;
                hill.Feed.Play(rate, Seconds);
                hill.World.Run(60);
                var delays = hill.Delays.Order().ToList();
                var bytes = hill.Air.Log.Skip(framesBefore).Sum(frame => frame.Bytes.Length + FramingBytes);
                Console.WriteLine(
                    $"| {baud} | {rate} | {(isPacked ? "packed" : "text")} | {100.0 * delays.Count / hill.Feed.Sent.Count:0}% "
                    + $"| {delays[delays.Count / 2]:0} s | {delays[^1]:0} s | {(double)bytes / delays.Count:0.0} |");
            }
        }

        return Task.CompletedTask;
    }
}
