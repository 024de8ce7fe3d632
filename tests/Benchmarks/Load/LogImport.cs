using System.Diagnostics;
using DxNode.EndToEnd.Tests;

namespace DxNode.Benchmarks.Load;

/// <summary>Has the native binary load a made-up log with only calls and frequencies, while live spots are timed.</summary>
internal static class LogImport
{
    private const int Contacts = 200_000;

    public static async Task RunAsync()
    {
        using var node = await new NodeProcess(SpotStream.Configuration) { IsQuiet = true }.StartAsync();
        var (source, path) = (new SpotSource(), Path.Combine(node.DataDirectory, "log.adi"));
        static string Field(string name, string value) => $"<{name}:{value.Length}>{value} ";

        var others = string.Concat(Enumerable.Range(0, 20).Select(number => Field($"APP_TEST_{number}", "some text")));
        File.WriteAllLines(path, Enumerable.Range(0, Contacts).Select(_ => source.Next()).Select(contact =>
            $"{Field("CALL", contact.Dx)}{Field("FREQ", $"{contact.Hertz / 1e6}")}{Field("MODE", "CW")}{others}<EOR>"));

        using var stream = new SpotStream(node.Listeners[0]);
        using var loaded = new CancellationTokenSource();
        var (process, clock) = (new ProcessFigures(node.Process.Id), Stopwatch.StartNew());
        var (before, spots) = (process.PrivateMiB, stream.RunAsync(perSecond: 20, most: 10_000, loaded.Token));
        var reply = await node.ConsoleAsync("load/adif G4AAA log.adi");
        var seconds = clock.Elapsed.TotalSeconds;
        await loaded.CancelAsync();
        Assert.Contains(" 0 faulty", reply);
        Console.WriteLine($"{reply}{new FileInfo(path).Length >> 20} MiB in {seconds:0.0} s; "
            + $"private memory {before:0.0} MiB before and {process.PrivateMiB:0.0} after; live spots: {await spots}");
    }
}
