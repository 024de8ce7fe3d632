using System.Diagnostics;
using System.Text.RegularExpressions;
using DxNode.EndToEnd.Tests;
using DxNode.EndToEnd.Tests.Radio.Rig;

namespace DxNode.Benchmarks.Radio;

/// <summary>
/// Offers the native binary ten spots a second for 100 s, with one user on Direwolf's own stack beyond 1200 baud audio.
/// The user types a command half way, and listens until the node has accounted for every spot.
/// </summary>
internal static partial class Freshness
{
    private const int Spots = 1000;
    private static readonly TimeSpan Flood = TimeSpan.FromSeconds(100);

    public static async Task RunAsync()
    {
        using var air = await AirChannel.StartAsync(version22: true);
        using var node = await new NodeProcess($"""
            [limits]
            spots_per_minute = {Spots}

            [[port]]
            name = "2m"
            kiss = "{air.Tnc.PtyPath}"
            """).StartAsync();
        await node.Process.WaitForOutputAsync(" is up");
        using var spotter = await node.LogInAsync("G9TEL");
        using var user = new RadioUser(air.User, "G9AAA");
        await user.ConnectAsync("GB7DUT");
        await user.ReadUntilAsync(">\r");

        var (clock, offeredAt) = (Stopwatch.StartNew(), new TimeSpan[Spots]);
        TimeSpan? answeredAt = null;
        var offering = OfferAsync();
        List<(TimeSpan At, double Age)> got = [];
        for (var skipped = 0; got.Count + skipped < Spots;)
        {
            var line = await user.ReadUntilAsync("\r");
            answeredAt ??= line.StartsWith("dxnode ", StringComparison.Ordinal) ? clock.Elapsed : null;
            skipped += line.Contains(" skipped: ") ? int.Parse(line.Split(' ')[0]) : 0;
            if (Number().Match(line) is { Success: true } number)
            {
                got.Add((clock.Elapsed, (clock.Elapsed - offeredAt[int.Parse(number.ValueSpan)]).TotalSeconds));
            }
        }

        await offering;
        var (during, reply) = (got.FindAll(spot => spot.At <= Flood), (answeredAt - offeredAt[Spots / 2])?.TotalSeconds);
        Console.WriteLine($"In that time: {during.Count} spots, the oldest {during.Max(spot => spot.Age):0.0} s old");
        Console.WriteLine($"With those that followed: {got.Count} spots, the oldest {got.Max(spot => spot.Age):0.0} s old");
        Console.WriteLine($"The command was answered in {reply:0.0} s, and notices told of the other {Spots - got.Count} spots");
        Assert.IsTrue(during.Count >= 40 && got.TrueForAll(spot => spot.Age <= 30) && reply <= 15, "A target is missed.");

        async Task OfferAsync()
        {
            for (var n = 0; n < Spots; n++)
            {
                await Task.Delay(TimeSpan.FromTicks(Math.Max(0, ((Flood * n / Spots) - clock.Elapsed).Ticks)));
                offeredAt[n] = clock.Elapsed;
                if (n == Spots / 2)
                {
                    user.Send("show/version\r");
                }

                await spotter.RunAsync($"dx {14000 + (n % 300)} K{n}DX nr {n}");
            }
        }
    }

    [GeneratedRegex("(?<= nr )[0-9]+")]
    private static partial Regex Number();
}
