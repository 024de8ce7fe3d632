using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Threading.Channels;
using DxNode.Kiss.Lines;
using DxNode.Kiss.Tncs;
using Microsoft.Extensions.Time.Testing;

namespace DxNode.Kiss.Tests.Tncs;

/// <summary>A TNC on real sockets and pseudo-terminals, with a fake clock for its pauses and retries.</summary>
[TestClass]
public sealed class TncTests : IAsyncDisposable
{
    private const string Parameters = "C0011EC0" + "C0023FC0" + "C0030AC0" + "C00405C0" + "C00500C0";

    private static readonly ChannelParameters Channel1200 =
        new(TimeSpan.FromMilliseconds(300), 63, TimeSpan.FromMilliseconds(100), TimeSpan.FromMilliseconds(45), FullDuplex: false);

    private static readonly TncOptions OnePort = new() { Ports = new Dictionary<int, ChannelParameters> { [0] = Channel1200 } };

    private readonly FakeTimeProvider time = new();
    private readonly CancellationTokenSource stop = new();
    private readonly CancellationTokenSource patience = new(TimeSpan.FromSeconds(60));
    private readonly Channel<string> events = Channel.CreateUnbounded<string>();
    private readonly ScratchDirectory directory = new();
    private Task running = Task.CompletedTask;

    [TestMethod]
    public async Task AnUnpluggedTncIsReportedOnceSetUpAgainAndItsHalfFrameDropped()
    {
        var path = directory.File("ttyUSB0");
        Tnc tnc;
        using (var device = new PseudoTerminal(path))
        {
            tnc = Start(new SerialAddress(path), OnePort);
            await ExpectAsync(device.Stream, Parameters);
            await device.Stream.WriteAsync(Convert.FromHexString("C00041C0" + "C0004242"));
            await ExpectEventsAsync("opened", "0 41");
        }

        await ExpectEventsAsync("lost: The device has gone");
        Assert.IsFalse(tnc.Send(0, "stale"u8.ToArray()));
        for (var second = 0; second < 30; second++)
        {
            time.Advance(TimeSpan.FromSeconds(1));
            await Task.Delay(2);
        }

        using var returned = new PseudoTerminal(path);
        await WhileTimePassesAsync(ExpectAsync(returned.Stream, Parameters));
        await returned.Stream.WriteAsync(Convert.FromHexString("4343C0" + "C00044C0"));
        await ExpectEventsAsync("opened", "0 44");
    }

    [TestMethod]
    public async Task AMissingDeviceAndAFileThatIsNoSerialLineSayWhy()
    {
        var missing = new SerialAddress(directory.File("none"));
        Assert.AreEqual(
            "There is no such device", (await Assert.ThrowsAsync<IOException>(() => missing.OpenAsync(default))).Message);
        var file = new SerialAddress(directory.Write("plain", "text"));
        Assert.Contains(
            "cannot be set up as a serial line", (await Assert.ThrowsAsync<IOException>(() => file.OpenAsync(default))).Message);
    }

    [TestMethod]
    public async Task APresetPutsTheTncIntoKissAndStoppingSendsWhatIsQueuedAndTakesItOut()
    {
        using var device = new PseudoTerminal(directory.File("tty"));
        var tnc = Start(new SerialAddress(directory.File("tty")), OnePort with { Script = TncScript.Presets["tnc2"] });
        var script = Convert.ToHexString(Encoding.ASCII.GetBytes("\rKISS ON\rRESTART\r"));
        await WhileTimePassesAsync(ExpectAsync(device.Stream, script + Parameters));
        await ExpectEventsAsync("opened");
        tnc.Send(0, "\r\n\u0011\u0013"u8.ToArray());
        await stop.CancelAsync();
        await ExpectAsync(device.Stream, "C0000D0A1113C0" + "C0FFC0");
    }

