using System.Runtime.InteropServices;

namespace DxNode.Engine.Packing;

/// <summary>
/// Unpacks one direction of a link, however its bytes are cut up. A batch is read only when all of it has passed its checks.
/// Damage shows within 260 bytes, and nothing can be read after it: the link must start again.
/// </summary>
internal sealed class LinkUnpacker
{
    private const int LongestBody = 256 * 1024;

    private readonly RecordModel model = new(isLink: true);
    private readonly List<byte> piece = [];
    private List<byte> body = [];
    private uint check = LinkPacker.FirstCheck;

    public bool IsDamaged { get; private set; }

    /// <summary>The records of every batch that these bytes complete, up to any damage.</summary>
    public List<PackedRecord> Feed(ReadOnlySpan<byte> bytes)
    {
        List<PackedRecord> records = [];
        for (var at = 0; at < bytes.Length && !IsDamaged; at++)
        {
            piece.Add(bytes[at]);
            if (piece.Count == 1 + piece[0] + Crc32C.Length)
            {
                IsDamaged = !TakePiece(CollectionsMarshal.AsSpan(piece), records);
                piece.Clear();
            }
        }

        return records;
    }

    private bool TakePiece(ReadOnlySpan<byte> whole, List<PackedRecord> records)
    {
        if (!Crc32C.IsSealed(whole, check) || body.Count + whole[0] > LongestBody)
        {
            return false;
        }

        check = Crc32C.Of(whole[..^Crc32C.Length], check);
        body.AddRange(whole[1..^Crc32C.Length]);
        if (whole[0] == LinkPacker.FullPiece)
        {
            return true;
        }

        var batch = model.Read(body.ToArray());
        body = [];
        records.AddRange(batch ?? []);
        return batch is not null;
    }
}
