using DxNode.Engine.Packing;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Packing;

[TestClass]
public sealed class BroadcastPackingTests
{
    private readonly RandomRecords source = new(1);
    private readonly BroadcastPacker packer = new();
    private readonly BroadcastUnpacker listener = new();

    [TestMethod]
    public void AnySpotCrossesAndFramesKeepToThePaclen()
    {
        var spots = Enumerable.Range(0, 300).Select(n => n % 3 == 0 ? source.Awkward(8) : source.Ordinary()).ToList();
        List<PackedSpot> waiting = [.. spots], heard = [];
        while (waiting.Count > 0)
        {
            var frame = packer.Pack(waiting, RandomRecords.Noon, 128, default);
            var records = listener.Hear(frame, default);
            Assert.AreEqual(new PackedTime(RandomRecords.Noon), records[0]);
            Assert.IsLessThanOrEqualTo(records.Count > 2 ? 128 : 256, frame.Length + BroadcastFrame.RepairExcess);
            heard.AddRange(records.OfType<PackedSpot>());
        }

        CollectionAssert.AreEqual(spots, heard);
    }

    [TestMethod]
    public void ACommentTooLongForAnyFrameIsCutBetweenCharacters()
    {
        var spot = source.Ordinary() with { Comment = source.Unicode(300) };
        var heard = (PackedSpot)listener.Hear(packer.Pack([spot], null, 128, default), default).Single();
        Assert.StartsWith(heard.Comment, spot.Comment, StringComparison.Ordinal);
        Assert.IsGreaterThan(40, heard.Comment.Length);
        Assert.AreEqual(spot, heard with { Comment = spot.Comment });
        Assert.IsLessThanOrEqualTo(256, packer.Repair(default)!.Length);
    }

    [TestMethod]
    public void AnyFramesThatAreMissedAreRebuiltFromAsManyRepairs()
    {
        // Enough rounds for the numbers and the rows to come round.
        for (var round = 0; round < 45; round++)
        {
            var now = TimeSpan.FromSeconds(30 * round);
            var spots = Enumerable.Range(0, 8).Select(_ => source.Ordinary()).ToList();
            List<byte[]> frames = [.. spots.Select(spot => packer.Pack([spot], RandomRecords.Noon, 128, now))];
            frames.AddRange(Enumerable.Range(0, 4).Select(_ => packer.Repair(now)!));
            var (kept, heardBefore) = (frames.OrderBy(_ => source.Random.Next()).Take(8).ToHashSet(), listener.Heard);
            var records = frames.Where(kept.Contains).SelectMany(frame => listener.Hear(frame, now)).ToList();
            CollectionAssert.AreEquivalent(spots, records.OfType<PackedSpot>().ToList());
            Assert.AreEqual(listener.Heard - heardBefore, records.OfType<PackedTime>().Count());
        }

        Assert.AreEqual((45 * 8, 0), (listener.Heard + listener.Rebuilt, listener.Missed));
    }

    [TestMethod]
    public void ALoneSpotGoesAtOnceAndIsRepairedTwice()
    {
        Assert.IsNull(packer.RepairAt);
        var spot = source.Ordinary();
        Assert.AreEqual(spot, listener.Hear(packer.Pack([spot], null, 128, default), default).Single());
        foreach (var seconds in new[] { 8, 16 })
        {
            var at = TimeSpan.FromSeconds(seconds);
            Assert.AreEqual(at, packer.RepairAt);
            var repair = packer.Repair(at)!;
            Assert.IsEmpty(listener.Hear(repair, at));
            Assert.AreEqual(spot, new BroadcastUnpacker().Hear(repair, at).Single());
        }

        Assert.IsNull(packer.RepairAt);
    }

    [TestMethod]
    public void NothingIsOwedForFramesThatHaveGoneStale()
    {
        Enumerable.Range(0, 7).ToList().ForEach(_ => packer.Pack([source.Ordinary()], null, 128, default));
        Assert.IsNull(packer.Repair(TimeSpan.FromMinutes(1)));
        Assert.IsNull(packer.RepairAt);
    }

    [TestMethod]
    public void AGapIsCountedAndTheNextFrameIsReadAtOnce()
    {
        var spots = Enumerable.Range(0, 40).Select(_ => source.Ordinary()).ToList();
        var frames = spots.ConvertAll(spot => packer.Pack([spot], null, 128, default));
        listener.Hear(frames[3], default);
        Assert.AreEqual(spots[39], listener.Hear(frames[39], TimeSpan.FromSeconds(70)).Single());
        Assert.AreEqual((2, 35), (listener.Heard, listener.Missed));
    }

    [TestMethod]
    public void ASenderThatStartsAgainIsFollowed()
    {
        listener.Hear(packer.Pack([source.Ordinary()], null, 128, default), default);
        listener.Hear(packer.Pack([source.Ordinary()], null, 128, default), default);
        var (again, first, second) = (new BroadcastPacker(), source.Ordinary(), source.Ordinary());
        Assert.AreEqual(first, listener.Hear(again.Pack([first], null, 128, default), default).Single());
        again.Pack([second], null, 128, default);
        Assert.AreEqual(second, listener.Hear(again.Repair(default), default).Single());
    }

    [TestMethod]
    public void CutRepeatedForgedAndRandomFramesGiveNoWrongSpotAndFillNoMemory()
    {
        List<PackedSpot> sent = [], heard = [];
        for (var n = 0; n < 600; n++)
        {
            sent.Add(source.Ordinary() with { Comment = $"{n}" });
            byte[][] frames = [packer.Pack([sent[^1]], null, 128, default), packer.Repair(default)!];
            var real = frames[n % 2];
            byte[][] hostile =
            [
                real[..source.Random.Next(real.Length)], [.. real[..^1], (byte)~real[^1]], source.Bytes(n % 300),
                [BroadcastFrame.DataMark, .. source.Bytes(30)], Crc32C.Seal([0xFA, .. real[1..^4]]),
                Crc32C.Seal([BroadcastFrame.RepairMark, (byte)n, (byte)(n % 40), .. source.Bytes(source.Random.Next(270))]),
            ];
            foreach (var frame in frames.Concat(frames).Where(_ => source.Random.Next(3) > 0).Concat(hostile))
            {
                heard.AddRange(listener.Hear(frame, default).Cast<PackedSpot>());
            }
        }

        CollectionAssert.IsSubsetOf(heard, sent);
        Assert.IsGreaterThan(500, heard.Count);
        Assert.AreEqual(600, listener.Unreadable);
        Assert.IsLessThanOrEqualTo(129 + 32, Retained.By<byte[]>(listener).Count);
    }
}
