namespace DxNode.Ax25.Link;

/// <summary>Joins PID 08 segments (AX.25 2.2, section 6.6). Direwolf sends them at modulo 128 whatever XID agreed.</summary>
internal sealed class Reassembler
{
    /// <summary>The longest whole, in bytes: 128 segments, the most that can be counted, at the N1 that we offer.</summary>
    public const int MaxLength = 128 * LinkOptions.MaxPaclen;

    private const int FirstFlag = 0x80;

    private List<byte>? parts;
    private int toCome;

    /// <summary>
    /// Takes a segment and returns the whole if it is complete. A series that is broken or too long is dropped.
    /// </summary>
    public (byte Pid, byte[] Data)? Add(ReadOnlySpan<byte> segment)
    {
        if (segment is [>= FirstFlag, _, ..])
        {
            parts = [];
        }
        else if (parts is null || segment.IsEmpty || segment[0] != toCome - 1 || parts.Count + segment.Length > MaxLength)
        {
            parts = null;
            return null;
        }

        toCome = segment[0] & ~FirstFlag;
        parts.AddRange(segment[1..]);
        if (toCome > 0)
        {
            return null;
        }

        var whole = parts;
        parts = null;
        return (whole[0], [.. whole[1..]]);
    }
}
