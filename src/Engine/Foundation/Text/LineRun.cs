using System.Collections;
using System.Text;

namespace DxNode.Engine.Text;

/// <summary>
/// Lines kept as runs of UTF-8, since a short line takes thirty times its length as a string. Lines are added at the end and
/// taken from the front. Stored bytes never change, so one list takes over another's without a copy.
/// </summary>
internal sealed class LineRun : IReadOnlyList<string>
{
    // UTF-8 never has it.
    private const byte EndOfLine = 0xFF;

    // Far under the size of a large object, which only a full collection would free.
    private const int LargestBlock = 16 * 1024;
    private const int SmallestBlock = 128;

    private readonly List<ArraySegment<byte>> blocks = [];

    // The array behind the last block, if this list made it and so may go on filling it.
    private byte[]? open;

    public int Count { get; private set; }

    /// <summary>With one for the end of each line.</summary>
    public int Bytes { get; private set; }

    /// <summary>It reads all the lines before that one.</summary>
    public string this[int index] => this.Skip(index).First();

    /// <summary>The lines of a text in UTF-8, each of which ends in LF.</summary>
    public static LineRun Split(ReadOnlySpan<byte> text)
    {
        var lines = new LineRun();
        for (; text.IndexOf((byte)'\n') is >= 0 and var length; text = text[(length + 1)..])
        {
            text[..length].Replace(lines.Extend(length), EndOfLine, (byte)'?');
        }

        return lines;
    }

    /// <summary>The same object if it is one already.</summary>
    public static LineRun Of(IEnumerable<string> lines) => lines as LineRun ?? [.. lines];

    /// <summary>The opposite of <see cref="Split"/>.</summary>
    public string Join() => string.Create(this.Sum(line => line.Length + 1), this, static (text, lines) =>
    {
        foreach (var line in lines)
        {
            line.CopyTo(text);
            text[line.Length] = '\n';
            text = text[(line.Length + 1)..];
        }
    });

    public void Add(string line) => Encoding.UTF8.GetBytes(line, Extend(Columns.Width(line)));

    public void AddRange(IEnumerable<string> lines)
    {
        if (lines is LineRun other)
        {
            blocks.AddRange(other.blocks);
            (open, Count, Bytes) = (null, Count + other.Count, Bytes + other.Bytes);
            return;
        }

        foreach (var line in lines)
        {
            Add(line);
        }
    }

    /// <summary>Removes the first line.</summary>
    public byte[] TakeLine()
    {
        var length = blocks[0].AsSpan().IndexOf(EndOfLine);
        return Remove(length + 1, lines: 1)[..length].ToArray();
    }

    /// <summary>Removes so many lines from the front, or fewer once those have so many bytes with CR LF.</summary>
    public LineRun TakeLines(int mostLines, int enoughBytes)
    {
        var taken = new LineRun();
        bool WantsMore(int length, int lines) =>
            taken.Count + lines < mostLines && taken.Bytes + taken.Count + length + lines < enoughBytes;

        while (Count > 0 && WantsMore(0, 0))
        {
            var (length, lines) = (0, 0);
            for (; length < blocks[0].Count && WantsMore(length, lines); lines++)
            {
                length += blocks[0].AsSpan(length).IndexOf(EndOfLine) + 1;
            }

            taken.blocks.Add(Remove(length, lines));
            (taken.Count, taken.Bytes) = (taken.Count + lines, taken.Bytes + length);
        }

        return taken;
    }

    public IEnumerator<string> GetEnumerator()
    {
        foreach (var block in blocks)
        {
            for (var at = 0; at < block.Count;)
            {
                var length = block.AsSpan(at).IndexOf(EndOfLine);
                yield return Encoding.UTF8.GetString(block.AsSpan(at, length));
                at += length + 1;
            }
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <returns>The place for a new last line.</returns>
    private Span<byte> Extend(int length)
    {
        if (open is null || blocks[^1].Offset + blocks[^1].Count + length >= open.Length)
        {
            open = new byte[Math.Max(length + 1, Math.Clamp(Bytes, SmallestBlock, LargestBlock))];
            blocks.Add(new(open, 0, 0));
        }

        var (last, end) = (blocks[^1], blocks[^1].Offset + blocks[^1].Count);
        (blocks[^1], Count, Bytes) = (new(open, last.Offset, last.Count + length + 1), Count + 1, Bytes + length + 1);
        open[end + length] = EndOfLine;
        return open.AsSpan(end, length);
    }

    private ArraySegment<byte> Remove(int bytes, int lines)
    {
        var first = blocks[0];
        (blocks[0], Count, Bytes) = (first[bytes..], Count - lines, Bytes - bytes);
        if (bytes == first.Count)
        {
            blocks.RemoveAt(0);
            open = blocks.Count > 0 ? open : null;
        }

        return first[..bytes];
    }
}
