using DxNode.Kiss.Codec;

namespace DxNode.Kiss.Tests.Codec;

[TestClass]
public sealed class KissCodecTests
{
    [TestMethod]
    [DataRow(KissChecksum.None, 0, KissCommand.Data, "01C0DB02", "C00001DBDCDBDD02C0")]
    [DataRow(KissChecksum.None, 12, KissCommand.Data, "01", "C0DBDC01C0", DisplayName = "the type byte is escaped too")]
    [DataRow(KissChecksum.None, 15, KissCommand.Return, "", "C0FFC0")]
    [DataRow(KissChecksum.Bpq, 1, KissCommand.Data, "0102", "C010010213C0")]
    [DataRow(KissChecksum.Bpq, 0, KissCommand.Data, "8040", "C0008040DBDCC0", DisplayName = "the sum is escaped too")]
    [DataRow(KissChecksum.Bpq, 0, KissCommand.AckMode, "102001", "C00C1020010DC0", DisplayName = "BPQ leaves the tag out")]
    [DataRow(KissChecksum.Bpq, 0, KissCommand.TxDelay, "1E", "C0011EC0", DisplayName = "a parameter has no sum")]
    [DataRow(KissChecksum.TncX, 0, KissCommand.AckMode, "102001", "C00C1020013DC0")]
    [DataRow(KissChecksum.TncX, 0, KissCommand.Data, "8040", "C0008040C1C0")]
    [DataRow(KissChecksum.Smack, 0, KissCommand.Data, "", "C08001A0C0")]
    public void AFrameHasTheseBytesOnTheLine(KissChecksum checksum, int port, KissCommand command, string data, string line) =>
        Assert.AreEqual(line, Convert.ToHexString(KissEncoder.Encode(new(port, command, Convert.FromHexString(data)), checksum)));

    [TestMethod]
    public void TheSmackCrcHasTheCheckValueOfCrc16Arc() => Assert.AreEqual(0xBB3D, Wire.SmackCrc("123456789"u8));

    [TestMethod]
    [DataRow(KissChecksum.None)]
    [DataRow(KissChecksum.Bpq)]
    [DataRow(KissChecksum.TncX)]
    [DataRow(KissChecksum.Smack)]
    public void AnyFramesSurviveAnySplit(KissChecksum checksum)
    {
        var random = new Random(1);
        var frames = Enumerable.Range(0, 2000)
            .Select(_ =>
                new KissFrame(random.Next(8), KissCommand.Data, random.GetItems<byte>([0xC0, 0xDB, 0xDC, 0xDD, 1, 0x80], 20)))
            .ToList();
        var decoder = new KissDecoder(checksum);
        var decoded = frames.SelectMany(frame => KissEncoder.Encode(frame, checksum)).Chunk(7)
            .SelectMany(part => decoder.Decode(part));
        CollectionAssert.AreEqual(frames.ConvertAll(Describe), decoded.Select(Describe).ToList());
    }

    [TestMethod]
    [DataRow(KissChecksum.None, "636D643A C0C0C0", 0, DisplayName = "a sign-on and empty frames")]
    [DataRow(KissChecksum.None, "C0 0001DB02 C0", 1, DisplayName = "a bad escape")]
    [DataRow(KissChecksum.None, "C0 0001DB C0", 1, DisplayName = "an escape at the end")]
    [DataRow(KissChecksum.Bpq, "C0 000102 C0 00 C0", 2)]
    [DataRow(KissChecksum.Smack, "C0 800102A0 C0 80 C0", 2)]
    public void DamageIsDroppedAndTheNextFrameIsFound(KissChecksum checksum, string damage, int counted)
    {
        var decoder = new KissDecoder(checksum);
        Assert.IsEmpty(decoder.Decode(Convert.FromHexString(damage.Replace(" ", ""))));
        var good = new KissFrame(2, KissCommand.Data, "ok"u8.ToArray());
        Assert.AreEqual(Describe(good), Describe(decoder.Decode(KissEncoder.Encode(good, checksum)).Single()));
        Assert.AreEqual(counted, decoder.Damaged);
    }

    [TestMethod]
    public void AFramePastTheLimitIsDropped()
    {
        var decoder = new KissDecoder();
        Assert.IsEmpty(decoder.Decode([0xC0, .. new byte[1_000_000], 0xC0]));
        Assert.AreEqual(1, decoder.Damaged);
    }

    [TestMethod]
    public void SmackTakesPlainFramesFromATncThatHasNotSwitchedYet() =>
        Assert.AreEqual("1 Data 41", Describe(new KissDecoder(KissChecksum.Smack).Decode([0xC0, 0x10, 0x41, 0xC0]).Single()));

    private static string Describe(KissFrame frame) => $"{frame.Port} {frame.Command} {Convert.ToHexString(frame.Data.Span)}";
}
