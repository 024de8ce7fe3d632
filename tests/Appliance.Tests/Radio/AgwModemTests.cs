using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;
using DxNode.Appliance.Radio.Modems;
using DxNode.Kiss.Lines;
using Microsoft.Extensions.Time.Testing;

namespace DxNode.Appliance.Tests.Radio;

[TestClass]
public sealed class AgwModemTests : IModemListener
{
    private readonly Channel<string> events = Channel.CreateUnbounded<string>();

    [TestMethod]
    public async Task RawFramesPassBothWaysAndABadLengthBringsANewConnection()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        using var engine = new TcpListener(IPAddress.Loopback, 0);
        engine.Start();
        var time = new FakeTimeProvider();
        var modem = new AgwModem(new TcpAddress("127.0.0.1", ((IPEndPoint)engine.LocalEndpoint).Port), time);
        var running = modem.RunAsync(this, patience.Token);
        using var first = await AcceptAsync();
        modem.Send(1, "out"u8.ToArray(), null);
        await ExpectAsync(first, Message(1, 'K', 4, [0x10, .. "out"u8]));
        foreach (var piece in ((byte[])[.. Message(0, 'G', 2, 1, 2), .. Message(1, 'K', 3, 0x10, 0xAB, 0xCD)]).Chunk(5))
        {
            await first.WriteAsync(piece, patience.Token);
        }

        Assert.AreEqual("1 ABCD", await events.Reader.ReadAsync(patience.Token));
        await first.WriteAsync(Message(0, 'K', -1), patience.Token);
        Assert.Contains("is this an AGW port?", await events.Reader.ReadAsync(patience.Token));
        time.Advance(TimeSpan.FromSeconds(1));
        using var second = await AcceptAsync();
        await patience.CancelAsync();
        await running;

        async Task<Stream> AcceptAsync()
        {
            var stream = new NetworkStream(await engine.AcceptSocketAsync(patience.Token), ownsSocket: true);
            await ExpectAsync(stream, Message(0, 'k', 0));
            Assert.AreEqual("opened", await events.Reader.ReadAsync(patience.Token));
            return stream;
        }

        async Task ExpectAsync(Stream stream, byte[] expected)
        {
            var actual = new byte[expected.Length];
            await stream.ReadExactlyAsync(actual, patience.Token);
            CollectionAssert.AreEqual(expected, actual);
        }
    }

    void IModemListener.OnOpened() => events.Writer.TryWrite("opened");

    void IModemListener.OnLost(string reason) => events.Writer.TryWrite(reason);

    void IModemListener.OnReceived(int channel, ReadOnlyMemory<byte> frame) =>
        events.Writer.TryWrite($"{channel} {Convert.ToHexString(frame.Span)}");

    void IModemListener.OnTransmitted(int channel, ushort tag) => events.Writer.TryWrite("transmitted");

    void IModemListener.OnDiscarded(string reason) => events.Writer.TryWrite(reason);

    private static byte[] Message(byte channel, char kind, int length, params byte[] data) =>
        [channel, 0, 0, 0, (byte)kind, .. new byte[23], .. BitConverter.GetBytes(length), 0, 0, 0, 0, .. data];
}
