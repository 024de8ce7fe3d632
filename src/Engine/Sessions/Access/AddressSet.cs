using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Numerics;

namespace DxNode.Engine.Access;

/// <summary>Ranges of addresses, sorted for a binary search. An IPv4 range takes 8 bytes.</summary>
internal sealed class AddressSet
{
    private readonly Ranges<uint> version4;
    private readonly Ranges<UInt128> version6;

    /// <param name="ranges">Each includes both its ends, which are of one family.</param>
    public AddressSet(IEnumerable<(IPAddress First, IPAddress Last)> ranges)
    {
        var (narrow, wide) = (new List<(uint, uint)>(), new List<(UInt128, UInt128)>());
        foreach (var (first, last) in ranges)
        {
            if (first.AddressFamily == AddressFamily.InterNetwork)
            {
                narrow.Add(((uint)Number(first), (uint)Number(last)));
            }
            else
            {
                wide.Add((Number(first), Number(last)));
            }
        }

        (version4, version6, Count) = (new(narrow), new(wide), narrow.Count + wide.Count);
    }

    /// <summary>The ranges that it was made of.</summary>
    public int Count { get; }

    public static (IPAddress First, IPAddress Last) Ends(IPNetwork network)
    {
        var bytes = network.BaseAddress.GetAddressBytes();
        for (var bit = network.PrefixLength; bit < bytes.Length * 8; bit++)
        {
            bytes[bit / 8] |= (byte)(0x80 >> (bit % 8));
        }

        return (network.BaseAddress, new IPAddress(bytes));
    }

    public static UInt128 Number(IPAddress address)
    {
        Span<byte> bytes = stackalloc byte[16];
        address.TryWriteBytes(bytes, out var length);
        return length == sizeof(uint)
            ? BinaryPrimitives.ReadUInt32BigEndian(bytes)
            : BinaryPrimitives.ReadUInt128BigEndian(bytes);
    }

    public bool Contains(IPAddress address) => address.IsIPv4MappedToIPv6 || address.AddressFamily == AddressFamily.InterNetwork
        ? version4.Contains((uint)Number(address))
        : version6.Contains(Number(address));

    private sealed class Ranges<T>
        where T : IBinaryInteger<T>
    {
        private readonly T[] firsts;

        // The highest last address of this range and all before it, so that ranges may overlap.
        private readonly T[] reaches;

        public Ranges(List<(T First, T Last)> ranges)
        {
            (firsts, reaches) = ([.. ranges.Select(range => range.First)], [.. ranges.Select(range => range.Last)]);
            Array.Sort(firsts, reaches);
            for (var at = 1; at < reaches.Length; at++)
            {
                reaches[at] = T.Max(reaches[at], reaches[at - 1]);
            }
        }

        public bool Contains(T address) =>
            Array.BinarySearch(firsts, address) is var at && (at >= 0 || (~at > 0 && reaches[~at - 1] >= address));
    }
}
