using System.Net;

namespace DxNode.Engine.Text;

/// <summary>Reads an IP address or a range of them, as in <c>192.0.2.7</c> and <c>2001:db8::/48</c>.</summary>
public static class AddressRange
{
    private const int MappingBits = 96;

    public static bool TryParse(string text, out IPNetwork range)
    {
        var parts = text.Split('/', 2);
        range = default;
        if (!IPAddress.TryParse(parts[0], out var address))
        {
            return false;
        }

        var length = Bits(address);
        if (parts.Length > 1 && !UserText.TryNumber(parts[1], out length))
        {
            return false;
        }

        // The length of a mapped range may count the mapping or not.
        if (address.IsIPv4MappedToIPv6)
        {
            (address, length) = (address.MapToIPv4(), length >= MappingBits ? length - MappingBits : length);
        }

        return (parts[0].Contains(':') || IsAsWritten(parts[0], address, length))
            && IPNetwork.TryParse($"{address}/{length}", out range);
    }

    public static int Bits(IPAddress address) => address.GetAddressBytes().Length * 8;

    // The library reads 10 as 0.0.0.10, 192.168.1 as 192.168.0.1, and 010 as 8. It does get 192.168.0/24 right.
    private static bool IsAsWritten(string text, IPAddress address, int length) =>
        text.Split('.') is var octets && octets.Length * 8 >= length
        && octets.Select(octet => UserText.TryNumber(octet, out var number) ? number : -1).Concat([0, 0, 0]).Take(4)
            .SequenceEqual(address.GetAddressBytes().Select(octet => (int)octet));
}
