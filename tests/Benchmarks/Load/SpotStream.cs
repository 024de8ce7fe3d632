using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;

namespace DxNode.Benchmarks.Load;

/// <summary>A partner that sends spots at a steady rate, and a user with no filter who times each one.</summary>
internal sealed partial class SpotStream : IDisposable
{
    public const string Configuration = "[[link]]\ncall = \"GB7FED\"\nfrom = \"127.0.0.1\"\nping_seconds = 0\n";

    private readonly SpotSource source = new();
    private readonly Socket watcher;
    private readonly Socket partner;

    public SpotStream(IPEndPoint node)
    {
        watcher = Open(node, "G9PRB", ">");
        partner = Open(node, "GB7FED\r\nPC19^1^GB7FED^0^5447^H10^\r\nPC20^", "PC22^");
    }

    /// <summary>Connects, sends some lines, and reads until a marker has come so many times.</summary>
    public static Socket Open(IPEndPoint node, string lines, string marker, int times = 1)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true, ReceiveTimeout = 30_000 };
        socket.Connect(node);
        socket.Send(Encoding.ASCII.GetBytes(lines + "\r\n"));
        var (buffer, heard) = (new byte[4096], "");
        while (heard.AsSpan().Count(marker) < times)
        {
            var count = socket.Receive(buffer);
            Assert.IsGreaterThan(0, count, heard);
            heard += Encoding.ASCII.GetString(buffer, 0, count);
        }

        return socket;
    }

    /// <summary>Sends spots until there are enough or it is told to stop.</summary>
    public async Task<Delays> RunAsync(int perSecond, int most, CancellationToken stop = default)
    {
        var (sentAt, delays, clock) = (new List<TimeSpan>(most), new List<double>(), Stopwatch.StartNew());
        var watching = Task.Factory.StartNew(() => Watch(sentAt, delays, clock), TaskCreationOptions.LongRunning);
        while (sentAt.Count < most && !stop.IsCancellationRequested)
        {
            await Task.Delay(
                Math.Max(0, (int)((1000L * sentAt.Count / perSecond) - clock.ElapsedMilliseconds)), CancellationToken.None);
            var sentence = Encoding.ASCII.GetBytes(source.NextSentence($"n{sentAt.Count}n"));
            sentAt.Add(clock.Elapsed);
            partner.Send(sentence);
        }

        partner.Send(Encoding.ASCII.GetBytes(source.NextSentence("the end")));
        await watching;
        delays.Sort();
        return new Delays(sentAt.Count - delays.Count, delays[delays.Count / 2], delays[delays.Count * 99 / 100], delays[^1]);
    }

    public void Dispose()
    {
        watcher.Dispose();
        partner.Dispose();
    }

    [GeneratedRegex(" n([0-9]+)n ")]
    private static partial Regex Mark();

    private void Watch(List<TimeSpan> sentAt, List<double> delays, Stopwatch clock)
    {
        using var reader = new StreamReader(new NetworkStream(watcher));
        while (reader.ReadLine() is { } line && !line.Contains("the end"))
        {
            if (Mark().Match(line) is { Success: true } mark)
            {
                delays.Add((clock.Elapsed - sentAt[int.Parse(mark.Groups[1].Value)]).TotalMilliseconds);
            }
        }
    }
}

internal sealed record Delays(int Lost, double Median, double Percentile99, double Longest)
{
    public override string ToString() =>
        $"{Lost} lost; delay {Median:0.0} ms median, {Percentile99:0.0} ms at the 99th percentile, {Longest:0.0} ms at most";
}
