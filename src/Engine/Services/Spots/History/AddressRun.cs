using System.Net;
using DxNode.Engine.Filters;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Spots.History;

/// <summary>A spot's address, and a check of which spot it is: an import or a salvage gives the ids to other spots.</summary>
internal readonly record struct StoredAddress(IPAddress Address, ushort Check)
{
    public static ushort CheckOf(IStoredSpot spot) => (ushort)($"{spot.CallOf(Party.Call)} {spot.CallOf(Party.By)}"
        .Aggregate(Fnv.Mix(Fnv.Start, spot.Frequency.Hertz), (hash, letter) => Fnv.Mix(hash, letter)) % 65_521);
}

/// <summary>
/// A row of <c>spot_addresses</c>. Each spot from the first on has the length of its address in one byte, and unless that is 0
/// the address and two bytes of check.
/// </summary>
internal sealed class AddressRun(long first)
{
    private readonly List<byte> entries = [];
    private long next = first;

    public long First { get; } = first;

    /// <summary>The addresses of the spots from one id up to another, by id.</summary>
    public static Dictionary<long, StoredAddress> Read(Sql sql, long from, long end)
    {
        var found = new Dictionary<long, StoredAddress>();
        using var rows = sql.Rows(
            "SELECT first_spot, entries FROM spot_addresses WHERE last_spot >= ?1 AND first_spot < ?2 ORDER BY id", from, end);
        while (rows.Read())
        {
            var rest = rows.GetFieldValue<byte[]>(1).AsSpan();
            for (var id = rows.GetInt64(0); rest is [0, ..] || (rest is [4 or 16, ..] && rest.Length >= rest[0] + 3); id++)
            {
                var length = rest[0];
                if (length > 0 && id >= from && id < end)
                {
                    found[id] = new(new IPAddress(rest.Slice(1, length)), (ushort)((rest[length + 1] << 8) | rest[length + 2]));
                }

                rest = rest[(length == 0 ? 1 : length + 3)..];
            }
        }

        return found;
    }

    public void Add(long id, StoredAddress entry)
    {
        var bytes = entry.Address.GetAddressBytes();
        entries.AddRange(new byte[id - next]);
        entries.AddRange([(byte)bytes.Length, .. bytes, (byte)(entry.Check >> 8), (byte)entry.Check]);
        next = id + 1;
    }

    public void Insert(Sql sql, DateTime now) => sql.Execute(
        "INSERT INTO spot_addresses VALUES (NULL, ?1, ?2, ?3, ?4)", First, next - 1, ClusterTime.ToUnix(now), entries.ToArray());
}

/// <summary>Finds the addresses for one search, a segment at a time, and only if the search asks for any.</summary>
/// <param name="oldest">Spots from before this have none, though their run may not be deleted yet.</param>
internal sealed class AddressReader(DateTime oldest)
{
    private Dictionary<long, StoredAddress> held = [];
    private long heldSegment = -1;

    public Dictionary<long, StoredAddress> OfSegment(Sql sql, long segment)
    {
        if (segment != heldSegment)
        {
            var first = segment << SpotIndex.SegmentBits;
            (held, heldSegment) = (AddressRun.Read(sql, first, first + SpotIndex.SegmentSize), segment);
        }

        return held;
    }

    public IPAddress? Find(Sql sql, long id, IStoredSpot spot) =>
        spot.Time >= oldest && OfSegment(sql, id >> SpotIndex.SegmentBits).TryGetValue(id, out var entry)
        && entry.Check == StoredAddress.CheckOf(spot)
            ? entry.Address
            : null;
}
