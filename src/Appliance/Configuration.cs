using DxNode.Appliance.Config;
using DxNode.Appliance.Links;
using DxNode.Appliance.Mail;
using DxNode.Appliance.Panel;
using DxNode.Appliance.Radio.Settings;
using DxNode.Appliance.Serial;
using DxNode.Appliance.Telnet;
using DxNode.Appliance.Tty;
using DxNode.Appliance.Web;
using DxNode.Engine;
using DxNode.Engine.Text;
using DxNode.Kiss.Lines;

namespace DxNode.Appliance;

/// <summary>The whole configuration. Each part of the daemon reads its own tables.</summary>
/// <param name="Path">The file, or null if the node runs without one.</param>
internal sealed record Configuration(string? Path, NodeSettings Node)
{
    /// <summary>Its name in the data directory.</summary>
    public const string FileName = "dxnode.toml";

    public IReadOnlyList<TelnetSettings> Telnet { get; init; } = TelnetSettings.Unconfigured;

    public RadioSettings Radio { get; init; } = RadioSettings.None;

    public WebSettings? Web { get; init; }

    public IReadOnlyList<SerialSettings> Serial { get; init; } = [];

    public Palette Colours { get; init; } = Palette.Usual;

    public PanelSettings Panel { get; init; } = PanelSettings.None;

    public bool UsesSerialDevices =>
        Serial.Count > 0 || Radio.Ports.Any(port => port.Device is KissDevice { Line: SerialAddress });

    /// <summary>What the file says, by which a reload tells what has changed.</summary>
    public WrittenTables Written { get; init; } = new([]);

    /// <exception cref="RefusalException">Lists every fault with its file, line and remedy.</exception>
    public static Configuration Load(string? path, string dataDirectory) => path is null
        ? new Configuration(null, new NodeSettings { DataDirectory = dataDirectory })
        : Parse(TextFile.Read(path), dataDirectory);

    /// <param name="keptCall">The call of a running node, which stands in place of the file's.</param>
    public static Configuration Parse(TextFile file, string dataDirectory, string? keptCall = null) => TomlFile.Read(file, root =>
    {
        var node = NodeSection.Read(root, dataDirectory, keptCall);
        node = node with { Mail = MailSection.Read(root, node.Call) };
        var radio = RadioSettings.Read(root, node.Call);
        var network = NetworkSection.Read(root, node, radio);
        return new Configuration(file.Name, node with { Network = network })
        {
            Telnet = TelnetSettings.ReadAll(root),
            Radio = radio,
            Web = WebSettings.Read(root),
            Serial = SerialSettings.ReadAll(root, radio),
            Colours = Palette.Read(root),
            Panel = PanelSettings.Read(root),
            Written = WrittenTables.Of(root, [.. network.Feeds.Select(feed => feed.Name)]),
        };
    });
}
