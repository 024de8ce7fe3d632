using System.Text;
using DxNode.Engine.Packing;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Packing;

[TestClass]
public sealed class LinkPackingTests
{
    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    public void EachBatchComesOutWholeWithItsLastByteHoweverItIsCut(int seed)
    {
        var (source, packer, unpacker) = (new RandomRecords(seed), new LinkPacker(), new LinkUnpacker());
        for (var batch = 0; batch < 25; batch++)
        {
            var records = Enumerable.Range(0, source.Random.Next(1, 30)).Select(_ => source.ForLink()).ToList();
            records.ForEach(packer.Add);
            var (estimate, bytes) = (packer.Length, packer.Flush());
            Assert.AreEqual(estimate, bytes.Length, delta: 8);
            Assert.IsEmpty(bytes[..^1].Chunk(source.Random.Next(1, 300)).SelectMany(part => unpacker.Feed(part)));
            CollectionAssert.AreEqual(records, unpacker.Feed(bytes.AsSpan(^1)));
        }

        Assert.IsEmpty(packer.Flush());
    }

    [TestMethod]
    public void ABodyMayEndExactlyWithAPiece()
    {
        // Such a line is so predictable that its padding gives the body's length.
        var line = new PackedLine(new byte[LinkPacker.FullPiece * Coder.ChoicesPerByte - 8]);
        var bytes = Pack(line);
        Assert.HasCount(LinkPacker.FullPiece + 10, bytes);
        Assert.AreEqual(line, new LinkUnpacker().Feed(bytes).Single());
    }

    [TestMethod]
    public void TheLongestRecordsCrossAndLongerOnesLeaveThePackerUnharmed()
    {
        var (source, packer) = (new RandomRecords(4), new LinkPacker());
        var spot = source.Ordinary();
        PackedRecord[] unfit =
        [
            new PackedLine(new byte[PackedLine.Longest + 1]), new PackedTime(DateTime.UnixEpoch.AddSeconds(-1)),
            spot with { Dx = "g4abc" }, spot with { Origin = new string('A', 33) }, spot with { Hertz = -1 },
            spot with { Comment = new string('é', 1025) }, spot with { Hops = -1 }, spot with { Time = DateTime.MaxValue },
        ];
        Array.ForEach(unfit, record => Assert.ThrowsExactly<ArgumentException>(() => packer.Add(record)));
        Assert.AreEqual(0, packer.Length);

        List<PackedRecord> records = [new PackedLine(source.Bytes(PackedLine.Longest)), spot with { Comment = new('é', 1024) }];
        records.ForEach(packer.Add);
        CollectionAssert.AreEqual(records, new LinkUnpacker().Feed(packer.Flush()));
    }

    [TestMethod]
    public void DamageIsNoticedAndGivesNothingThatWasNotSent()
    {
        var (source, packer) = (new RandomRecords(5), new LinkPacker());
        var batches = Enumerable.Range(0, 14).Select(_ => new[] { source.Ordinary(), source.Ordinary() }).ToList();
        var pieces = batches.ConvertAll(batch =>
        {
            Array.ForEach(batch, packer.Add);
            return packer.Flush();
        });
        byte[] stream = [.. pieces.SelectMany(piece => piece)];
        var (first, second) = (pieces[0].Length, pieces[0].Length + pieces[1].Length);
        List<byte[]> spoilt = [stream[first..], [.. stream[..first], .. stream[second..]], [.. stream[..first], .. stream]];
        for (var at = 0; at < second; at++)
        {
            spoilt.Add([.. stream[..at], (byte)(stream[at] ^ 1 << at % 8), .. stream[(at + 1)..]]);
            spoilt.Add([.. stream[..at], .. stream[(at + 1)..]]);
            spoilt.Add([.. stream[..at], .. source.Bytes(300)]);
        }

        foreach (var bytes in spoilt)
        {
            var unpacker = new LinkUnpacker();
            var records = unpacker.Feed(bytes);
            Assert.IsTrue(unpacker.IsDamaged);
            CollectionAssert.AreEqual(batches.SelectMany(batch => batch).Take(records.Count).ToList(), records);
            Assert.IsEmpty(unpacker.Feed(stream));
        }
    }

