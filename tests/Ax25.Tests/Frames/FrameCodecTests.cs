using DxNode.Ax25.Frames;
using DxNode.Ax25.Monitoring;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Ax25.Tests.Frames;

[TestClass]
public sealed class FrameCodecTests
{
    [TestMethod]
    [DataRow("n0call", "N0CALL")]
    [DataRow("G9AAA-15", "G9AAA-15")]
    [DataRow("G9AAA-0", "G9AAA")]
    [DataRow("", null)]
    [DataRow("G9AAA-16", null)]
    [DataRow("G9AAA-", null)]
    [DataRow("G9AAA--1", null)]
    [DataRow("GB100AA", null)]
    [DataRow("F/G9AA", null)]
    public void AnAddressIsSixCharactersAndAnSsid(string text, string? expected) =>
        Assert.AreEqual(expected, Address.TryParse(text, out var address) ? address.ToString() : null);

    [TestMethod]
    public void AFrameHasTheBytesThatTheStandardGives()
    {
        var frame = new Frame(Address.Parse("N0USR-7"), Address.Parse("N0DXC"), FrameKind.I)
        {
            Path = [new Hop(Address.Parse("N0DIG"), Repeated: true)],
            SendNumber = 3,
            ReceiveNumber = 5,
            PollFinal = true,
            Info = "A"u8.ToArray(),
        };
        const string Addresses = "9C60AAA6A440EE" + "9C6088B0864060" + "9C6088928E40E1";
        Assert.AreEqual(Addresses + "B6F041", Convert.ToHexString(FrameCodec.Encode(frame)));
        Assert.AreEqual(Addresses + "060BF041", Convert.ToHexString(FrameCodec.Encode(frame with { Extended = true })));
    }

    [TestMethod]
    public void OnlyTheCallAndTheSsidOfAnAddressCount()
    {
        foreach (var ssidByte in new[] { "62", "02", "03", "E2", "23" })
        {
            Assert.IsTrue(Address.TryRead(Convert.FromHexString("9C6084A0A240" + ssidByte), out var address));
            Assert.AreEqual(Address.Parse("N0BPQ-1"), address);
        }
    }

    [TestMethod]
    [DataRow("9C6088B08640E0", DisplayName = "one address")]
    [DataRow("9C6088B08640E13F", DisplayName = "the address field ends after the destination")]
    [DataRow("9C6088B08640E09C60AAA6A4406F", DisplayName = "no control byte")]
    [DataRow("9C6088B08640E09C60AAA6A4406F00", DisplayName = "an I frame with no PID")]
    [DataRow("9C6088B08640E09C36AAA6A4406F3F", DisplayName = "an escape in a call")]
    [DataRow("9C6088B08640E09C60AAA6A4406E3F", DisplayName = "the address field never ends")]
    public void AMalformedFrameIsRefused(string hex) =>
        Assert.IsFalse(FrameCodec.TryDecode(Convert.FromHexString(hex), false, out _));

    [TestMethod]
    public void EightDigipeatersAreTakenAndNineAreNot()
    {
        var path = Enumerable.Range(1, 8).Select(ssid => new Hop(Address.Parse($"DIGI-{ssid}"))).ToArray();
        var bytes = FrameCodec.Encode(new Frame(Bench.Peer, Bench.Peer, FrameKind.UI) { Path = path });
        Assert.IsTrue(FrameCodec.TryDecode(bytes, false, out var frame));
        CollectionAssert.AreEqual(path, frame.Path.ToArray());
        Assert.IsFalse(FrameCodec.TryDecode((byte[])[.. bytes[..Address.Length], .. bytes], false, out _));
    }

    [TestMethod]
    [DataRow("direwolf-v20")]
    [DataRow("direwolf-v22")]
    [DataRow("direwolf-srej")]
    [DataRow("direwolf-digipeater")]
    [DataRow("direwolf-to-linbpq")]
    [DataRow("linbpq-two-nodes")]
    [DataRow("linbpq-inp3")]
    [DataRow("linbpq-edge-cases")]
    public void CapturedFramesDecodeAsNotedAndEncodeToTheSameBytes(string name)
    {
        var captured = Captures.Read(name);
        Assert.IsNotEmpty(captured);
        foreach (var (_, bytes, note) in captured)
        {
            Assert.IsTrue(FrameCodec.TryDecodeOverheard(bytes, out var frame), note);
            var header = FrameText.Describe(frame).Split(' ').TakeWhile((word, i) =>
                i < 3 || word is "P" or "F" || word.StartsWith("ns=", StringComparison.Ordinal)
                || word.StartsWith("nr=", StringComparison.Ordinal));
            Assert.StartsWith(string.Join(' ', header), note);
            CollectionAssert.AreEqual(bytes, FrameCodec.Encode(frame), note);
        }
    }

    [TestMethod]
    public void TheFrameCheckIsTheOneThatLinBpqSends()
    {
        var datagram = FrameCheck.Append(Convert.FromHexString("9C6088B08640E09C6084A0A240633F"));
        Assert.EndsWith("3F3C4D", Convert.ToHexString(datagram));
        Assert.IsTrue(FrameCheck.IsSound(datagram));
        datagram[3] ^= 4;
        Assert.IsFalse(FrameCheck.IsSound(datagram));
    }
}
