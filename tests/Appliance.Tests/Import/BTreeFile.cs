using System.Text;

namespace DxNode.Appliance.Tests.Import;

/// <summary>Lays records out as Berkeley DB does: a branch, a leaf for each record, and each value on overflow pages.</summary>
internal static class BTreeFile
{
    private const int PageSize = 512;
    private const int Header = 26;
    private const int Item = 100;

    public static byte[] Of(params (string Key, string Value)[] records)
    {
        var pages = Enumerable.Range(0, 2 + records.Length).Select(_ => new byte[PageSize]).ToList();
        Put(pages[0], (12, 0x053162), (20, PageSize), (88, 1));
        Put(pages[1], (25, 3), (Header, Item), (Item + 4, 2));
        foreach (var (at, (key, value)) in records.Index())
        {
            var (leaf, parts) = (pages[2 + at], Encoding.Latin1.GetBytes(value).Chunk(PageSize - Header).ToList());
            Put(leaf, (16, at + 1 < records.Length ? 3 + at : 0), (20, 2), (25, 5), (Header, Item), (Header + 2, 2 * Item));
            Put(leaf, (Item, key.Length), (Item + 2, 1), ((2 * Item) + 2, 3), ((2 * Item) + 4, pages.Count),
                ((2 * Item) + 8, value.Length));
            Encoding.ASCII.GetBytes(key).CopyTo(leaf, Item + 3);
            foreach (var part in parts)
            {
                pages.Add(new byte[PageSize]);
                Put(pages[^1], (16, part == parts[^1] ? 0 : pages.Count), (22, part.Length), (25, 7));
                part.CopyTo(pages[^1], Header);
            }
        }

        return [.. pages.SelectMany(page => page)];
    }

    // In rising order, so that a narrow field's spare bytes are written over by the next.
    private static void Put(byte[] page, params (int At, int Value)[] fields) =>
        Array.ForEach(fields, field => BitConverter.TryWriteBytes(page.AsSpan(field.At), field.Value));
}
