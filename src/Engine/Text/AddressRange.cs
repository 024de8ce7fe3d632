using System.Net;

namespace DxNode.Engine.Text;

/// <summary>Reads an IP address or a range of them, as in <c>192.0.2.7</c> and <c>2001:db8::/48</c>.</summary>
public static class AddressRange
{
    private const int MappingBits = 96;

    public static bool TryParse(string text, out IPNetwork range)
    {
        var parts = text.Split('/', 2);
        if (IPAddress.TryParse(parts[0], out var address) && (parts[0].Contains(':') || IsDecimal(parts[0], address))
            && IPNetwork.TryParse($"{address}/{parts.ElementAtOrDefault(1) ?? $"{Bits(address)}"}", out range))
        {
            range = Unmapped(range);
            return true;
        }

        range = default;
        return false;
    }

    public static int Bits(IPAddress address) => address.GetAddressBytes().Length * 8;

    // The library takes "10" and "192.168.1" for whole addresses, and 010 for 8.
    private static bool IsDecimal(string text, IPAddress address) => text.Split('.')
        .Select(part => UserText.TryNumber(part, out var number) ? number : -1)
        .SequenceEqual(address.GetAddressBytes().Select(part => (int)part));

    private static IPNetwork Unmapped(IPNetwork range) =>
        range is { BaseAddress.IsIPv4MappedToIPv6: true, PrefixLength: >= MappingBits }
            ? new IPNetwork(range.BaseAddress.MapToIPv4(), range.PrefixLength - MappingBits)
            : range;
}
