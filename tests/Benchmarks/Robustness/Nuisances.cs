using System.Diagnostics;
using DxNode.Benchmarks.Load;
using DxNode.EndToEnd.Tests;

namespace DxNode.Benchmarks.Robustness;

/// <summary>How long others wait for a spot, a login and a login with a password, beside each kind of nuisance.</summary>
internal sealed class Nuisances(CappedNode node, TelnetUser partner, TelnetUser reader)
{
    private const string Password = "correct horse";
    private const int Guessers = 16;
    private const int Victims = 4;

    private int visits;

    public static async Task RunAsync()
    {
        using var node = await CappedNode.StartAsync();
        foreach (var call in Enumerable.Range(0, Victims).Select(Victim).Append("G4OWN"))
        {
            await node.Node.ConsoleAsync($"set/password {call} {Password}");
        }

        using var partner = await node.LinkAsync();
        using var reader = await node.LogInAsync();
        await reader.RunAsync("accept/spots info probe");
        var nuisances = new Nuisances(node, partner, reader);
        Console.WriteLine($"{"Median and worst, in ms, beside",-52}{"spot",15}{"login",15}{"with password",15}");
        var calm = await nuisances.MeasureAsync("nobody", 5);
        await nuisances.NeverReadAsync(calm);
        await nuisances.DribbleAsync(calm);
        await nuisances.GuessAsync(calm);
        await node.FinishAsync();
    }

    private static string Victim(int number) => SpotSource.Call(700_000 + number);

    private async Task NeverReadAsync(double[] calm)
    {
        var deaf = await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => node.LogInAsync()));
        for (var sent = 0; sent < 30; sent++)
        {
            await CappedNode.SendAsync(partner, node.Spots(1000));
        }

        await Task.WhenAll(deaf.Select(user => user.SendAsync(string.Concat(Enumerable.Repeat("help\n", 2000)))));
        await MeasureAsync("20 users who type and never read, their queues full", 10, calm);
        Array.ForEach(deaf, user => user.Dispose());
    }

    private async Task DribbleAsync(double[] calm)
    {
        var slow = await Task.WhenAll(Enumerable.Range(0, 200).Select(n => n % 2 == 0 ? node.LogInAsync() : node.ConnectAsync()));
        var measuring = MeasureAsync("200 who send a byte a minute, half not logged in", 62, calm);
        await Task.WhenAll(slow.Select(user => user.SendAsync("s")));
        await Task.Delay(TimeSpan.FromSeconds(59));
        await Task.WhenAll(slow.Select(user => user.SendAsync("h")));
        await measuring;
        Array.ForEach(slow, user => user.Dispose());
    }

    private async Task GuessAsync(double[] calm)
    {
        var (guesses, isOver) = (0, false);
        var storm = Task.WhenAll(Enumerable.Range(0, Guessers * 20).Select(async number =>
        {
            while (!isOver)
            {
                using var guesser = await node.ConnectAsync($"127.0.0.{2 + (number % Guessers)}");
                await guesser.SendAsync($"{Victim(number / Guessers % Victims)}\nguess {Interlocked.Increment(ref guesses)}\n");
                Assert.DoesNotContain("Hello", await guesser.ReadToEndAsync());
                await Task.Delay(500);
            }
        }));

        await MeasureAsync($"{Guessers * 20} guessers at {Guessers} addresses, their first guess", 0, calm);
        await MeasureAsync("the same guessers, from then on", 20, calm);
        isOver = true;
        await storm;
        Console.WriteLine($"They made {guesses} attempts");
    }

    /// <returns>The three medians.</returns>
    private async Task<double[]> MeasureAsync(string beside, int seconds, double[]? calm = null)
    {
        Func<Task>[] probes = [SpotAsync, LogInAsync, GivePasswordAsync];
        List<double>[] times = [[], [], []];
        var all = Stopwatch.StartNew();
        do
        {
            await Task.Delay(500);
            foreach (var (probe, list) in probes.Zip(times))
            {
                var one = Stopwatch.StartNew();
                await probe();
                list.Add(one.Elapsed.TotalMilliseconds);
            }
        }
        while (all.Elapsed.TotalSeconds < seconds);

        double[] medians = [.. times.Select(list => list.Order().ElementAt(list.Count / 2))];
        var figures = medians.Zip(times, (median, list) => $"{median,8:0.0} {list.Max(),6:0}");
        Console.WriteLine($"{beside,-52}{string.Concat(figures)}");

        foreach (var (median, usual) in medians.Zip(calm ?? []))
        {
            Assert.IsLessThan((3 * usual) + 20, median, $"Others are delayed by {beside}.");
        }

        return medians;
    }

    private async Task SpotAsync()
    {
        await partner.SendAsync(node.Spots(1, "probe"));
        await reader.ReadUntilAsync(" probe ");
    }

    private async Task LogInAsync() => (await node.LogInAsync()).Dispose();

    // From a new address each time, which has no good record to speak for it.
    private async Task GivePasswordAsync()
    {
        using var user = await node.ConnectAsync($"127.0.1.{++visits}");
        await user.RunAsync($"G4OWN\r\n{Password}");
    }
}
