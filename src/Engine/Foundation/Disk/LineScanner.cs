using System.Text;
using DxNode.Engine.Text;

namespace DxNode.Engine.Disk;

/// <summary>
/// Reads a file that is too large for <see cref="TextFile"/>, a line at a time and without making strings. Lines are bytes for
/// <see cref="UserText.Decode"/>, whatever the file's encoding and line ends.
/// </summary>
internal sealed class LineScanner : IDisposable
{
    private const int LongestLine = 16 * 1024;

    private readonly string name;
    private readonly Stream stream;
    private readonly byte[] buffer = new byte[LongestLine];
    private int start;
    private int end;
    private bool isAfterReturn;

    /// <param name="source">Is disposed of with the scanner.</param>
    /// <param name="encoding">What <see cref="WideEncoding"/> made of the first bytes.</param>
    public LineScanner(string name, Stream source, Encoding? encoding) =>
        (this.name, stream) =
            (name, encoding is null ? source : Encoding.CreateTranscodingStream(source, encoding, Encoding.UTF8));

    /// <summary>The number of the line last read, from 1.</summary>
    public int Number { get; private set; }

    /// <summary>The bytes that have been passed, which in a file that is not UTF-16 is the place of the next line.</summary>
    public long Offset { get; private set; }

    /// <summary>UTF-16 shows by its mark, or by the zero half of its first character. Null for any other file.</summary>
    public static Encoding? WideEncoding(Stream source) => (source.ReadByte(), source.ReadByte()) switch
    {
        (0xFF, 0xFE) or (not 0, 0) => Encoding.Unicode,
        (0xFE, 0xFF) or (0, not 0) => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>The next line that is not blank, trimmed. It is valid until the next call.</summary>
    /// <exception cref="RefusalException">The file is not text.</exception>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        while (true)
        {
            var length = buffer.AsSpan(start..end).IndexOfAny("\r\n"u8);
            if (length < 0 && Refill())
            {
                continue;
            }

            line = buffer.AsSpan(start, length < 0 ? end - start : length);
            if (start == end)
            {
                return false;
            }

            Number += isAfterReturn && buffer[start] == '\n' ? 0 : 1;
            isAfterReturn = length >= 0 && buffer[start + length] == '\r';
            var taken = Math.Min(line.Length + 1, end - start);
            (start, Offset) = (start + taken, Offset + taken);
            line = (line.StartsWith(Encoding.UTF8.Preamble) ? line[3..] : line).Trim(" \t\u001A"u8);
            if (line.Length > 0)
            {
                return true;
            }
        }
    }

    public void Dispose() => stream.Dispose();

    private bool Refill()
    {
        buffer.AsSpan(start..end).CopyTo(buffer);
        (start, end) = (0, end - start);
        var count = end < buffer.Length
            ? stream.Read(buffer.AsSpan(end))
            : throw new RefusalException($"{name}:{Number + 1}: this line is over the limit of {LongestLine} bytes");
        end += count;
        return count > 0;
    }
}
