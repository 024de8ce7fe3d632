using System.Runtime.InteropServices;

namespace DxNode.Engine.Connections;

/// <summary>
/// Cuts a byte stream into lines that end in CR, LF, CR LF, LF CR or CR NUL, however the bytes are split. Lines wait as one run
/// of bytes, since a short one takes twenty times its length as an array.
/// </summary>
internal sealed class LineReader
{
    private const byte Backspace = 8;
    private const int UsualBytes = 256;

    // In the run, each line has one of these after it. One that passed the limit has no text.
    private const byte Whole = (byte)'\n';
    private const byte Overlong = (byte)'\r';

    private readonly List<byte> run = [];
    private int first;
    private int unfinished;
    private byte pairedEnding;
    private bool discarding;

    /// <summary>The finished lines that wait.</summary>
    public int Count { get; private set; }

    public int WaitingBytes => unfinished - first;

    /// <summary>What has come since the last line end.</summary>
    public ReadOnlySpan<byte> Unfinished => CollectionsMarshal.AsSpan(run)[unfinished..];

    /// <summary>Null stands for a line that passed the limit.</summary>
    public IEnumerable<byte[]?> Waiting
    {
        get
        {
            for (var at = first; at < unfinished;)
            {
                yield return LineAt(ref at);
            }
        }
    }

    public void DropUnfinished() => CollectionsMarshal.SetCount(run, unfinished);

    public void Clear()
    {
        DropUnfinished();
        (first, Count) = (unfinished, 0);
        Compact();
    }

    /// <param name="line">Null for one that passed the limit.</param>
    public bool TryTake(out byte[]? line)
    {
        line = null;
        if (Count == 0)
        {
            return false;
        }

        (line, Count) = (LineAt(ref first), Count - 1);
        Compact();
        return true;
    }

    public void Read(ReadOnlySpan<byte> bytes, int limit)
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
                if (!discarding)
                {
                    EndLine(Whole);
                }

                discarding = false;
            }
            else if (discarding || (next == Backspace && run.Count == unfinished))
            {
                // xdx keeps its link alive with lone backspaces, which would otherwise pile up to the limit.
            }
            else if (run.Count - unfinished < limit)
            {
                run.Add(next);
            }
            else
            {
                discarding = true;
                DropUnfinished();
                EndLine(Overlong);
            }
        }
    }

    private void EndLine(byte mark)
    {
        run.Add(mark);
        (unfinished, Count) = (run.Count, Count + 1);
    }

    private byte[]? LineAt(ref int at)
    {
        var rest = CollectionsMarshal.AsSpan(run)[at..];
        var length = rest.IndexOfAny(Whole, Overlong);
        at += length + 1;
        return rest[length] == Whole ? rest[..length].ToArray() : null;
    }

    // Only once half of it has been taken, so that a byte is seldom moved.
    private void Compact()
    {
        if (first >= run.Count - first)
        {
            run.RemoveRange(0, first);
            (first, unfinished) = (0, unfinished - first);
            if (Count == 0 && run.Capacity > UsualBytes)
            {
                run.Capacity = run.Count;
            }
        }
    }
}