    [TestMethod]
    public void AnotherVersionIsDamage()
    {
        var piece = Pack(new RandomRecords(6).Ordinary())[..^Crc32C.Length];
        Assert.HasCount(1, new LinkUnpacker().Feed(Crc32C.Seal(piece, Crc32C.Of([1]))));
        Assert.IsEmpty(new LinkUnpacker().Feed(Crc32C.Seal(piece, Crc32C.Of([2]))));
    }

    [TestMethod]
    public void ABodyThatNeverEndsIsDamage()
    {
        var (unpacker, check, fed) = (new LinkUnpacker(), LinkPacker.FirstCheck, 0);
        byte[] piece = [LinkPacker.FullPiece, .. new byte[LinkPacker.FullPiece]];
        for (; !unpacker.IsDamaged && fed < 2000; fed++, check = Crc32C.Of(piece, check))
        {
            unpacker.Feed(Crc32C.Seal(piece, check));
        }

        Assert.AreEqual(256 * 1024 / LinkPacker.FullPiece + 1, fed);
    }

    [TestMethod]
    public void ALongLinkForgetsItsOldestCalls()
    {
        var (packer, unpacker) = (new LinkPacker(), new LinkUnpacker());
        var records = Enumerable.Range(0, 2000)
            .Select(n => new PackedSpot(n, $"W{n % 1100}A", $"K{n % 1500}A", $"{n % 400}", RandomRecords.Noon))
            .Select(spot => spot with { Origin = $"N{spot.Hertz % 300}A" })
            .ToList();
        records.ForEach(packer.Add);
        CollectionAssert.AreEqual(records, unpacker.Feed(packer.Flush()));
        Assert.HasCount(2 * 1023 + 2 * 255, Retained.By<Recent>(unpacker));
    }

    [TestMethod]
    public void RealSpotsTakeUnderEightBytesAndOtherSentencesUnderHalfTheirText()
    {
        var sentences = File.ReadLines(Repository.Capture("network/evening.tsv")).Select(line => line.Split('\t')[1]).ToList();
        List<PackedRecord> spots =
        [
            .. sentences.Select(sentence => sentence.Split('^')).Where(fields => fields[0] is "PC11" or "PC61").Select(fields =>
                new PackedSpot((long)(decimal.Parse(fields[1]) * 1000), fields[2], fields[6], fields[5].Trim(),
                    RandomRecords.Noon + TimeSpan.ParseExact(fields[4], @"hhmm\Z", null))
                {
                    Origin = fields[7],
                    Hops = int.Parse(fields[^2][1..]),
                }),
        ];
        var lines = sentences.Where(sentence => sentence.StartsWith("PC92", StringComparison.Ordinal)).Take(100).ToList();
        Assert.IsLessThan(8 * spots.Count, InBatches(spots));
        Assert.IsLessThan(
            lines.Sum(line => line.Length) / 2, InBatches(lines.Select(line => new PackedLine(Encoding.Latin1.GetBytes(line)))));

        static int InBatches(IEnumerable<PackedRecord> records)
        {
            var (packer, unpacker) = (new LinkPacker(), new LinkUnpacker());
            return records.Chunk(20).Sum(batch =>
            {
                Array.ForEach(batch, packer.Add);
                var bytes = packer.Flush();
                CollectionAssert.AreEqual(batch, unpacker.Feed(bytes));
                return bytes.Length;
            });
        }
    }

    private static byte[] Pack(PackedRecord record)
    {
        var packer = new LinkPacker();
        packer.Add(record);
        return packer.Flush();
    }
}
