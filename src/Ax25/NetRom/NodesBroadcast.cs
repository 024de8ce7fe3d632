using System.Text;
using DxNode.Ax25.Frames;

namespace DxNode.Ax25.NetRom;

internal readonly record struct NodesEntry(Address Call, string Alias, Address BestNeighbour, int Quality);

/// <summary>The contents of one UI frame to NODES.</summary>
internal sealed record NodesBroadcast(string Alias, IReadOnlyList<NodesEntry> Entries)
{
    public const int MaxEntries = 11;
    private const byte Signature = 0xFF;
    private const int AliasLength = 6;
    private const int EntryLength = 2 * Address.Length + AliasLength + 1;

    public static Address Destination { get; } = Address.Parse("NODES");

    /// <summary>How many entries fit a frame of this length; one at least.</summary>
    public static int EntriesWithin(int paclen) => Math.Clamp((paclen - 1 - AliasLength) / EntryLength, 1, MaxEntries);

    /// <summary>Null unless it has the signature. An entry that is garbled or cut short is left out.</summary>
    public static NodesBroadcast? Decode(ReadOnlySpan<byte> info)
    {
        if (info.Length <= AliasLength || info[0] != Signature)
        {
            return null;
        }

        List<NodesEntry> entries = [];
        for (var rest = info[(1 + AliasLength)..]; rest.Length >= EntryLength; rest = rest[EntryLength..])
        {
            if (Address.TryRead(rest, out var call) && Address.TryRead(rest[(Address.Length + AliasLength)..], out var neighbour))
            {
                entries.Add(new NodesEntry(call, ReadAlias(rest[Address.Length..]), neighbour, rest[EntryLength - 1]));
            }
        }

        return new NodesBroadcast(ReadAlias(info[1..]), entries);
    }

    public byte[] Encode()
    {
        List<byte> bytes = [Signature, .. AliasBytes(Alias)];
        foreach (var entry in Entries)
        {
            entry.Call.Write(bytes);
            bytes.AddRange(AliasBytes(entry.Alias));
            entry.BestNeighbour.Write(bytes);
            bytes.Add((byte)entry.Quality);
        }

        return [.. bytes];
    }

    private static byte[] AliasBytes(string alias) => Encoding.ASCII.GetBytes(alias.PadRight(AliasLength)[..AliasLength]);

    // An alias is shown to users, so it ends at the first byte that does not print.
    private static string ReadAlias(ReadOnlySpan<byte> bytes)
    {
        var end = bytes[..AliasLength].IndexOfAnyExceptInRange((byte)'!', (byte)'~');
        return Encoding.ASCII.GetString(bytes[..(end < 0 ? AliasLength : end)]);
    }
}
