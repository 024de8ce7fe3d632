using System.Collections;
using System.Text;

namespace DxNode.Engine.Spots;

/// <summary>
/// A run of sorted values, each with the rows that have it. An entry is the bytes shared with the value before, the rest of
/// the value, and the gaps between its rows; every number is a varint, and the two lists start with their length in bytes.
/// </summary>
internal static class IndexChunk
{
    // SQLite moves what is over about 1,000 bytes of such a row to a page of its own.
    private const int FullBytes = 850;

    public static IEnumerable<(string LastValue, byte[] Bytes)> Write(IEnumerable<KeyValuePair<string, List<int>>> sorted)
    {
        var (chunk, gaps, before, last) = (new List<byte>(), new List<byte>(), Array.Empty<byte>(), "");
        foreach (var (value, rows) in sorted)
        {
            gaps.Clear();
            for (var at = 0; at < rows.Count; at++)
            {
                Put(gaps, rows[at] - (at == 0 ? 0 : rows[at - 1]));
            }

            var bytes = Encoding.UTF8.GetBytes(value);
            if (chunk.Count > 0 && chunk.Count + bytes.Length + gaps.Count > FullBytes)
            {
                yield return (last, [.. chunk]);
                (chunk, before) = ([], []);
            }

            var shared = bytes.AsSpan().CommonPrefixLength(before);
            Put(chunk, shared);
            Put(chunk, bytes.Length - shared);
            chunk.AddRange(bytes.AsSpan(shared));
            Put(chunk, gaps.Count);
            chunk.AddRange(gaps);
            (before, last) = (bytes, value);
        }

        if (chunk.Count > 0)
        {
            yield return (last, [.. chunk]);
        }
    }

    /// <summary>Marks the rows of each value that passes a test.</summary>
    /// <param name="value">Room for the current value, which grows as needed.</param>
    public static void Mark(ReadOnlySpan<byte> chunk, Func<ReadOnlySpan<byte>, bool> passes, BitArray rows, ref byte[] value)
    {
        while (!chunk.IsEmpty)
        {
            var (shared, own) = (Take(ref chunk), Take(ref chunk));
            ArgumentOutOfRangeException.ThrowIfGreaterThan(shared, value.Length);
            ArgumentOutOfRangeException.ThrowIfGreaterThan(own, chunk.Length);
            if (shared + own > value.Length)
            {
                Array.Resize(ref value, shared + own);
            }

            chunk[..own].CopyTo(value.AsSpan(shared));
            chunk = chunk[own..];
            var length = Take(ref chunk);
            var gaps = passes(value.AsSpan(0, shared + own)) ? chunk[..length] : [];
            for (var row = 0; !gaps.IsEmpty;)
            {
                rows[row += Take(ref gaps)] = true;
            }

            chunk = chunk[length..];
        }
    }

    private static void Put(List<byte> bytes, int number)
    {
        for (; number >= 0x80; number >>= 7)
        {
            bytes.Add((byte)(number | 0x80));
        }

        bytes.Add((byte)number);
    }

    private static int Take(ref ReadOnlySpan<byte> bytes)
    {
        var (number, length) = (0, 0);
        do
        {
            number |= (bytes[length] & 0x7F) << (7 * length);
        }
        while (bytes[length++] >= 0x80);

        bytes = bytes[length..];
        return number;
    }
}
