using System.Buffers.Binary;
using Microsoft.Win32.SafeHandles;

namespace DxNode.Engine.Safekeeping;

/// <summary>
/// The pages of a SQLite file as its write-ahead log leaves them, read without SQLite: that gives up at the first fault,
/// and writes to a file merely by closing it. The section numbers are those of sqlite.org/fileformat2.html.
/// </summary>
internal sealed class PageFile : IDisposable
{
    public const int HeaderBytes = 100;

    private const int UsualPageBytes = 4096;
    private const int LogHeaderBytes = 32;
    private const int FrameHeaderBytes = 24;

    private readonly SafeFileHandle file;
    private readonly SafeFileHandle? log;
    private readonly Dictionary<long, long> loggedAt = [];
    private readonly byte[] header;

    public PageFile(string path)
    {
        file = Open(path);
        var first = Read(file, 0, HeaderBytes);
        var stated = IsHeader(first) ? BinaryPrimitives.ReadUInt16BigEndian(first.AsSpan(16)) : 0;
        PageBytes = stated >= 512 && int.IsPow2(stated) ? stated : UsualPageBytes;
        (Count, var rest) = Math.DivRem(RandomAccess.GetLength(file), PageBytes);
        (Count, IsCut) = (Count + Math.Sign(rest), rest > 0);
        if (File.Exists(path + "-wal"))
        {
            log = Open(path + "-wal");
            Count = ReadLog(log) ?? Count;
        }

        header = Page(1);
    }

    public int PageBytes { get; }

    public long Count { get; }

    /// <summary>It ends inside a page. SQLite would read the rest as zeros, and may not notice.</summary>
    public bool IsCut { get; }

    /// <summary>The number of migrations that it has had, or null if its header is gone.</summary>
    public int? Format => IsHeader(header) ? (int)Math.Min(Word(header, 60), int.MaxValue) : null;

    public static bool IsHeader(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= HeaderBytes && bytes.StartsWith("SQLite format 3\0"u8);

    public static uint Word(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt32BigEndian(bytes[at..]);

    /// <returns>As much of the page as can be read, which may be nothing.</returns>
    public byte[] Page(long number) => number < 1 || number > Count ? []
        : loggedAt.TryGetValue(number, out var at) ? Read(log!, at, PageBytes)
        : Read(file, (number - 1) * PageBytes, PageBytes);

    /// <summary>The pages of the free list (1.5), which may still hold rows that were deleted.</summary>
    public HashSet<long> FreePages()
    {
        var free = new HashSet<long>();
        for (long trunk = IsHeader(header) ? Word(header, 32) : 0; Page(trunk) is { Length: >= 8 } page && free.Add(trunk);)
        {
            var leaves = (int)Math.Min(Word(page, 4), (page.Length - 8) / 4);
            free.UnionWith(Enumerable.Range(0, leaves).Select(leaf => (long)Word(page, 8 + (4 * leaf))));
            trunk = Word(page, 0);
        }

        return free;
    }

    public void Dispose()
    {
        file.Dispose();
        log?.Dispose();
    }

    private static SafeFileHandle Open(string path) => File.OpenHandle(path, share: FileShare.ReadWrite);

    private static byte[] Read(SafeFileHandle from, long at, int count)
    {
        try
        {
            var bytes = new byte[count];
            var read = RandomAccess.Read(from, bytes, at);
            return read == count ? bytes : bytes[..read];
        }
        catch (IOException)
        {
            // A worn card fails by the sector.
            return [];
        }
    }

    // 4.2
    private static (uint, uint) Checksum((uint First, uint Second) sum, ReadOnlySpan<byte> bytes, bool isBigEndian)
    {
        for (; bytes.Length > 0; bytes = bytes[8..])
        {
            var (one, two) = (Word(bytes, 0), Word(bytes, 4));
            sum.First += (isBigEndian ? one : BinaryPrimitives.ReverseEndianness(one)) + sum.Second;
            sum.Second += (isBigEndian ? two : BinaryPrimitives.ReverseEndianness(two)) + sum.First;
        }

        return sum;
    }

    /// <summary>Notes where the pages of each whole transaction are (4.1).</summary>
    /// <returns>The number of pages after the last one, or null if there is none.</returns>
    private long? ReadLog(SafeFileHandle from)
    {
        if (Read(from, 0, LogHeaderBytes) is not { Length: LogHeaderBytes } start)
        {
            return null;
        }

        var (isBigEndian, frameBytes) = ((start[3] & 1) == 1, FrameHeaderBytes + PageBytes);
        var (sum, count, pending) = ((Word(start, 24), Word(start, 28)), (long?)null, new List<(long Page, long At)>());
        for (long at = LogHeaderBytes; Read(from, at, frameBytes) is var frame && frame.Length == frameBytes; at += frameBytes)
        {
            sum = Checksum(Checksum(sum, frame.AsSpan(0, 8), isBigEndian), frame.AsSpan(FrameHeaderBytes), isBigEndian);
            if (!frame.AsSpan(8, 8).SequenceEqual(start.AsSpan(16, 8)) || sum != (Word(frame, 16), Word(frame, 20)))
            {
                break;
            }

            pending.Add((Word(frame, 0), at + FrameHeaderBytes));
            if (Word(frame, 4) > 0)
            {
                pending.ForEach(logged => loggedAt[logged.Page] = logged.At);
                pending.Clear();
                count = Word(frame, 4);
            }
        }

        return count;
    }
}