    [TestMethod]
    [DataRow("wa8ded", "181B404B0D")]
    [DataRow("kenwood-d75", "0D544E20322C300D" + "C00600C0")]
    [DataRow("kenwood-d75-9600", "0D544E20322C300D" + "C00605C0")]
    public async Task APresetSendsNothingThatItsTncWouldTransmit(string preset, string start)
    {
        using var device = new PseudoTerminal(directory.File("tty"));
        Start(new SerialAddress(directory.File("tty")), OnePort with { Script = TncScript.Presets[preset] });
        await WhileTimePassesAsync(ExpectAsync(device.Stream, start + Parameters));
    }

    [TestMethod]
    public async Task TwoPortsShareATcpTncWhichGetsItsParametersAgainAfterFiveMinutes()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var second = Channel1200 with { FullDuplex = true, Hardware = new byte[] { 0x16 } };
        var tnc = Start(
            new TcpAddress("127.0.0.1", ((IPEndPoint)listener.LocalEndpoint).Port),
            new TncOptions { Ports = new Dictionary<int, ChannelParameters> { [0] = Channel1200, [1] = second } });
        using var client = await listener.AcceptTcpClientAsync(patience.Token);
        var stream = client.GetStream();
        const string Both = Parameters + "C01616C0" + "C0111EC0" + "C0123FC0" + "C0130AC0" + "C01405C0" + "C01501C0";
        await ExpectAsync(stream, Both);
        await stream.WriteAsync(Convert.FromHexString("C01041C0" + "C01C0102C0"));
        await ExpectEventsAsync("opened", "1 41", "1 sent 258");
        tnc.Send(1, "A"u8.ToArray(), tag: 258);
        time.Advance(TimeSpan.FromMinutes(6));
        tnc.Send(0, "B"u8.ToArray());
        await ExpectAsync(stream, "C01C010241C0" + Both.Replace("C01616C0", "") + "C00042C0");
        client.Close();
        await ExpectEventsAsync("lost: The other end closed the connection");
    }

    [TestMethod]
    public async Task AFaultWhileAFrameIsTakenIsReportedWithItsStackAndTheLineIsOpenedAgain()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var tnc = Start(new TcpAddress("127.0.0.1", ((IPEndPoint)listener.LocalEndpoint).Port), new TncOptions());
        tnc.Received += (_, _) => throw new InvalidOperationException("planted");
        using var first = await listener.AcceptTcpClientAsync(patience.Token);
        await first.GetStream().WriteAsync(Convert.FromHexString("C00041C0"));
        await ExpectEventsAsync("opened", "0 41");
        Assert.MatchesRegex("^lost: A fault in the program: .*planted\n   at ", await events.Reader.ReadAsync(patience.Token));
        time.Advance(TimeSpan.FromSeconds(1));
        await ExpectEventsAsync("opened");
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await WhileTimePassesAsync(running);
        stop.Dispose();
        patience.Dispose();
        directory.Dispose();
    }

    private Tnc Start(ILineAddress address, TncOptions options)
    {
        var tnc = new Tnc(address, options, time);
        tnc.Line.Opened += () => events.Writer.TryWrite("opened");
        tnc.Line.Lost += reason => events.Writer.TryWrite($"lost: {reason}");
        tnc.Received += (port, frame) => events.Writer.TryWrite($"{port} {Convert.ToHexString(frame.Span)}");
        tnc.Transmitted += (port, tag) => events.Writer.TryWrite($"{port} sent {tag}");
        running = tnc.Line.RunAsync(stop.Token);
        return tnc;
    }

    private async Task ExpectAsync(Stream stream, string hex)
    {
        var bytes = new byte[hex.Length / 2];
        await stream.ReadExactlyAsync(bytes).AsTask().WaitAsync(patience.Token);
        Assert.AreEqual(hex, Convert.ToHexString(bytes));
    }

    private async Task ExpectEventsAsync(params string[] expected)
    {
        foreach (var text in expected)
        {
            Assert.AreEqual(text, await events.Reader.ReadAsync(patience.Token));
        }
    }

    private async Task WhileTimePassesAsync(Task task)
    {
        while (await Task.WhenAny(task, Task.Delay(5)) != task)
        {
            patience.Token.ThrowIfCancellationRequested();
            time.Advance(TimeSpan.FromSeconds(1));
        }

        await task;
    }
}
