using System.Buffers.Binary;
using System.Numerics;

namespace DxNode.Engine.Packing;

/// <summary>The check of RFC 3720. AX.25's own 16 bits pass one damaged frame in 65,536, and KISS has none.</summary>
internal static class Crc32C
{
    public const int Length = 4;

    /// <param name="before">The check of the bytes that came before these.</param>
    public static uint Of(ReadOnlySpan<byte> bytes, uint before = 0)
    {
        var crc = ~before;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (var value in bytes)
        {
            crc = BitOperations.Crc32C(crc, value);
        }

        return ~crc;
    }

    /// <summary>The bytes, and after them their check.</summary>
    public static byte[] Seal(ReadOnlySpan<byte> bytes, uint before = 0)
    {
        byte[] whole = [.. bytes, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32LittleEndian(whole.AsSpan(bytes.Length), Of(bytes, before));
        return whole;
    }

    public static bool IsSealed(ReadOnlySpan<byte> whole, uint before = 0) =>
        whole.Length > Length && BinaryPrimitives.ReadUInt32LittleEndian(whole[^Length..]) == Of(whole[..^Length], before);
}
