using DxNode.Engine.Packing;

namespace DxNode.Fuzz.Targets;

/// <summary>A packed link's bytes. Most steps are given a right check, or nothing would get past it.</summary>
internal sealed class PackedLinkTarget : Target
{
    public static PackedSpot Spot { get; } = new(14_025_000, "JA1XYZ", "G4AAA-2", "up 2 é", new DateTime(2026, 12, 21, 3, 12, 0));

    public override IEnumerable<byte[]> Seeds
    {
        get
        {
            var packer = new LinkPacker();
            PackedRecord[] records =
            [
                new PackedTime(Spot.Time), Spot with { Origin = "GB7AAA", Hops = 30 }, new PackedLine([.. "PC51^A^B^1^"u8]),
                Spot with { Hertz = 475_612, Spotter = "JA1XYZ" }, Spot with { Comment = "", Origin = "GB7AAA" },
            ];
            yield return Steps.Write([.. records.Select(record =>
            {
                packer.Add(record);
                return "1" + Convert.ToHexString(packer.Flush()[1..^Crc32C.Length]);
            })]);
        }
    }

    public override void Run(byte[] input)
    {
        var (unpacker, check) = (new LinkUnpacker(), LinkPacker.FirstCheck);
        List<PackedRecord> records = [];
        foreach (var (kind, data) in Steps.Read(input, 8))
        {
            byte[] piece = [(byte)data.Length, .. data];
            records.AddRange(unpacker.Feed(kind == 0 ? data : Crc32C.Seal(piece, check)));
            check = Crc32C.Of(piece, check);
        }

        // Whatever is read is within the format's limits, and can be sent on unchanged.
        var packer = new LinkPacker();
        records.ForEach(packer.Add);
        CollectionAssert.AreEqual(records, new LinkUnpacker().Feed(packer.Flush()));
    }
}

/// <summary>A packed broadcast's frames, with a right check or as they are, and waits between them.</summary>
internal sealed class PackedBroadcastTarget : Target
{
    public override IEnumerable<byte[]> Seeds
    {
        get
        {
            var (packer, spot) = (new BroadcastPacker(), PackedLinkTarget.Spot);
            byte[][] frames =
            [
                packer.Pack([spot, spot with { Dx = "K1ABC" }], spot.Time, 128, default), packer.Pack([spot], null, 128, default),
                packer.Pack([], spot.Time, 128, default), packer.Repair(default)!, packer.Repair(default)!,
            ];
            return Enumerable.Range(0, 3).Select(lost =>
                Steps.Write([.. frames.Skip(lost).Select(frame => "2" + Convert.ToHexString(frame[..^Crc32C.Length])), "1FF"]));
        }
    }

    public override void Run(byte[] input)
    {
        var (unpacker, now) = (new BroadcastUnpacker(), TimeSpan.Zero);
        foreach (var (kind, data) in Steps.Read(input, 8))
        {
            now += TimeSpan.FromSeconds(kind == 1 ? data.FirstOrDefault() : 0);
            var records = unpacker.Hear(kind <= 1 ? data : Crc32C.Seal(data), now);
            Assert.IsTrue(records.TrueForAll(record => record is { Fits: true } and not PackedLine));
        }
    }
}
