namespace DxNode.Kiss.Codec;

/// <summary>The special bytes and the checksums that encoder and decoder share.</summary>
internal static class Wire
{
    public const byte FrameEnd = 0xC0;
    public const byte Escape = 0xDB;
    public const byte EscapedFrameEnd = 0xDC;
    public const byte EscapedEscape = 0xDD;
    public const byte SmackFlag = 0x80;

    public static byte Xor(ReadOnlySpan<byte> bytes)
    {
        byte sum = 0;
        foreach (var value in bytes)
        {
            sum ^= value;
        }

        return sum;
    }

    public static byte TncXSum(ReadOnlySpan<byte> bytes) => Xor(bytes) is not FrameEnd and var sum ? sum : (byte)(FrameEnd + 1);

    /// <summary>CRC-16/ARC. Over a frame with its CRC, low byte first, the result is 0.</summary>
    public static int SmackCrc(ReadOnlySpan<byte> bytes)
    {
        var crc = 0;
        foreach (var value in bytes)
        {
            crc ^= value;
            for (var bit = 0; bit < 8; bit++)
            {
                crc = (crc >> 1) ^ ((crc & 1) * 0xA001);
            }
        }

        return crc;
    }
}
