using System.Diagnostics;
using DxNode.EndToEnd.Tests;
using DxNode.EndToEnd.Tests.Radio;
using DxNode.EndToEnd.Tests.Radio.Rig;

namespace DxNode.Benchmarks.Radio;

/// <summary>
/// Sends 8,192 bytes to a Direwolf user at 1200 baud, in version 2.0 with paclen 128 and window 4: from the native binary through
/// one Direwolf, and at the same time on a second channel from Direwolf's own stack. Both key the radio with the same parameters.
/// </summary>
internal static class Goodput
{
    private const int Rounds = 5;
    private const int Paclen = 128;

    // Two lines, since the console takes up to 4 KiB on one.
    private static readonly string Text = Line('a') + Line('b');

    public static async Task RunAsync()
    {
        var results = await Task.WhenAll(MeasureNodeAsync(), MeasureDirewolfAsync());
        Console.WriteLine($"Sender    Bytes/s  Sent twice  Polls  Seconds for each of {Rounds} rounds");
        foreach (var (name, seconds, log) in results)
        {
            var twice = log.Split("GB7DUT>G9AAA:(I cmd").Length - 1 - Rounds * Text.Length / Paclen;
            var polls = log.Split("GB7DUT>G9AAA:(RR cmd").Length - 1;
            var rounds = string.Join(' ', seconds.Select(time => $"{time:0.0}"));
            Console.WriteLine($"{name,-9} {Rounds * Text.Length / seconds.Sum(),7:0.0} {twice,11} {polls,6}  {rounds}");
        }
    }

    private static string Line(char last) =>
        string.Concat(
            Enumerable.Range(0, 60).Select(i => $"DX de G9AAA:     {14000 + i}.0  ZL9ZZZ       up {i,-27} 1200Z "))[..4094]
        + last + '\r';

    private static Task<AirChannel> StartChannelAsync() =>
        AirChannel.StartAsync(version22: false, digipeater: false, $"PACLEN {Paclen}", "MAXFRAME 4", "TXDELAY 30", "TXTAIL 10");

    private static async Task<(string, double[], string)> MeasureNodeAsync()
    {
        using var air = await StartChannelAsync();
        using var node = await new NodeProcess($"""
            [[port]]
            name = "2m"
            kiss = "{air.Tnc.PtyPath}"
            ax25 = "2.0"
            txtail_ms = 100
            id_minutes = 0
            """).StartAsync();
        await node.Process.WaitForOutputAsync(" is up");
        using var user = new RadioUser(air.User, "G9AAA");
        await user.ListenAsync();
        using var console = node.OpenConsole();
        await console.Input.WriteLineAsync("call 2m G9AAA");
        await user.AcceptAsync();
        return ("dxnode", await MeasureAsync(user, () => console.Input.Write(Text.Replace('\r', '\n'))), air.Tnc.Log);
    }

    private static async Task<(string, double[], string)> MeasureDirewolfAsync()
    {
        using var air = await StartChannelAsync();
        using var user = new RadioUser(air.User, "G9AAA");
        using var sender = new RadioUser(air.Tnc, "GB7DUT");
        await user.ListenAsync();
        await Task.WhenAll(sender.ConnectAsync("G9AAA"), user.AcceptAsync());
        return ("Direwolf", await MeasureAsync(user, Send), air.Tnc.Log);

        void Send() => Array.ForEach([.. Text.Chunk(Paclen)], frame => sender.Send(new string(frame)));
    }

    /// <summary>The time from the write to the last byte, each round starting on a quiet channel.</summary>
    private static async Task<double[]> MeasureAsync(RadioUser user, Action send)
    {
        var seconds = new double[Rounds];
        for (var round = 0; round < Rounds; round++)
        {
            await Task.Delay(TimeSpan.FromSeconds(3));
            var clock = Stopwatch.StartNew();
            send();
            Assert.AreEqual(Text, await user.ReadUntilAsync("b\r"));
            seconds[round] = clock.Elapsed.TotalSeconds;
        }

        return seconds;
    }
}
