namespace DxNode.Engine.Packing;

/// <summary>
/// The two layouts of a packed broadcast's UI frames. A data frame is its mark, its number, a body and a check. A repair frame
/// is its mark, the number of the last data frame that it covers, how many it covers, its row of factors, their sum and a
/// check.
/// </summary>
internal static class BroadcastFrame
{
    // No UTF-8 text has these bytes. Later versions take the marks above them, and keep the check.
    public const byte DataMark = 0xF8;
    public const byte RepairMark = 0xF9;

    public const int DataHeader = 2;
    public const int RepairHeader = 4;
    public const int Longest = 256;
    public const int MostCovered = 32;

    /// <summary>How much longer a repair frame is than the longest data frame that it covers.</summary>
    public const int RepairExcess = RepairHeader + 1 + Crc32C.Length - DataHeader;

    /// <summary>Whether these are the whole bytes of a packed frame, of any version.</summary>
    public static bool IsPacked(ReadOnlySpan<byte> frame) => frame is [>= DataMark, ..] && Crc32C.IsSealed(frame);

    /// <summary>What a data frame adds to a sum. Its check goes with it, and so proves a frame that has been rebuilt.</summary>
    public static byte[] Term(ReadOnlySpan<byte> frame) => [(byte)(frame.Length - DataHeader), .. frame[DataHeader..]];

    /// <returns>Null if the term is not that of a data frame with this number.</returns>
    public static byte[]? FromTerm(byte number, ReadOnlySpan<byte> term)
    {
        byte[] frame = term[0] > Crc32C.Length && term[0] < term.Length ? [DataMark, number, .. term.Slice(1, term[0])] : [];
        return IsPacked(frame) ? frame : null;
    }
}
