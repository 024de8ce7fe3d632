using System.Buffers.Binary;
using DxNode.Engine.Storage;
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

    private readonly SafeFileHandle? file;
    private readonly byte[] header;

    public PageFile(string path)
    {
        file = File.Exists(path) ? Open(path) : null;
        var first = Read(file, 0, HeaderBytes);
        var stated = IsHeader(first) ? BinaryPrimitives.ReadUInt16BigEndian(first.AsSpan(16)) : 0;
        PageBytes = stated >= 512 && int.IsPow2(stated) ? stated : UsualPageBytes;
        (Count, var rest) = Math.DivRem(file is null ? 0 : RandomAccess.GetLength(file), PageBytes);
        (Count, IsCut) = (Count + Math.Sign(rest), rest > 0);
        if (File.Exists(path + "-wal"))
        {
            Log = new WriteAheadLog(Open(path + "-wal"), PageBytes, Count);
            Count = Log.PageCount;
        }

        header = Page(1);
    }

    public int PageBytes { get; }

    public long Count { get; }

    /// <summary>It ends inside a page. SQLite would read the rest as zeros, and may not notice.</summary>
    public bool IsCut { get; }

    public WriteAheadLog? Log { get; }

    /// <summary>Null if its header is gone.</summary>
    public StatedFormat? Format => IsHeader(header) ? new StatedFormat(Word(header, 60), Word(header, 68)) : null;

    /// <summary>What is wrong with the header (1.3) that SQLite would obey and not report, or null.</summary>
    public string? HeaderDamage => Format is not { } format ? "it has no header"
        : format.IsDamaged || header[18..24] is not ([1, 1, 0, 64, 32, 32] or [2, 2, 0, 64, 32, 32])
            || (format.Number > 0 && (Word(header, 44), Word(header, 56)) != (4, 1)) ? "its header is wrong"
        : null;

    public static bool IsHeader(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= HeaderBytes && bytes.StartsWith("SQLite format 3\0"u8);

    public static uint Word(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt32BigEndian(bytes[at..]);

    /// <returns>As much of the page as can be read, which may be nothing.</returns>
    public byte[] Page(long number) => number < 1 || number > Count ? []
        : Log?.Page(number) ?? Read(file, (number - 1) * PageBytes, PageBytes);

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
        file?.Dispose();
        Log?.Dispose();
    }

    public static byte[] Read(SafeFileHandle? from, long at, int count)
    {
        try
        {
            var bytes = new byte[count];
            var read = from is null ? 0 : RandomAccess.Read(from, bytes, at);
            return read == count ? bytes : bytes[..read];
        }
        catch (IOException)
        {
            // A worn card fails by the sector.
            return [];
        }
    }

    private static SafeFileHandle Open(string path) => File.OpenHandle(path, share: FileShare.ReadWrite);
}
