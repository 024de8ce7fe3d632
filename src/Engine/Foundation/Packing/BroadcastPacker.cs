namespace DxNode.Engine.Packing;

/// <summary>
/// Makes the frames of a packed broadcast. Each data frame can be read by itself, at once. A repair frame covers the data
/// frames of the last few seconds, however many those are, so there is no block to fill. Times are on a monotonic clock.
/// </summary>
internal sealed class BroadcastPacker
{
    private const int Overhead = BroadcastFrame.DataHeader + Crc32C.Length + BroadcastFrame.RepairExcess;

    // One bit in 10,000 wrong loses one frame of 128 bytes in nine. This is about twice the repair that that needs on average.
    private const int DataPerRepair = 3;

    // When few frames follow it, a frame still gets two repairs, far enough apart that one fade does not take all three.
    private const int LeastRepairs = 2;
    private static readonly TimeSpan RepairInterval = TimeSpan.FromSeconds(8);

    // A spot that is rebuilt later than this is stale, and each frame that a sum covers is one more that a listener may lack.
    private static readonly TimeSpan CoveredFor = TimeSpan.FromSeconds(24);

    private readonly List<Sent> covered = [];
    private byte number;
    private byte row;
    private int sinceRepair;

    /// <summary>So many data frames have gone that a repair frame should go before any more.</summary>
    public bool OwesRepair => sinceRepair >= DataPerRepair;

    /// <summary>When the next repair frame should go, or null if none is owed.</summary>
    public TimeSpan? RepairAt => OwesRepair
        ? TimeSpan.Zero
        : covered.Where(sent => sent.Repairs < LeastRepairs)
            .Min(sent => (TimeSpan?)sent.At + RepairInterval * (sent.Repairs + 1));

    /// <summary>
    /// Makes a data frame of as many spots as fit, at least one if there are any, and removes those from the list.
    /// </summary>
    /// <param name="spots">Oldest first. A comment too long for any frame is cut.</param>
    /// <param name="time">The date and time, if the clock is trusted.</param>
    /// <param name="paclen">The longest frame, repairs included, but for a single spot that needs more.</param>
    public byte[] Pack(List<PackedSpot> spots, DateTime? time, int paclen, TimeSpan now)
    {
        List<PackedRecord> records = time is { } utc ? [new PackedTime(utc)] : [];
        var count = CountFitting(records, spots, paclen);
        records.AddRange(spots.Take(count));
        var body = Body(records);
        while (body.Length > (count > 1 ? Math.Min(paclen, BroadcastFrame.Longest) : BroadcastFrame.Longest) - Overhead)
        {
            if (count > 1)
            {
                records.RemoveAt(records.Count - 1);
                count--;
            }
            else
            {
                records[^1] = Shortened((PackedSpot)records[^1]);
            }

            body = Body(records);
        }

        spots.RemoveRange(0, count);
        var frame = Crc32C.Seal([BroadcastFrame.DataMark, number, .. body]);
        covered.Add(new Sent(number++, BroadcastFrame.Term(frame), now) { Repairs = count == 0 ? LeastRepairs : 0 });
        sinceRepair += Math.Sign(count);
        Forget(now);
        return frame;
    }

    /// <returns>Null if no data frame is recent enough to be worth it.</returns>
    public byte[]? Repair(TimeSpan now)
    {
        Forget(now);
        sinceRepair = covered.Count == 0 ? 0 : Math.Max(0, sinceRepair - DataPerRepair);
        if (covered.Count == 0)
        {
            return null;
        }

        row = (byte)((row + 1) % 128);
        var sum = new byte[covered.Max(sent => sent.Term.Length)];
        foreach (var sent in covered)
        {
            ErasureCode.Add(sum, sent.Term, ErasureCode.Factor(row, sent.Number));
            sent.Repairs++;
        }

        return Crc32C.Seal([BroadcastFrame.RepairMark, covered[^1].Number, (byte)covered.Count, row, .. sum]);
    }

    private static PackedSpot Shortened(PackedSpot spot) =>
        spot with { Comment = string.Concat(spot.Comment.EnumerateRunes().SkipLast(1 + spot.Comment.Length / 16)) };

    private static byte[] Body(List<PackedRecord> records)
    {
        var (model, writer) = (new RecordModel(isLink: false), new RangeWriter());
        records.ForEach(record => model.Write(writer, record));
        return model.Finish(writer);
    }

    private static int CountFitting(List<PackedRecord> first, List<PackedSpot> spots, int paclen)
    {
        var (model, writer) = (new RecordModel(isLink: false), new RangeWriter());
        first.ForEach(record => model.Write(writer, record));
        var count = 0;
        for (; count < spots.Count; count++)
        {
            model.Write(writer, spots[count]);
            if (writer.Length > paclen - Overhead)
            {
                return Math.Max(1, count);
            }
        }

        return count;
    }

    private void Forget(TimeSpan now)
    {
        covered.RemoveAll(sent => now - sent.At > CoveredFor);
        covered.RemoveRange(0, Math.Max(0, covered.Count - BroadcastFrame.MostCovered));
    }

    private sealed record Sent(byte Number, byte[] Term, TimeSpan At)
    {
        public int Repairs { get; set; }
    }
}
