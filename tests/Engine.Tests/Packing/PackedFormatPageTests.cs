using System.Security.Cryptography;
using System.Text;
using DxNode.Engine.Packing;

namespace DxNode.Engine.Tests.Packing;

/// <summary>
/// Other programs are written from docs/packed-format.md. If one of these fails, the change needs a new version.
/// </summary>
[TestClass]
public sealed class PackedFormatPageTests
{
    private const string TablesHash = "C8390EE08D1CFD52E4AF58A4DC4ABAA5DEC772D6057D4AE0FC351505FD5146D2";

    private static readonly string Page = File.ReadAllText(Path.Combine(Repository.Root, "docs", "packed-format.md"));

    [TestMethod]
    public void TheTablesAreFrozen()
    {
        using var tables = typeof(Tables).Assembly.GetManifestResourceStream(Tables.FileName)!;
        Assert.AreEqual(TablesHash, Convert.ToHexString(SHA256.HashData(tables)));
        Assert.Contains(TablesHash, Page);
    }

    [TestMethod]
    public void TheCheckIsCrc32C() => Assert.AreEqual(0xE3069283, Crc32C.Of("56789"u8, Crc32C.Of("1234"u8)));

    [TestMethod]
    public void TheLinksVectorsHoldBothWays()
    {
        var (packer, unpacker, written) = (new LinkPacker(), new LinkUnpacker(), new StringBuilder());
        foreach (var records in Vectors("link").Select(bytes => unpacker.Feed(bytes)))
        {
            records.ForEach(packer.Add);
            written.Append(Describe(packer.Flush(), records));
        }

        Assert.AreEqual(Block("link"), written.ToString());
    }

    [TestMethod]
    public void TheBroadcastsVectorsHoldBothWays()
    {
        var (frames, packer, written) = (Vectors("broadcast"), new BroadcastPacker(), new StringBuilder());
        foreach (var lost in new[] { 0, 1 })
        {
            var records = new BroadcastUnpacker().Hear(frames[lost], default);
            var spots = records.OfType<PackedSpot>().ToList();
            var listener = new BroadcastUnpacker();
            listener.Hear(frames[1 - lost], default);
            CollectionAssert.AreEqual(spots, listener.Hear(frames[2], default));
            written.Append(Describe(packer.Pack(spots, (records[0] as PackedTime)?.Utc, 128, default), records));
        }

        Assert.AreEqual(Block("broadcast"), written + Describe(packer.Repair(default)!, []));
    }

    /// <summary>
    /// The vectors are too short to reach the halving of tallies, the ends of the lists and the history's window.
    /// </summary>
    [TestMethod]
    public void ALongLinkIsPackedAsItAlwaysWas()
    {
        var (source, packer) = (new RandomRecords(1), new LinkPacker());
        for (var n = 0; n < 3500; n++)
        {
            packer.Add(source.ForLink());
        }

        Assert.AreEqual("8C575B5BEBB4CA18", Convert.ToHexString(SHA256.HashData(packer.Flush()), 0, 8));
    }

    private static string Block(string name) => Page.Split($"```{name}\n")[1].Split("```")[0];

    private static List<byte[]> Vectors(string name) =>
        [.. Block(name).Split('\n').Where(line => line is [not ' ', ..]).Select(Convert.FromHexString)];

    private static string Describe(byte[] bytes, List<PackedRecord> records) =>
        $"{Convert.ToHexString(bytes)}\n" + string.Concat(records.Select(record => record switch
        {
            PackedSpot spot => $"  spot {spot.Hertz}|{spot.Dx}|{spot.Spotter}|{spot.Comment}|{spot.Time:yyyy-MM-dd HH:mm}"
                + (spot.Origin.Length > 0 ? $"|{spot.Origin}|{spot.Hops}\n" : "\n"),
            PackedTime time => $"  time {time.Utc:yyyy-MM-dd HH:mm:ss}\n",
            _ => $"  line {Encoding.Latin1.GetString(((PackedLine)record).Bytes)}\n",
        }));
}
