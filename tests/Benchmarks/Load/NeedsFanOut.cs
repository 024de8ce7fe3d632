using DxNode.EndToEnd.Tests;
using DxNode.Engine.Geography;

namespace DxNode.Benchmarks.Load;

/// <summary>The load of <see cref="FanOut"/> for users who each have another log, beside the same users without one.</summary>
internal static class NeedsFanOut
{
    private const int Users = 1000;
    private const int Countries = 250;

    public static async Task RunAsync()
    {
        var plain = await MeasureAsync("no log", hasLogs: false);
        var marked = await MeasureAsync("logs", hasLogs: true);
        Console.WriteLine($"With logs: {marked / plain:0.00} times the CPU");
    }

    private static async Task<double> MeasureAsync(string name, bool hasLogs)
    {
        using var node = await new NodeProcess(SpotStream.Configuration) { IsQuiet = true }.StartAsync();
        var (random, numbers) = (new Random(1), CountryFiles.BuiltIn.Entities.Select(area => area.Country).ToArray());
        foreach (var user in Enumerable.Range(0, Users))
        {
            random.Shuffle(numbers);

            // Every spot is tested against the log and marked, but none is held back, so that both crowds get as many lines.
            string[] lines = hasLogs
                ? [$"set/worked {string.Join(' ', numbers[..Countries])} 20m cw", "set/dxneed", "rej/spots 0 need qsl and call Q"]
                : ["set/name Al", "unset/beep", "rej/spots 0 call Q"];
            var typed = string.Join("\r\n", [SpotSource.Call(user), .. lines]);
            SpotStream.Open(node.Listeners[0], typed, ">", lines.Length + 1).Dispose();
        }

        // Anew, so that the memory holds nothing of the setting up.
        await node.StartAsync();
        return await FanOut.MeasureAsync(name, node.Listeners[0], node.Process.Id, Users, perSecond: 60);
    }
}
