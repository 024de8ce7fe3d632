using System.Net.NetworkInformation;
using System.Net.Sockets;
using DxNode.Appliance.Panel.Hardware;
using DxNode.Engine.Spots;

namespace DxNode.Appliance.Panel;

/// <summary>What the display has to tell.</summary>
/// <param name="Spots">Newest first.</param>
internal sealed record PanelPages(string Call, int Users, int Links, IReadOnlyList<Spot> Spots)
{
    public double? Volts { get; init; }

    public double? Celsius { get; init; }

    public bool IsBatteryLow { get; init; }

    /// <summary>The machine's first IPv4 address on a network, else its first global IPv6 one. It asks the kernel.</summary>
    public static string? FindAddress()
    {
        try
        {
            return NetworkInterface.GetAllNetworkInterfaces()
                .Where(card => card is { OperationalStatus: not OperationalStatus.Down, Name: not "lo" })
                .SelectMany(card => card.GetIPProperties().UnicastAddresses).Select(unicast => unicast.Address)
                .Where(address => !address.IsIPv6LinkLocal)
                .MinBy(address => address.AddressFamily != AddressFamily.InterNetwork)?.ToString();
        }
        catch (NetworkInformationException)
        {
            return null;
        }
    }

    /// <summary>Eight rows hold it all. A smaller display shows it in turns.</summary>
    public IReadOnlyList<string> Page(int turn, DisplayModel display, string? address)
    {
        List<string> rows =
        [
            Spread(Call, IsBatteryLow ? "LOW BAT" : "", display.Columns),
            address ?? "No network",
            Spread($"Users {Users}", $"Links {Links}", display.Columns),
            Spread(Volts is null ? "" : $"{Volts:0.0}V", Celsius is null ? "" : $"CPU {Celsius:0}C", display.Columns),
            .. Spots.Select(spot => Spread(spot.Dx.Call, $"{spot.Frequency}", display.Columns)),
        ];
        var pages = rows.Chunk(display.Rows).ToList();
        return pages[turn % pages.Count];
    }

    // The right part gives way if both do not fit, since half a number would mislead.
    private static string Spread(string left, string right, int columns) =>
        left.Length + right.Length < columns ? left + right.PadLeft(columns - left.Length) : left;
}
