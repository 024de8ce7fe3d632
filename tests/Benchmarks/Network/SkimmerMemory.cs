using System.Diagnostics;
using DxNode.Benchmarks.Load;
using DxNode.EndToEnd.Tests;

namespace DxNode.Benchmarks.Network;

/// <summary>
/// Feeds the native binary 200 skimmer reports a second for ten minutes and shows its private memory each minute.
/// The stations on the air keep changing, and one report in twenty is of a call that nobody else hears.
/// </summary>
internal static class SkimmerMemory
{
    private const int ReportsPerSecond = 200;
    private const int StationsOnTheAir = 1000;
    private static readonly string[] Regions = ["W", "DL", "JA", "VK", "OK", "PY"];

    public static async Task RunAsync()
    {
        using var server = new LocalServer();
        using var node = await new NodeProcess($"[[feed]]\nconnect = \"telnet://{server.EndPoint}\"").StartAsync();
        using var user = await node.LogInAsync("G4AAA");
        await user.RunAsync("set/skimmer");
        var received = user.ReadToEndAsync();
        using var feed = await server.AcceptAsync();
        var (random, clock, sent) = (new Random(1), Stopwatch.StartNew(), 0);
        Console.WriteLine("Minute  Reports   Private MiB");
        for (var minute = 1; minute <= 10; minute++)
        {
            while (sent < minute * 60 * ReportsPerSecond)
            {
                await Task.Delay(sent < clock.Elapsed.TotalSeconds * ReportsPerSecond ? 0 : 20);
                await feed.SendAsync(Report(random, sent++));
            }

            Console.WriteLine($"{minute,6} {sent,8} {node.Process.PrivateMiB,13:0.0}");
        }

        Console.Write(await node.ConsoleAsync("show/drops"));
        await node.Process.StopAsync();
        Console.WriteLine($"Merged spots received: {(await received).Split("DX de").Length - 1}");
    }

    private static string Report(Random random, int sent)
    {
        var isLone = random.Next(20) == 0;
        var station = isLone ? random.Next(170_000) : (sent / 40) + random.Next(StationsOnTheAir);
        var skimmer = RouteTableMemory.Call(Regions[random.Next(Regions.Length)], random.Next(30));
        var kilohertz = 14000 + (station * 37 % 3000 / 10.0) + (random.Next(3) / 10.0);
        return $"DX de {skimmer}-#: {kilohertz,8:0.0}  {RouteTableMemory.Call(isLone ? "EA" : "K", station),-14}"
            + $" CW    {random.Next(3, 40),2} dB  25 WPM  CQ      {DateTime.UtcNow:HHmm}Z\r\n";
    }
}
