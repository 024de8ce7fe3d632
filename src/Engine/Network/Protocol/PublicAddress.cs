using System.Net;

namespace DxNode.Engine.Network.Protocol;

/// <summary>Today's DXSpider drops a PC61 whose address means nothing on the internet.</summary>
internal static class PublicAddress
{
    private static readonly IPNetwork GlobalIPv6 = IPNetwork.Parse("2000::/3");

    // RFC 6890: this network, private, carrier NAT, loopback, link-local, and multicast and above.
    private static readonly IPNetwork[] Private =
    [
        .. "0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.168.0.0/16 224.0.0.0/3"
            .Split(' ').Select(network => IPNetwork.Parse(network)),
    ];

    public static bool Is(IPAddress address) => address.AddressFamily == System.Net.Sockets.AddressFamily.InterNetwork
        ? !Array.Exists(Private, network => network.Contains(address))
        : GlobalIPv6.Contains(address);

    /// <summary>Reads an address in full. The library alone would take "1" for 0.0.0.1.</summary>
    public static IPAddress? Parse(string text) =>
        (text.Contains(':') || text.Count('.') == 3) && IPAddress.TryParse(text, out var address)
            ? address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address
            : null;
}
