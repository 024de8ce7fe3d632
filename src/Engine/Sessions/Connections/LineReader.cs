using System.Runtime.InteropServices;

namespace DxNode.Engine.Connections;

/// <summary>Cuts a byte stream into lines that end in CR, LF, CR LF, LF CR or CR NUL, however the bytes are split.</summary>
internal sealed class LineReader
{
    private const byte Backspace = 8;

    private readonly List<byte> line = [];
    private byte pairedEnding;
    private bool discarding;

    /// <summary>What has come since the last line end.</summary>
    public ReadOnlySpan<byte> Unfinished => CollectionsMarshal.AsSpan(line);

    public void DropUnfinished() => line.Clear();

    /// <summary>Adds each finished line to the queue, and a null for each line that passes the limit.</summary>
    public void Read(ReadOnlySpan<byte> bytes, int limit, Queue<byte[]?> lines)
    {
        foreach (var next in bytes)
        {
            var skip = next == 0 || next == pairedEnding;
            pairedEnding = 0;
            if (skip)
            {
                continue;
            }

            if (next is (byte)'\r' or (byte)'\n')
            {
                pairedEnding = next == '\r' ? (byte)'\n' : (byte)'\r';
                EndLine(lines);
            }
            else if (discarding || (next == Backspace && line.Count == 0))
            {
                // xdx keeps its link alive with lone backspaces, which would otherwise pile up to the limit.
            }
            else if (line.Count < limit)
            {
                line.Add(next);
            }
            else
            {
                discarding = true;
                lines.Enqueue(null);
            }
        }
    }

    private void EndLine(Queue<byte[]?> lines)
    {
        if (!discarding)
        {
            lines.Enqueue([.. line]);
        }

        discarding = false;
        line.Clear();
        line.Capacity = Math.Min(line.Capacity, 256);
    }
}
