namespace DxNode.Engine.Packing;

/// <summary>
/// Reads one station's packed broadcast, and rebuilds the frames that were missed. It holds at most a minute of frames, 129 data
/// frames and 32 repair frames. Times are on a monotonic clock.
/// </summary>
internal sealed class BroadcastUnpacker
{
    // Numbers come round after 256 frames, so those further than this from the latest are dropped.
    private const int Reach = 2 * BroadcastFrame.MostCovered;
    private static readonly TimeSpan KeptFor = TimeSpan.FromSeconds(60);

    private readonly Dictionary<byte, Kept> data = [];
    private readonly List<Kept> repairs = [];
    private byte? latest;
    private long sent;

    /// <summary>Data frames that were heard whole.</summary>
    public long Heard { get; private set; }

    public long Rebuilt { get; private set; }

    /// <summary>Data frames that the numbers show were sent, and that were neither heard nor rebuilt.</summary>
    public long Missed => Math.Max(0, sent - Heard - Rebuilt);

    /// <summary>Whole frames of a later version of the format.</summary>
    public long Unreadable { get; private set; }

    /// <summary>The spots of this frame and of any that it lets us rebuild, and the time if this frame has it.</summary>
    /// <param name="frame">Any bytes: those that are no packed frame give nothing.</param>
    public List<PackedRecord> Hear(ReadOnlySpan<byte> frame, TimeSpan now)
    {
        if (!BroadcastFrame.IsPacked(frame))
        {
            return [];
        }

        Forget(kept => now - kept.At > KeptFor);
        var heard = new Kept(frame.ToArray(), now);
        switch (frame)
        {
            case [> BroadcastFrame.RepairMark, ..]:
                Unreadable++;
                return [];
            case { Length: > BroadcastFrame.Longest }:
                return [];
            case [BroadcastFrame.DataMark, _, _, _, _, _, _, ..]:
                return HearData(heard);
            case [BroadcastFrame.RepairMark, _, > 0 and <= BroadcastFrame.MostCovered, _, _, _, _, _, _, ..]:
                return HearRepair(heard);
            default:
                return [];
        }
    }

    private static List<PackedRecord>? Read(byte[] frame) =>
        new RecordModel(isLink: false).Read(frame.AsMemory(BroadcastFrame.DataHeader..^Crc32C.Length));

    private static IEnumerable<byte> CoveredBy(Kept repair) =>
        Enumerable.Range(0, repair.Frame[2]).Select(back => (byte)(repair.Number - back));

    private List<PackedRecord> HearData(Kept heard)
    {
        var before = data.GetValueOrDefault(heard.Number);
        if (heard.IsCopyOf(before) || Read(heard.Frame) is not { } records)
        {
            return [];
        }

        if (before is not null)
        {
            // The sender has started again.
            Forget(_ => true);
            latest = null;
        }

        Follow(heard.Number);
        data[heard.Number] = heard;
        Heard++;
        return [.. Rebuild(heard.At), .. records];
    }

    private List<PackedRecord> HearRepair(Kept heard)
    {
        if (repairs.Exists(heard.IsCopyOf))
        {
            return [];
        }

        Follow(heard.Number);
        repairs.Add(heard);
        repairs.RemoveRange(0, Math.Max(0, repairs.Count - BroadcastFrame.MostCovered));
        return Rebuild(heard.At);
    }

    private void Follow(byte number)
    {
        // A little way back is a digipeater's copy. A long way on is a restart as likely as a gap, and is not counted.
        var step = (sbyte)(number - latest ?? 1);
        if (step is > 0 or < -BroadcastFrame.MostCovered || data.Count + repairs.Count == 0)
        {
            (sent, latest) = (sent + (step is >= 0 and <= Reach ? step : 1), number);
        }

        Forget(kept => Math.Abs((int)(sbyte)(kept.Number - number)) > Reach);
    }

    private void Forget(Predicate<Kept> isStale)
    {
        repairs.RemoveAll(isStale);
        data.Values.Where(kept => isStale(kept)).ToList().ForEach(kept => data.Remove(kept.Number));
    }

    private List<PackedRecord> Rebuild(TimeSpan now)
    {
        repairs.RemoveAll(repair => CoveredBy(repair).All(data.ContainsKey));
        List<byte> missing = [.. repairs.SelectMany(repair => CoveredBy(repair).Reverse()).Distinct().Except(data.Keys)];
        List<PackedRecord> spots = [];
        foreach (var (column, term) in ErasureCode.Solve(repairs.ConvertAll(repair => Row(repair, missing)), missing.Count))
        {
            if (BroadcastFrame.FromTerm(missing[column], term) is not { } frame || Read(frame) is not { } records)
            {
                // One of the sums is false, or covers other frames of the same numbers, and nothing says which.
                repairs.Clear();
                continue;
            }

            data[missing[column]] = new Kept(frame, now);
            Rebuilt++;

            // Its time is no longer the time.
            spots.AddRange(records.OfType<PackedSpot>());
        }

        return spots;
    }

    /// <summary>The factors of the missing frames, and the repair frame's sum less the frames that we have.</summary>
    private byte[] Row(Kept repair, List<byte> missing)
    {
        var row = new byte[missing.Count + BroadcastFrame.Longest];
        var sum = row.AsSpan(missing.Count);
        repair.Frame.AsSpan(BroadcastFrame.RepairHeader..^Crc32C.Length).CopyTo(sum);
        foreach (var number in CoveredBy(repair))
        {
            var factor = ErasureCode.Factor(repair.Frame[3], number);
            if (data.TryGetValue(number, out var kept))
            {
                ErasureCode.Add(sum, BroadcastFrame.Term(kept.Frame), factor);
            }
            else
            {
                row[missing.IndexOf(number)] = factor;
            }
        }

        return row;
    }

    private sealed record Kept(byte[] Frame, TimeSpan At)
    {
        public byte Number => Frame[1];

        public bool IsCopyOf(Kept? other) => other is not null && Frame.AsSpan().SequenceEqual(other.Frame);
    }
}
