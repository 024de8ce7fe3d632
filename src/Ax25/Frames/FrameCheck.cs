namespace DxNode.Ax25.Frames;

/// <summary>The frame check sequence, CRC-16/X-25. A TNC adds it itself; AXUDP leaves it to us.</summary>
public static class FrameCheck
{
    public static byte[] Append(ReadOnlySpan<byte> frame)
    {
        var crc = Compute(frame);
        return [.. frame, (byte)crc, (byte)(crc >> 8)];
    }

    /// <summary>Whether the last two bytes are the check sequence of the rest.</summary>
    public static bool IsSound(ReadOnlySpan<byte> bytes) =>
        bytes.Length > 2 && Compute(bytes[..^2]) == (bytes[^2] | bytes[^1] << 8);

    private static int Compute(ReadOnlySpan<byte> bytes)
    {
        var crc = 0xFFFF;
        foreach (var value in bytes)
        {
            for (var bit = 0; bit < 8; bit++)
            {
                crc = ((crc ^ (value >> bit)) & 1) == 0 ? crc >> 1 : (crc >> 1) ^ 0x8408;
            }
        }

        return crc ^ 0xFFFF;
    }
}
