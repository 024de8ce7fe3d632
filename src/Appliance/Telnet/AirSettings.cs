using System.Net;
using DxNode.Appliance.Config;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Telnet;

/// <summary>What a listener knows of the radio behind the node that hands callers to it.</summary>
/// <param name="SpotShare">The part of the channel that spots may take.</param>
/// <param name="From">Where that node may call from, besides this machine.</param>
internal sealed record AirSettings(int Baud, double SpotShare, bool IsTerse, IReadOnlyList<IPNetwork> From)
{
    private static readonly string[] Keys = ["spot_percent", "terse", "from"];

    /// <summary>Null for an ordinary listener.</summary>
    public static AirSettings? Read(TomlSection table)
    {
        var (baud, percent) = (table.Integer("air_baud", 50, 1_000_000), table.Number("spot_percent", 1, 100));
        var (isTerse, from) = (table.Boolean("terse"), table.TextList("from", Network));
        foreach (var key in table.Has("air_baud") ? [] : Array.FindAll(Keys, table.Has))
        {
            table.Fault(key, "is only for a listener with air_baud");
        }

        return baud is null ? null : new AirSettings(baud.Value, percent / 100 ?? 0.6, isTerse ?? false, from ?? []);
    }

    /// <summary>No password is asked on such a listener, so it must not be open to the world.</summary>
    public bool Serves(IPAddress address) => IPAddress.IsLoopback(address) || From.Any(network => network.Contains(address));

    private static IPNetwork Network(string text) => AddressRange.TryParse(text, out var range) && range.PrefixLength > 0
        ? range
        : throw new RefusalException("write the address of the packet node, such as \"192.168.1.5\", or a range short of all");
}
