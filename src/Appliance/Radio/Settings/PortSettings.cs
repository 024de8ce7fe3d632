using System.Text;
using DxNode.Appliance.Config;
using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Ax25.NetRom;
using DxNode.Engine.Text;
using DxNode.Kiss.Codec;
using DxNode.Kiss.Tncs;

namespace DxNode.Appliance.Radio.Settings;

/// <summary>One <c>[[port]]</c>.</summary>
/// <param name="Device">Null only in a configuration with faults, which never runs.</param>
/// <param name="Channel">Which radio of the device it is.</param>
internal sealed record PortSettings(
    string Name, DeviceSettings? Device, int Channel, PortOptions Options, NetRomPortOptions NetRom)
{
    // No route has this quality. On HF a table of any size would take many minutes to send.
    private const int OnlyThisNode = 256;

    private static readonly Dictionary<string, bool?> Versions = new() { ["2.2"] = true, ["2.0"] = false };

    private static readonly string[] RadioKeys =
    [
        "channel", "air_baud", "txdelay_ms", "txtail_ms", "slot_ms", "persistence", "full_duplex", "spot_percent", "duty_percent",
    ];

    /// <inheritdoc cref="TomlSection.Contents"/>
    public string Source { get; init; } = "";

    /// <summary>Bytes for the TNC's hardware-specific command.</summary>
    public byte[] Hardware { get; init; } = [];

    /// <summary>What PORTS tells users, such as the frequency.</summary>
    public string? Description { get; init; }

    /// <summary>Whether its users get short lines unless they ask otherwise.</summary>
    public bool IsTerse { get; init; }

    public BroadcastSettings? Broadcast { get; init; }

    /// <summary>Whether spots in other stations' frames are taken for this node's users.</summary>
    public bool Overhears { get; init; }

    public static PortSettings Read(TomlSection table, Address call, IReadOnlyList<PortSettings> earlier)
    {
        table.Require("name", "\"2m\"");
        var device = DeviceSettings.Read(table, earlier.Select(port => port.Device));
        var isRadio = device?.IsRadio ?? true;
        var mode = table.Text("mode", Mode);
        var air = ReadTiming(table, UsualBaud(Preset(table), mode));
        var timing = isRadio ? air : ChannelTiming.Wire;
        var idMinutes = table.Number("id_minutes", 0, 1440) ?? (isRadio ? 10 : 0);
        var netRom = new NetRomPortOptions();
        var options = new PortOptions(call) { Timing = timing, Link = ReadLink(table, LinkOptions.ForBaud(timing.Baud)) };
        options = options with
        {
            MaxLinks = table.Integer("max_links", 1, 1000) ?? options.MaxLinks,
            BulkShare = table.Number("spot_percent", 1, 100) / 100 ?? options.BulkShare,
            DutyCycle = table.Number("duty_percent", 1, 100) / 100 ?? options.DutyCycle,
            PortCall = table.Text<Address?>("call", text => RadioValues.Station(text)),
            PortAlias = table.Text<Address?>("alias", text => RadioValues.Station(text)),
            Digipeat = table.Boolean("digipeat") ?? false,
            AckMode = table.Boolean("ackmode") ?? false,
            IdInterval = idMinutes > 0 ? TimeSpan.FromMinutes(Math.Max(idMinutes, 0.1)) : null,
            IdText = table.Text("id_text", IdText) ?? IdText($"{call} DX cluster"),
        };
        netRom = new NetRomPortOptions(
            table.Integer("netrom_quality", 0, 255) ?? netRom.Quality,
            table.Integer("netrom_advertise", 1, 256)
                ?? (timing.Baud is > 0 and < 1200 ? OnlyThisNode : netRom.AdvertisedQuality));
        var name = table.Text("name", PortName) ?? "";
        var settings = new PortSettings(name, device, table.Integer("channel", 0, 15) ?? 0, options, netRom)
        {
            Source = table.Contents,
            Hardware = table.Text("hardware", RadioValues.Bytes) ?? mode?.Hardware ?? [],
            Description = table.Text("description", Describe),
            IsTerse = table.Boolean("terse") ?? false,
            Broadcast = BroadcastSettings.Read(table),
            Overhears = table.Boolean("overhear") ?? false,
        };
        settings.Check(table, earlier, mode);
        return settings;
    }

    /// <summary>The speed on the air where <c>air_baud</c> is not given.</summary>
    public static int UsualBaud(string? preset, NinoTncMode? mode) =>
        mode?.BitRate ?? (preset?.EndsWith("-9600", StringComparison.Ordinal) == true ? 9600 : 1200);

    public bool IsNamed(string name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);

    private static string PortName(string text) =>
        text.Length is > 0 and <= 12 && text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.')
            ? text
            : throw new RefusalException("write up to 12 letters, digits, dots and dashes, such as \"2m\"");

    private static byte[] IdText(string text) => Encoding.UTF8.GetBytes(UserText.Clean(text)) is { Length: <= 200 } bytes
        ? bytes
        : throw new RefusalException("this is over the limit of 200 bytes");

    private static string Describe(string text) => UserText.Clean(text) is { Length: > 0 and <= 60 } clean
        ? clean
        : throw new RefusalException("write up to 60 characters, such as \"144.950 MHz, 1200 baud\"");

    private static string Preset(TomlSection table) => table.Text("tnc")?.ToLowerInvariant() ?? "";

    private static NinoTncMode Mode(string name) => NinoTncMode.Named(name)
        ?? throw new RefusalException($"write one of {string.Join(", ", NinoTncMode.All.Select(mode => $"\"{mode.Name}\""))}");

    private static ChannelTiming ReadTiming(TomlSection table, int usualBaud)
    {
        var usual = ChannelTiming.ForBaud(table.Integer("air_baud", 50, 1_000_000) ?? usualBaud);
        return usual with
        {
            TxDelay = Milliseconds("txdelay_ms") ?? usual.TxDelay,
            TxTail = Milliseconds("txtail_ms") ?? usual.TxTail,
            SlotTime = Milliseconds("slot_ms") ?? usual.SlotTime,
            Persistence = (byte)(table.Integer("persistence", 0, 255) ?? usual.Persistence),
            FullDuplex = table.Boolean("full_duplex") ?? false,
        };

        TimeSpan? Milliseconds(string key) => table.Integer(key, 0, 2550) is { } count ? TimeSpan.FromMilliseconds(count) : null;
    }

    private static LinkOptions ReadLink(TomlSection table, LinkOptions usual) => new()
    {
        Paclen = table.Integer("paclen", 16, LinkOptions.MaxPaclen) ?? usual.Paclen,
        LongPackets = !table.Has("paclen") && usual.Paclen >= 128,
        Window = table.Integer("maxframe", 1, LinkOptions.MaxWindow) ?? usual.Window,
        T1 = table.Seconds("t1_seconds", 0.2, 120) ?? usual.T1,
        T2 = table.Seconds("t2_seconds", 0, 30) ?? usual.T2,
        T3 = table.Seconds("t3_seconds", 1, 86_400) ?? usual.T3,
        Retries = table.Integer("retries", 1, 100) ?? usual.Retries,
        Version22 = table.Choice("ax25", Versions) ?? usual.Version22,
    };

    private void Check(TomlSection table, IReadOnlyList<PortSettings> earlier, NinoTncMode? mode)
    {
        if (Name.Length > 0 && earlier.Any(port => port.IsNamed(Name)))
        {
            table.Fault("name", $"\"{Name}\" is an earlier port's too; rename one");
        }

        if (Device is null)
        {
            return;
        }

        if (earlier.FirstOrDefault(port => port.Device?.Label == Device.Label && port.Channel == Channel) is { } twin)
        {
            table.Fault("name", $"\"{Name}\" has the same device as \"{twin.Name}\"; give one another device or channel");
        }

        Refuse(!Device.IsRadio, RadioKeys, "is only for a kiss or agw port, which has a radio");
        Refuse(Device is not KissDevice, ["ackmode", "hardware"], "is only for a kiss port");
        Refuse(Device is KissDevice { Checksum: KissChecksum.Smack } && Channel > 7, ["channel"], "must be 7 at most with SMACK");
        Refuse(
            Options.AckMode && Preset(table) == "direwolf", ["ackmode"], "must be false for Direwolf, which drops such frames");
        Refuse(Preset(table) != "ninotnc", ["mode"], "is only for a port with tnc = \"ninotnc\"");
        Refuse(mode is not null, ["hardware"], "and mode both set KISS command 6; remove one");
        Refuse(mode is not null && mode.BitRate != Options.Timing.Baud, ["air_baud"], "is not the speed of mode; remove it");

        void Refuse(bool wrong, string[] keys, string problem) =>
            Array.ForEach(wrong ? Array.FindAll(keys, table.Has) : [], key => table.Fault(key, problem));
    }
}
