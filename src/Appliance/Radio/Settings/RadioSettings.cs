using DxNode.Appliance.Config;
using DxNode.Ax25.Frames;

namespace DxNode.Appliance.Radio.Settings;

/// <summary>The <c>[[port]]</c> tables and <c>[netrom]</c>.</summary>
internal sealed record RadioSettings(IReadOnlyList<PortSettings> Ports, NetRomSettings? NetRom)
{
    public static RadioSettings None { get; } = new([], null);

    public SwitchSettings Switch { get; init; } = SwitchSettings.Off;

    public static RadioSettings Read(TomlSection root, string nodeCall)
    {
        var tables = root.Tables("port");
        if (!Address.TryParse(nodeCall, out var call) && tables.Count > 0)
        {
            root.Table("node").Fault("call", $"{nodeCall} cannot go on the air: AX.25 takes six characters and an SSID up to 15");
        }

        var ports = new List<PortSettings>();
        foreach (var table in tables)
        {
            ports.Add(PortSettings.Read(table, call, ports));
        }

        var netRom = NetRomSettings.Read(root, call, ports);
        Address? alias = Address.TryParse(netRom?.Options.Alias ?? "", out var named) ? named : null;
        return new RadioSettings(ports.ConvertAll(port => port with { Options = port.Options with { Alias = alias } }), netRom)
        {
            Switch = SwitchSettings.Read(root, ports),
        };
    }
}
