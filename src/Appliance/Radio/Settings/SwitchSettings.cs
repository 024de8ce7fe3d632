using DxNode.Appliance.Config;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Radio.Settings;

/// <summary>The <c>[switch]</c> table: whether users may connect onward.</summary>
/// <param name="Allowed">Who may although they have not come by radio: calls, and ports under their filter names.</param>
internal sealed record SwitchSettings(bool IsEnabled, IReadOnlyList<string> Allowed)
{
    public static SwitchSettings Off { get; } = new(false, []);

    public static SwitchSettings Read(TomlSection root, IReadOnlyList<PortSettings> ports)
    {
        var table = root.Table("switch");
        return new SwitchSettings(table.Boolean("enabled") ?? false, table.TextList("allow", Allowance) ?? []);

        string Allowance(string text) => Callsign.TryParse(text, out var call) ? call
            : ports.Select(port => SpotBroadcasts.NameOf(port.Name))
                .FirstOrDefault(name => name.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw new RefusalException("write a callsign, or port- and the name of a [[port]], such as \"port-net\"");
    }

    /// <summary>A call without an SSID stands for all its SSIDs.</summary>
    public bool AllowsCall(string call) => Allowed.Contains(call) || Allowed.Contains(Callsign.WithoutSsid(call));

    public bool AllowsPort(string name) => Allowed.Contains(SpotBroadcasts.NameOf(name));
}
