namespace DxNode.Engine.Packing;

/// <summary>
/// Packs one direction of a link. Every byte that it gives must reach the <see cref="LinkUnpacker"/>, in order, since each
/// record is coded in the light of all before it. So add a record only once it is sure to be sent.
/// </summary>
internal sealed class LinkPacker
{
    /// <summary>A piece of this length is followed by more of the same batch.</summary>
    public const int FullPiece = 255;

    // Leaves room in the body for the longest line.
    private const int FullBatch = Coder.MostChoices / 4;

    private readonly RecordModel model = new(isLink: true);
    private readonly List<byte> ready = [];
    private RangeWriter? batch;
    private uint check = FirstCheck;

    /// <summary>The version is checked with the first piece, though it is not sent.</summary>
    public static uint FirstCheck => Crc32C.Of([Tables.Version]);

    /// <summary>What <see cref="Flush"/> would give now, to within a few bytes; 0 if nothing has been added.</summary>
    public int Length => ready.Count + (batch is null ? 0 : batch.Length + (batch.Length / FullPiece + 1) * (1 + Crc32C.Length));

    /// <exception cref="ArgumentException">The record does not fit the format. The packer is unharmed.</exception>
    public void Add(PackedRecord record)
    {
        var writer = batch ?? new RangeWriter();
        model.Write(writer, record);
        batch = writer;
        if (batch.Choices > FullBatch)
        {
            EndBatch();
        }
    }

    /// <summary>Ends the batch, which costs about six bytes, and returns what is to be sent.</summary>
    public byte[] Flush()
    {
        EndBatch();
        byte[] bytes = [.. ready];
        ready.Clear();
        return bytes;
    }

    private void EndBatch()
    {
        if (batch is null)
        {
            return;
        }

        var body = model.Finish(batch);
        batch = null;
        for (var at = 0; at <= body.Length; at += FullPiece)
        {
            var length = Math.Min(FullPiece, body.Length - at);
            byte[] piece = [(byte)length, .. body.AsSpan(at, length)];
            ready.AddRange(Crc32C.Seal(piece, check));
            check = Crc32C.Of(piece, check);
        }
    }
}
