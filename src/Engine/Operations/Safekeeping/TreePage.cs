using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;

namespace DxNode.Engine.Safekeeping;

/// <param name="Id">The rowid, or null in a table without one.</param>
internal sealed record StoredRow(long? Id, List<object?> Values);

/// <summary>One page of a b-tree (1.6 of the file format). Nothing in it is trusted.</summary>
internal sealed class TreePage
{
    private const byte InnerIndex = 2;
    private const byte InnerTable = 5;
    private const byte LeafIndex = 10;
    private const byte LeafTable = 13;

    private readonly PageFile file;
    private readonly byte[] page;
    private readonly int start;

    private TreePage(PageFile file, byte[] page, int start) => (this.file, this.page, this.start) = (file, page, start);

    public bool HasRowIds => page[start] is InnerTable or LeafTable;

    /// <summary>The pages below. One whose number cannot be read is 0.</summary>
    public IEnumerable<long> Children => IsInner ? Cells.Append(start + 8).Select(PageNumberAt) : [];

    /// <summary>The rows, with null for each that cannot be read. A table without rowids has some in its inner pages.</summary>
    public IEnumerable<StoredRow?> Rows => page[start] == InnerTable ? [] : Cells.Select(Row);

    /// <summary>Whether its cells and free space leave no bytes over. If they do, cells are hidden or are not its own.</summary>
    public bool AddsUp
    {
        get
        {
            var used = (Short(start + 5) is > 0 and var content ? content : 65536) + page[start + 7] + Cells.Sum(CellBytes);
            for (var (free, before) = (Short(start + 1), 0); free > before && free + 4 <= page.Length; free = Short(free))
            {
                (used, before) = (used + Short(free + 2), free);
            }

            return used == file.PageBytes;
        }
    }

    private bool IsInner => page[start] is InnerIndex or InnerTable;

    private int FirstPointer => start + (IsInner ? 12 : 8);

    private int EndOfPointers => FirstPointer + (2 * Short(start + 3));

    private IEnumerable<int> Cells => Enumerable.Range(0, Short(start + 3)).Select(cell => Short(FirstPointer + (2 * cell)))
        .Select(at => at >= EndOfPointers ? at : page.Length);

    /// <returns>Null if the page is missing or is no part of a tree.</returns>
    public static TreePage? Read(PageFile file, long number)
    {
        var (bytes, start) = (file.Page(number), number == 1 ? PageFile.HeaderBytes : 0);
        return bytes.Length >= start + 12 && bytes[start] is InnerIndex or InnerTable or LeafIndex or LeafTable
            && new TreePage(file, bytes, start) is var page && page.EndOfPointers <= bytes.Length
            ? page
            : null;
    }

    private static long Varint(ref ReadOnlySpan<byte> bytes)
    {
        for (var (value, count) = (0L, 1); ; count++)
        {
            var next = Take(ref bytes, 1)[0];
            value = count == 9 ? (value << 8) | next : (value << 7) | (next & 0x7FL);
            if (count == 9 || next < 0x80)
            {
                return value;
            }
        }
    }

    private static ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> bytes, long count)
    {
        var taken = count >= 0 && count <= bytes.Length ? bytes[..(int)count] : throw new InvalidDataException();
        bytes = bytes[taken.Length..];
        return taken;
    }

    // 2.1
    private static List<object?> Record(ReadOnlySpan<byte> body)
    {
        var (length, values) = (body.Length, new List<object?>());
        var typeBytes = Varint(ref body) - (length - body.Length);
        for (var types = Take(ref body, typeBytes); types.Length > 0;)
        {
            values.Add(Varint(ref types) switch
            {
                0 => null,
                >= 1 and <= 6 and var type => Integer(Take(ref body, type switch { 5 => 6, 6 => 8, _ => type })),
                7 => BinaryPrimitives.ReadDoubleBigEndian(Take(ref body, 8)),
                (8 or 9) and var type => type - 8,
                >= 12 and var type when type % 2 == 0 => Take(ref body, (type - 12) / 2).ToArray(),
                >= 13 and var type when Take(ref body, (type - 13) / 2) is var text && Utf8.IsValid(text)
                    && !text.Contains((byte)0) => Encoding.UTF8.GetString(text),
                _ => throw new InvalidDataException(),
            });
        }

        return body.IsEmpty && values.Count > 0 ? values : throw new InvalidDataException();
    }

    private static long Integer(ReadOnlySpan<byte> bytes)
    {
        long value = (sbyte)bytes[0];
        foreach (var next in bytes[1..])
        {
            value = (value << 8) | next;
        }

        return value;
    }

    private int Short(int at) => BinaryPrimitives.ReadUInt16BigEndian(page.AsSpan(at));

    private long PageNumberAt(int at) => at + 4 <= page.Length ? PageFile.Word(page, at) : 0;

    private StoredRow? Row(int at)
    {
        try
        {
            ReadOnlySpan<byte> cell = page;
            Take(ref cell, at + (IsInner ? 4 : 0));
            var length = Varint(ref cell);
            var id = HasRowIds ? Varint(ref cell) : (long?)null;
            return new StoredRow(id, Record(Payload(cell, length)));
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private int CellBytes(int at)
    {
        try
        {
            ReadOnlySpan<byte> cell = page;
            Take(ref cell, at + (IsInner ? 4 : 0));
            var length = page[start] == InnerTable ? 0 : Varint(ref cell);
            _ = HasRowIds ? Varint(ref cell) : 0;
            Take(ref cell, LocalBytes(length) < length ? LocalBytes(length) + 4 : length);
            return Math.Max(4, page.Length - cell.Length - at);
        }
        catch (InvalidDataException)
        {
            return 0;
        }
    }

    private long LocalBytes(long length)
    {
        var size = file.PageBytes;
        var (least, most) = (((size - 12) * 32 / 255) - 23, HasRowIds ? size - 35 : ((size - 12) * 64 / 255) - 23);
        return length <= most ? length : least + ((length - least) % (size - 4)) is var local && local <= most ? local : least;
    }

    // What does not fit in the cell goes on in a chain of overflow pages (1.7).
    private ReadOnlySpan<byte> Payload(ReadOnlySpan<byte> cell, long length)
    {
        var (size, local) = (file.PageBytes, LocalBytes(length));
        if (length == local || length > Math.Min(file.Count * size, 64 << 20))
        {
            return Take(ref cell, length);
        }

        var payload = new List<byte>();
        payload.AddRange(Take(ref cell, local));
        for (long next = PageFile.Word(Take(ref cell, 4), 0); payload.Count < length;)
        {
            ReadOnlySpan<byte> overflow = file.Page(next);
            next = PageFile.Word(Take(ref overflow, 4), 0);
            payload.AddRange(Take(ref overflow, Math.Min(length - payload.Count, size - 4)));
        }

        return payload.ToArray();
    }
}
