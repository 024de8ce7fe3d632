using System.Buffers.Binary;

namespace DxNode.Ax25.Monitoring;

/// <summary>The classic pcap format, with the link type that puts a KISS type byte before each AX.25 frame.</summary>
public static class Pcap
{
    private const int LinkTypeAx25Kiss = 202;

    /// <summary>Little-endian, version 2.4, times in microseconds, frames of up to 65,535 bytes.</summary>
    public static ReadOnlySpan<byte> FileHeader =>
        [0xD4, 0xC3, 0xB2, 0xA1, 2, 0, 4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF, 0, 0, LinkTypeAx25Kiss, 0, 0, 0];

    /// <param name="port">Shown by Wireshark as the KISS port, from 0 to 15.</param>
    public static byte[] Record(DateTimeOffset time, int port, ReadOnlySpan<byte> frame)
    {
        var record = new byte[17 + frame.Length];
        BinaryPrimitives.WriteUInt32LittleEndian(record, (uint)time.ToUnixTimeSeconds());
        BinaryPrimitives.WriteInt32LittleEndian(record.AsSpan(4), time.Millisecond * 1000 + time.Microsecond);
        BinaryPrimitives.WriteInt32LittleEndian(record.AsSpan(8), 1 + frame.Length);
        BinaryPrimitives.WriteInt32LittleEndian(record.AsSpan(12), 1 + frame.Length);
        record[16] = (byte)(port << 4);
        frame.CopyTo(record.AsSpan(17));
        return record;
    }
}
