using DxNode.Appliance.Config;
using DxNode.Appliance.Radio.Settings;
using DxNode.Engine.Text;
using DxNode.Kiss.Lines;

namespace DxNode.Appliance.Serial;

/// <summary>One <c>[[serial]]</c> line, for the sysop or for a user.</summary>
internal sealed record SerialSettings(SerialAddress Line, bool IsSysop)
{
    /// <summary>The user who is logged in unasked, for a program that cannot answer a prompt.</summary>
    public string? Call { get; init; }

    /// <summary>A person is there, who gets echo and editing.</summary>
    public bool IsTerminal { get; init; }

    public bool HasColour { get; init; }

    public int Columns { get; init; } = 80;

    public static IReadOnlyList<SerialSettings> ReadAll(TomlSection root, RadioSettings radio)
    {
        var lines = new List<SerialSettings>();
        foreach (var table in root.Tables("serial"))
        {
            var line = Read(table);
            var path = line.Line.Path;
            if (radio.Ports.FirstOrDefault(port => (port.Device as KissDevice)?.Line.ToString() == path) is { } port)
            {
                table.Fault("device", $"{path} is the TNC of port {port.Name}; a login needs a line of its own");
            }
            else if (path.Length > 0 && lines.Exists(earlier => earlier.Line.Path == path))
            {
                table.Fault("device", $"{path} is given twice; remove one");
            }

            lines.Add(line);
        }

        return lines;
    }

    private static SerialSettings Read(TomlSection table)
    {
        table.Require("device", "\"/dev/ttyUSB1\"");
        var path = table.Text(
            "device", text => text is ['/', ..] ? text : throw new RefusalException("write a device such as \"/dev/ttyUSB1\""));
        var line = new SerialAddress(path ?? "", table.Integer("baud", 300, 4_000_000) ?? 9600, table.Boolean("rtscts") ?? false);
        var isSysop = table.Boolean("sysop") ?? false;
        var settings = new SerialSettings(line, isSysop)
        {
            Call = table.Text("call", NodeSection.Call),
            IsTerminal = table.Boolean("terminal") ?? isSysop,
            HasColour = table.Boolean("colour") ?? false,
            Columns = table.Integer("columns", 20, 1000) ?? 80,
        };
        if (isSysop && table.Has("call"))
        {
            table.Fault("call", "is for a user's line; the sysop's works under sysop in [node]");
        }

        if (settings is { HasColour: true, IsTerminal: false })
        {
            table.Fault("colour", "needs terminal = true");
        }

        return settings;
    }
}
