using System.Runtime.InteropServices;
using System.Text;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Geography;

/// <summary>
/// The area of each prefix or call, which are ASCII. A country file has some 30,000, and as strings in a dictionary they would be
/// most of an idle node's heap.
/// </summary>
internal sealed class AreaIndex
{
    private const int BytesPerStep = 3;

    // Each entry is the length of its key, the key, and the number of its area.
    private readonly List<byte> entries = [];
    private readonly List<Area> areas = [];
    private readonly Dictionary<Area, int> numbers = new(ReferenceEqualityComparer.Instance);

    // Where the first and the last key of each country start. A file keeps them together, or nearly.
    private readonly Dictionary<int, (int First, int Last)> stretches = [];

    // Open addressing. A slot holds where a key starts, which is never 0.
    private int[] slots = new int[16];

    public int Count { get; private set; }

    private ReadOnlySpan<byte> Entries => CollectionsMarshal.AsSpan(entries);

    public Area? Find(ReadOnlySpan<char> key) => slots[SlotOf(key)] is > 0 and var at ? AreaAt(at) : null;

    public bool Has(ReadOnlySpan<char> key) => slots[SlotOf(key)] > 0;

    /// <summary>The areas of a country's keys that start so, in the order in which they were added.</summary>
    public IEnumerable<Area> Within(int country, string start)
    {
        var (found, wanted, previous) = (new List<Area>(), Encoding.UTF8.GetBytes(start), (Area?)null);
        var (first, last) = stretches.GetValueOrDefault(country, (1, 0));
        for (var at = first; at <= last; at = After(at))
        {
            if (KeyAt(at).StartsWith(wanted) && AreaAt(at) is var area
                && !ReferenceEquals(area, previous) && area.Country == country)
            {
                found.Add(previous = area);
            }
        }

        Work.Add((last - first) / BytesPerStep);
        return found.Distinct<Area>(ReferenceEqualityComparer.Instance);
    }

    /// <summary>The first entry for each key stands.</summary>
    public void Add(ReadOnlySpan<char> key, Area area)
    {
        if (SlotOf(key) is var slot && slots[slot] > 0)
        {
            return;
        }

        if (numbers.TryAdd(area, areas.Count))
        {
            areas.Add(area);
        }

        Span<byte> entry = stackalloc byte[1 + key.Length + sizeof(int)];
        entry[0] = checked((byte)Encoding.ASCII.GetBytes(key, entry[1..]));
        BitConverter.TryWriteBytes(entry[^sizeof(int)..], numbers[area]);
        var at = slots[slot] = entries.Count + 1;
        stretches[area.Country] = (stretches.GetValueOrDefault(area.Country, (at, at)).Item1, at);
        entries.AddRange(entry);
        if (++Count > slots.Length * 3L / 4)
        {
            Grow();
        }
    }

    private int SlotOf(ReadOnlySpan<char> key)
    {
        var slot = string.GetHashCode(key) & (slots.Length - 1);
        while (slots[slot] > 0 && !Ascii.Equals(KeyAt(slots[slot]), key))
        {
            slot = (slot + 1) & (slots.Length - 1);
        }

        return slot;
    }

    private void Grow()
    {
        slots = new int[2 * slots.Length];
        Span<char> key = stackalloc char[byte.MaxValue];
        for (var at = 1; at < entries.Count; at = After(at))
        {
            slots[SlotOf(key[..Encoding.ASCII.GetChars(KeyAt(at), key)])] = at;
        }
    }

    private int After(int at) => at + entries[at - 1] + sizeof(int) + 1;

    private ReadOnlySpan<byte> KeyAt(int at) => Entries.Slice(at, entries[at - 1]);

    private Area AreaAt(int at) => areas[BitConverter.ToInt32(Entries[(at + entries[at - 1])..])];
}
