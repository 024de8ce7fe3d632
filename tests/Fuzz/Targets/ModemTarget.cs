using System.Net;
using DxNode.Appliance.Radio.Modems;
using DxNode.Ax25.Frames;
using DxNode.Kiss.Lines;
using Microsoft.Extensions.Time.Testing;

namespace DxNode.Fuzz.Targets;

/// <summary>AGW's stream and the datagrams of AXUDP and BPQ Ethernet. No socket is opened.</summary>
internal sealed class ModemTarget : Target
{
    private static readonly IPEndPoint Peer = new(IPAddress.Loopback, 10093);
    private static readonly IPEndPoint Stranger = new(IPAddress.Loopback, 10094);

    private readonly FakeTimeProvider time = new();

    public override IEnumerable<byte[]> Seeds => new[]
    {
        $"{Air.Command} 3F", Air.ToNodes + Air.Routes, $"9C6088B08640E0 {Air.Peer} 9C608C82A440E1 10 F0 6869",
    }.Select(Air.Bytes).SelectMany(frame => new byte[][]
    {
        [15, .. AgwMessage('G', [1, 2]), .. AgwMessage('K', [0, .. frame]), .. AgwMessage('K', []), .. AgwMessage('K', [0, 1])],
        [1, .. FrameCheck.Append(frame)],
        [2, .. EthernetModem.Wrap(frame), 0, 0, 0],
    });

    public override void Run(byte[] input)
    {
        if (input is not [var first, .. var bytes])
        {
            return;
        }

        switch (first % 3)
        {
            case 0:
                Assert.AreEqual(ReadAgw([bytes]), ReadAgw(bytes.Chunk(1 + (first / 3))));
                break;
            case 1:
                ReadAxUdp(bytes);
                break;
            default:
                ReadEthernet(bytes);
                break;
        }
    }

    private static byte[] AgwMessage(char kind, byte[] data) =>
        [1, 0, 0, 0, (byte)kind, .. new byte[23], .. BitConverter.GetBytes(data.Length), 0, 0, 0, 0, .. data];

    // Stopped before it starts, a modem takes its listener and leaves its device alone.
    private static Reports Listen(IModem modem)
    {
        var reports = new Reports();
        Assert.IsTrue(modem.RunAsync(reports, new CancellationToken(canceled: true)).IsCompletedSuccessfully);
        return reports;
    }

    private static void AssertSame(ReadOnlySpan<byte> expected, ReadOnlyMemory<byte> actual) =>
        Assert.AreEqual(Convert.ToHexString(expected), Convert.ToHexString(actual.Span));

    private string ReadAgw(IEnumerable<byte[]> parts)
    {
        var modem = new AgwModem(new TcpAddress("127.0.0.1", 8000), time);
        var reports = Listen(modem);
        try
        {
            foreach (var part in parts)
            {
                ((ILineProtocol)modem).Receive(part);
            }
        }
        catch (IOException outOfStep)
        {
            reports.OnLost(outOfStep.Message);
        }

        return string.Join('\n', reports.Lines);
    }

    private void ReadAxUdp(byte[] bytes)
    {
        var peer = new AxUdpPeer(Address.Parse("N0USR"), $"{Peer.Address}", Peer.Port);
        var modem = new AxUdpModem(new IPEndPoint(IPAddress.Loopback, 0), [peer], time);
        var reports = Listen(modem);
        AssertSame([], modem.Unwrap(FrameCheck.Append(bytes), Stranger));
        Assert.HasCount(1, reports.Lines);
        AssertSame(FrameCheck.IsSound(bytes) ? bytes.AsSpan(..^2) : [], modem.Unwrap(bytes, Peer));

        // Else nearly every change to a frame would end at its checksum.
        AssertSame(bytes, modem.Unwrap(FrameCheck.Append(bytes), Peer));
    }

    private void ReadEthernet(byte[] bytes)
    {
        var modem = new EthernetModem("none", time);
        var reports = Listen(modem);
        var frame = modem.Unwrap(bytes);
        Assert.IsTrue(frame.IsEmpty ? reports.Lines.Count == 1 : bytes.AsSpan().StartsWith(EthernetModem.Wrap(frame.Span)));
        AssertSame(bytes, modem.Unwrap(EthernetModem.Wrap(bytes)));
    }

    private sealed class Reports : IModemListener
    {
        public List<string> Lines { get; } = [];

        public void OnOpened() => Assert.Fail("A device was opened.");

        public void OnLost(string reason) => Lines.Add(reason);

        public void OnReceived(int channel, ReadOnlyMemory<byte> frame) =>
            Lines.Add($"{channel} {Convert.ToHexString(frame.Span)}");

        public void OnTransmitted(int channel, ushort tag) => Assert.Fail("Only a KISS TNC reports that.");

        public void OnDiscarded(string reason) => Lines.Add(reason);
    }
}
