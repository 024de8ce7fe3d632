using System.Globalization;
using System.Net;
using DxNode.Appliance.Config;
using DxNode.Appliance.Radio.Modems;
using DxNode.Engine.Text;
using DxNode.Kiss.Codec;
using DxNode.Kiss.Lines;
using DxNode.Kiss.Tncs;

namespace DxNode.Appliance.Radio.Settings;

/// <summary>What a port's frames go through. Ports with the same label share one device.</summary>
/// <param name="Label">Its kind and place, as lists and the log show it.</param>
internal abstract record DeviceSettings(string Label)
{
    private static readonly string[] Kinds = ["kiss", "agw", "axudp", "ethernet"];

    /// <summary>Whether there is a radio channel behind it.</summary>
    public virtual bool IsRadio => true;

    /// <summary>Reads whichever device the table names. Null after a fault.</summary>
    public static DeviceSettings? Read(TomlSection table, IEnumerable<DeviceSettings?> earlier)
    {
        DeviceSettings?[] devices =
        [
            KissDevice.Read(table, earlier.OfType<KissDevice>()),
            AgwDevice.Read(table),
            AxUdpDevice.Read(table),
            EthernetDevice.Read(table),
        ];
        switch (Array.FindAll(Kinds, table.Has))
        {
            case []:
                table.Require("kiss", "\"/dev/ttyUSB0\", or else agw, axudp or ethernet");
                break;
            case [var first, var second, ..]:
                table.Fault(second, $"cannot share a [[port]] with {first}; give each a table of its own");
                break;
        }

        return Array.Find(devices, device => device is not null);
    }

    /// <summary>All that a modem for these ports is made from. While that stays the same, the modem may stay.</summary>
    public virtual string Setup(IEnumerable<PortSettings> ports) => Label;

    public abstract IModem CreateModem(IEnumerable<PortSettings> ports, TimeProvider time);

    protected static TcpAddress Tcp(string text, string example)
    {
        var (host, port) =
            RadioValues.HostAndPort(text.StartsWith("tcp://", StringComparison.Ordinal) ? text[6..] : text, example);
        return new TcpAddress(host, port);
    }
}

internal sealed record KissDevice(ILineAddress Line, TncScript Script, KissChecksum Checksum) : DeviceSettings($"KISS {Line}")
{
    private static readonly string[] Keys = ["serial_baud", "rtscts", "tnc", "start", "exit", "checksum"];

    private static readonly Dictionary<string, KissChecksum?> Checksums = new()
    {
        ["none"] = KissChecksum.None,
        ["bpq"] = KissChecksum.Bpq,
        ["tnc-x"] = KissChecksum.TncX,
        ["smack"] = KissChecksum.Smack,
    };

    public static KissDevice? Read(TomlSection table, IEnumerable<KissDevice> earlier)
    {
        var line = table.Text<ILineAddress>("kiss", text => text switch
        {
            ['/', ..] => new SerialAddress(text),
            _ when text.StartsWith("tcp://", StringComparison.Ordinal) => Tcp(text, "tcp://127.0.0.1:8001"),
            _ => throw new RefusalException("write a device such as \"/dev/ttyUSB0\", or \"tcp://127.0.0.1:8001\""),
        });
        var first = earlier.FirstOrDefault(device => device.Line.ToString() == line?.ToString());
        var serial = (first?.Line ?? line) as SerialAddress;
        var (baud, rtsCts) = (table.Integer("serial_baud", 300, 4_000_000), table.Boolean("rtscts"));
        var preset = table.Choice("tnc", TncScript.Presets) ?? first?.Script ?? TncScript.None;
        var script = new TncScript(table.TextList("start", Step) ?? preset.Start, table.TextList("exit", Step) ?? preset.Exit);
        var checksum = table.Choice("checksum", Checksums) ?? first?.Checksum ?? KissChecksum.None;
        if (line is null)
        {
            Array.ForEach(
                table.Has("kiss") ? [] : Array.FindAll(Keys, table.Has), key => table.Fault(key, "is only for a kiss port"));
            return null;
        }

        line = serial is null ? line : serial with { Baud = baud ?? serial.Baud, RtsCts = rtsCts ?? serial.RtsCts };
        var device = new KissDevice(line, script, checksum);
        if (first is not null && (!first.Line.Equals(line) || first.Checksum != checksum || Spell(first.Script) != Spell(script)))
        {
            table.Fault(
                "kiss", $"is an earlier port's TNC, set up differently; give {string.Join(", ", Keys)} in that port alone");
        }

        return first ?? device;
    }

