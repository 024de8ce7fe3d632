using DxNode.Appliance.Config;
using DxNode.Ax25.Frames;

namespace DxNode.Appliance.Radio.Settings;

/// <summary>How a port's broadcast of spots is addressed and written.</summary>
internal sealed record BroadcastSettings(Address Destination, IReadOnlyList<Address> Path, bool IsPacked)
{
    private static readonly Dictionary<string, bool?> Formats = new() { ["text"] = false, ["packed"] = true };

    /// <returns>Null if the port does not broadcast.</returns>
    public static BroadcastSettings? Read(TomlSection port)
    {
        var destination = port.Text<Address?>("broadcast_to", text => RadioValues.Station(text)) ?? Address.Parse("DX");
        var path = port.TextList("broadcast_via", RadioValues.Station) ?? [];
        var isPacked = port.Choice("broadcast_format", Formats) ?? false;
        if (path.Count > Frame.MaxHops)
        {
            port.Fault("broadcast_via", $"may name at most {Frame.MaxHops} digipeaters");
        }

        if (!port.Has("broadcast") && (port.Has("broadcast_to") || port.Has("broadcast_via") || port.Has("broadcast_format")))
        {
            port.Require("broadcast", "true");
        }

        return port.Boolean("broadcast") == true ? new BroadcastSettings(destination, path, isPacked) : null;
    }
}
