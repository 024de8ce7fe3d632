using System.Buffers.Binary;
using DxNode.Engine.Text;
using Microsoft.Win32.SafeHandles;

namespace DxNode.Engine.Import.Formats;

/// <summary>
/// Reads the records of a Berkeley DB B-tree, which is what Perl's DB_File writes. The layout is that of the library's
/// db_page.h: leaves that are chained in key order, and chains of overflow pages for long values.
/// </summary>
internal sealed class BerkeleyBTree : IDisposable
{
    private const int Magic = 0x053162;
    private const int HeaderSize = 26;
    private const int LongestValue = 1 << 20;
    private const byte Branch = 3;
    private const byte Leaf = 5;
    private const byte Overflow = 7;

    private readonly string path;
    private readonly SafeFileHandle file;
    private readonly HashSet<int> visited = [];
    private int pageSize = 512;

    public BerkeleyBTree(string path) => (this.path, file) = (path, File.OpenHandle(path, share: FileShare.ReadWrite));

    public void Dispose() => file.Dispose();

    /// <exception cref="RefusalException">The file is of another kind, or is damaged from some page on.</exception>
    public IEnumerable<(byte[] Key, byte[] Value)> Records()
    {
        var meta = ReadPage(0);
        pageSize = Int32(meta, 20);

        // Encryption or checksums would move every field.
        if (Int32(meta, 12) != Magic || pageSize is < 512 or > 65536 || meta[24] != 0 || (meta[26] & 1) != 0)
        {
            throw new RefusalException($"{path} is not a plain little-endian Berkeley DB B-tree");
        }

        var page = ReadPage(Int32(meta, 88));
        while (page[25] == Branch)
        {
            page = ReadPage(Int32(page, UInt16(page, HeaderSize) + 4));
        }

        for (; page is not null; page = Following(page))
        {
            for (var item = 0; item + 1 < (page[25] == Leaf ? UInt16(page, 20) : throw Damaged()); item += 2)
            {
                if (ReadItem(page, item) is { } key && ReadItem(page, item + 1) is { } value)
                {
                    yield return (key, value);
                }
            }
        }
    }

    /// <returns>Null if it is deleted.</returns>
    private byte[]? ReadItem(byte[] page, int index)
    {
        var at = UInt16(page, HeaderSize + (2 * index));
        switch (Slice(page, at + 2, 1)[0])
        {
            case 1:
                return Slice(page, at + 3, UInt16(page, at)).ToArray();
            case 3:
                var value = new List<byte>();
                for (var part = ReadPage(Int32(page, at + 4)); part is not null; part = Following(part))
                {
                    value.AddRange(part[25] == Overflow && value.Count < LongestValue
                        ? Slice(part, HeaderSize, UInt16(part, 22))
                        : throw Damaged());
                }

                return value.Count == Int32(page, at + 8) ? [.. value] : throw Damaged();
            case >= 0x80:
                return null;
            default:
                throw Damaged();
        }
    }

    private byte[]? Following(byte[] page) => Int32(page, 16) is not 0 and var next ? ReadPage(next) : null;

    private byte[] ReadPage(int number)
    {
        var page = new byte[pageSize];
        return number >= 0 && visited.Add(number) && RandomAccess.Read(file, page, (long)number * pageSize) == pageSize
            ? page
            : throw Damaged();
    }

    private ReadOnlySpan<byte> Slice(byte[] page, int at, int length) =>
        at + length <= page.Length ? page.AsSpan(at, length) : throw Damaged();

    private int UInt16(byte[] page, int at) => BinaryPrimitives.ReadUInt16LittleEndian(Slice(page, at, 2));

    private int Int32(byte[] page, int at) => BinaryPrimitives.ReadInt32LittleEndian(Slice(page, at, 4));

    private RefusalException Damaged() => new($"{path} is damaged or cut short");
}
