using System.Text.RegularExpressions;
using DxNode.Appliance.Serial;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli.Card;

/// <summary>The devices that dxnode.txt names: the TNC, Direwolf's sound card and PTT, and the GPS receiver.</summary>
internal sealed partial class CardDevices
{
    /// <summary>A udev rule on the card gives this name to a USB serial device, whatever number it gets.</summary>
    private const string UsbSerial = "/dev/usb-serial";

    private const string Usb = "usb";
    private const string PttForms = "write cm108, gpio 17, gpio -17, rts usb, dtr usb, rts /dev/ttyUSB0 or vox";

    private readonly CardFile card;
    private readonly string root;
    private readonly Dictionary<string, string> serialUsers = [];

    /// <param name="root">Where the file system starts, for a test.</param>
    public CardDevices(CardFile card, string root)
    {
        (this.card, this.root) = (card, root);
        Tnc = card.Read("tnc", text =>
            text.Contains("://", StringComparison.Ordinal) ? text.ToLowerInvariant() : Claim("tnc", text));
        if (card.Has("sound_card"))
        {
            (Tnc, Direwolf) = ("tcp://127.0.0.1:8001", ReadDirewolf());
        }

        // With -n it reads the receiver although chrony is no client of its socket.
        Gpsd = card.Read("gps", text =>
            "GPSD_OPTIONS=-n\n" + (IsUsb(text) ? "USBAUTO=true\n" : $"DEVICES={Claim("gps", text)}\n"));
    }

    /// <summary>The <c>kiss</c> of the node's port.</summary>
    public string? Tnc { get; }

    public string? Direwolf { get; }

    public string? Gpsd { get; }

    /// <summary>The kernel's names of the serial devices that are named, also by a faulty line.</summary>
    public IEnumerable<string> SerialNames => serialUsers.Keys.Select(path => Path.GetFileName(path));

    private static bool IsUsb(string text) => text.Equals(Usb, StringComparison.OrdinalIgnoreCase);

    private string ReadDirewolf()
    {
        if (card.Has("tnc"))
        {
            card.Fault("sound_card", "tnc is filled in too; keep one. A second radio is a [[port]] in dxnode.toml");
        }

        if (!card.Has("ptt"))
        {
            card.Fault("ptt", $"a sound card needs it; {PttForms}");
        }

        // The card's kernel has no driver for the Pi's own sound, so the first card is the one on USB.
        var device = card.Read("sound_card", text => IsUsb(text) ? "0" : SoundCardName().IsMatch(text) ? text
            : throw new RefusalException("write usb, or a card's name or number as aplay -l shows it"));
        var speed = card.Read("air_baud", text => text is "300" or "1200" or "2400" or "4800" or "9600" or "19200" ? text
            : throw new RefusalException("Direwolf has 300, 1200, 2400, 4800, 9600 and 19200"));
        return $"""
            ADEVICE plughw:{device},0
            ARATE {(speed == "19200" ? 96_000 : 48_000)}
            AGWPORT 0
            KISSPORT 8001
            CHANNEL 0
            MODEM {speed ?? "1200"}
            {card.Read("ptt", Ptt)}

            """;
    }

    private string Ptt(string text)
    {
        var words = PttWords().Match(text).Groups;
        return (words["kind"].Value.ToUpperInvariant(), words["place"].Value) switch
        {
            ("VOX", "") => "",
            ("CM108", "") => "PTT CM108",
            ("GPIO", ['-', .. var pin]) => $"PTT GPIO -{KernelGpio(pin)}",
            ("GPIO", var pin) => $"PTT GPIO {KernelGpio(pin)}",
            ("RTS" or "DTR", var device) and var (line, _) => $"PTT {Claim("ptt", device.Length > 0 ? device : Usb)} {line}",
            _ => throw new RefusalException(PttForms),
        };
    }

    // Direwolf 1.7 uses the numbers of sysfs, where the header's pins no longer start at 0.
    private int KernelGpio(string text)
    {
        if (!UserText.TryNumber(text, out var pin) || pin is < 2 or > 27 or 14 or 15)
        {
            throw new RefusalException("write a GPIO number from 2 to 27, as in gpio 17; 14 and 15 are the serial console");
        }

        var chips = Path.Combine(root, "sys/class/gpio");
        var header = (Directory.Exists(chips) ? Directory.GetDirectories(chips, "gpiochip*") : []).FirstOrDefault(
            chip => File.ReadAllText(Path.Combine(chip, "label")).StartsWith("pinctrl-bcm", StringComparison.Ordinal));
        return header is not null && UserText.TryNumber(File.ReadAllText(Path.Combine(header, "base")).Trim(), out var first)
            ? first + pin
            : throw new RefusalException("this machine has no GPIO header of a Pi");
    }

    private string Claim(string key, string text)
    {
        var path = IsUsb(text) ? UsbSerial : DevicePath().IsMatch(text) ? text : throw new RefusalException(
            "write usb, or a device such as /dev/ttyUSB0" + (key == "tnc" ? ", or tcp://HOST:PORT" : ""));
        if (!serialUsers.TryAdd(path, key))
        {
            throw new RefusalException($"{serialUsers[path]} has that device already");
        }

        if (serialUsers.ContainsKey(UsbSerial) && UsbDevice().IsMatch(path))
        {
            throw new RefusalException("with two USB serial devices, give both by their names in /dev/serial/by-id");
        }

        return !new SerialDevices(root).IsSystemConsole(path) ? path : throw new RefusalException(
            $"{path} is the serial console. To free it, take console={Path.GetFileName(path)},115200 out of cmdline.txt");
    }

    [GeneratedRegex(@"^/dev/[A-Za-z0-9_./:+@=-]+$")]
    private static partial Regex DevicePath();

    [GeneratedRegex("^/dev/(ttyUSB|ttyACM|serial/)")]
    private static partial Regex UsbDevice();

    [GeneratedRegex("^[A-Za-z0-9_]{1,15}$")]
    private static partial Regex SoundCardName();

    [GeneratedRegex(@"^(?<kind>vox|cm108|gpio|rts|dtr)\s*(?<place>\S*)$", RegexOptions.IgnoreCase)]
    private static partial Regex PttWords();
}