    public override IModem CreateModem(IEnumerable<PortSettings> ports, TimeProvider time) => new KissModem(new Tnc(
        Line is TcpAddress tcp ? new ModemAddress(tcp) : Line,
        new TncOptions { Script = Script, Checksum = Checksum, Ports = ports.ToDictionary(port => port.Channel, Parameters) },
        time));

    public override string Setup(IEnumerable<PortSettings> ports) => string.Join(
        ' ',
        [
            Label, (Line as SerialAddress)?.Baud, (Line as SerialAddress)?.RtsCts, Spell(Script), Checksum,
            .. ports.Select(port =>
                $"{port.Channel} {port.Options.Timing with { Baud = 0 }} {Convert.ToHexString(port.Hardware)}"),
        ]);

    private static ChannelParameters Parameters(PortSettings port)
    {
        var air = port.Options.Timing;
        return new ChannelParameters(air.TxDelay, air.Persistence, air.SlotTime, air.TxTail, air.FullDuplex)
        {
            Hardware = port.Hardware,
        };
    }

    private static string Spell(TncScript script) =>
        string.Concat(script.Start.Concat(script.Exit).Select(step => $"{Convert.ToHexString(step.Bytes.Span)} {step.Pause} "));

    private static TncStep Step(string text) => UserText.FirstWord(text) switch
    {
        ("@pause", var number) =>
            double.TryParse(number, CultureInfo.InvariantCulture, out var seconds) && seconds is > 0 and <= 60
            ? new TncStep(default, TimeSpan.FromSeconds(seconds))
            : throw new RefusalException("give the seconds, up to 60, as in \"@pause 2\""),
        ("@hex", var digits) => new TncStep(RadioValues.Bytes(digits), TncStep.Line("").Pause),
        _ => TncStep.Line(text),
    };
}

internal sealed record AgwDevice(TcpAddress Line) : DeviceSettings($"AGW {Line}")
{
    public static AgwDevice? Read(TomlSection table) =>
        table.Text("agw", text => new AgwDevice(Tcp(text, "tcp://127.0.0.1:8000")));

    public override IModem CreateModem(IEnumerable<PortSettings> ports, TimeProvider time) =>
        new AgwModem(new ModemAddress(Line), time);
}

internal sealed record AxUdpDevice(IPEndPoint Listen, IReadOnlyList<AxUdpPeer> Peers) : DeviceSettings($"AXUDP {Listen}")
{
    public override bool IsRadio => false;

    public static AxUdpDevice? Read(TomlSection table)
    {
        var listen = table.Text("axudp", text =>
            RadioValues.HostAndPort(text, "0.0.0.0:10093") is var (host, port) && IPAddress.TryParse(host, out var address)
                ? new IPEndPoint(address, port)
                : throw new RefusalException("write an address of this machine and a port, such as \"0.0.0.0:10093\""));
        AxUdpPeer[] peers = [.. table.Tables("peer").Select(ReadPeer).OfType<AxUdpPeer>()];
        if (table.Has("axudp") != table.Has("peer"))
        {
            table.Fault("axudp", "and [[port.peer]] need each other: a peer table gives the call and address of each station");
        }

        return listen is null ? null : new AxUdpDevice(listen, peers);
    }

    public override IModem CreateModem(IEnumerable<PortSettings> ports, TimeProvider time) => new AxUdpModem(Listen, Peers, time);

    public override string Setup(IEnumerable<PortSettings> ports) => $"{Label} {string.Join(' ', Peers)}";

    private static AxUdpPeer? ReadPeer(TomlSection table)
    {
        const string Example = "192.0.2.1:10093";
        table.Require("address", $"\"{Example}\"");
        var (host, port) = table.Text("address", text => RadioValues.HostAndPort(text, Example));
        return table.RequiredStation("call") is { } call && port > 0 ? new AxUdpPeer(call, host, port) : null;
    }
}

internal sealed record EthernetDevice(string Interface) : DeviceSettings($"Ethernet {Interface}")
{
    public override bool IsRadio => false;

    public static EthernetDevice? Read(TomlSection table) => table.Text("ethernet", text => text.Length is > 0 and < 16
        ? new EthernetDevice(text)
        : throw new RefusalException("write the name of a network interface, such as \"eth0\""));

    public override IModem CreateModem(IEnumerable<PortSettings> ports, TimeProvider time) => new EthernetModem(Interface, time);
}
