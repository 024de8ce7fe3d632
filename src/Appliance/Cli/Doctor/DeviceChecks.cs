using System.Net.NetworkInformation;
using System.Text.RegularExpressions;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Panel.Hardware;
using DxNode.Appliance.Radio.Settings;
using DxNode.Appliance.Serial;
using DxNode.Engine.Text;
using DxNode.Kiss.Lines;

namespace DxNode.Appliance.Cli.Doctor;

/// <summary>A process that has a device open.</summary>
internal sealed record Holder(string Device, string Program, string Process);

/// <summary>The TNCs, the serial logins and the front panel.</summary>
internal sealed partial class DeviceChecks(
    Configuration configuration, RunningNode? node, SerialDevices devices, IReadOnlyList<Holder> holders, Findings findings)
{
    private const string DirewolfPorts = "Direwolf has KISS on 8001 and AGW on 8000";

    /// <summary>Those who have a terminal open, as far as this user may see.</summary>
    public static List<Holder> FindHolders()
    {
        var holders = new List<Holder>();
        foreach (var process in Directory.GetDirectories("/proc").Where(path => char.IsAsciiDigit(path[^1])))
        {
            try
            {
                var program = File.ReadAllText($"{process}/comm").Trim();
                holders.AddRange(new DirectoryInfo($"{process}/fd").EnumerateFileSystemInfos().Select(open => open.LinkTarget)
                    .Where(target => target?.StartsWith("/dev/tty", StringComparison.Ordinal) == true && program != "dxnode")
                    .Select(target => new Holder(target!, program, Path.GetFileName(process))));
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
            {
                // It has ended, or is another user's.
            }
        }

        return holders;
    }

    public void Run()
    {
        foreach (var port in configuration.Radio.Ports)
        {
            var subject = $"Port {port.Name}";
            var isThere = port.Device switch
            {
                KissDevice { Line: SerialAddress serial } => CheckSerial(subject, serial.Path),
                KissDevice { Line: TcpAddress address } => node is not null || CheckModem(subject, address, "KISSPORT"),
                AgwDevice { Line: var address } => node is not null || CheckModem(subject, address, "AGWPORT"),
                EthernetDevice { Interface: var name } => CheckInterface(subject, name),
                _ => true,
            };
            if (isThere && node is not null)
            {
                CheckTraffic(subject, port, node.Ask($"show/ports {port.Name}"));
            }
        }

        foreach (var line in configuration.Serial)
        {
            _ = CheckSerial(line.IsSysop ? "The serial console" : "A serial login", line.Line.Path);
        }

        CheckPanel();
    }

    // Either of a modem's ports takes the connection, so the wrong one looks like a quiet channel.
    private static string? RightPort(DeviceSettings? device) => device switch
    {
        KissDevice { Line: TcpAddress address } => $"that {address.Port} is the modem's KISS port ({DirewolfPorts})",
        AgwDevice { Line: var address } => $"that {address.Port} is the modem's AGW port ({DirewolfPorts})",
        _ => null,
    };

    private bool CheckSerial(string subject, string path)
    {
        var target = SerialDevices.Resolve(path);
        var rival = holders.FirstOrDefault(holder => holder.Device == target);
        if (path.StartsWith("/tmp/", StringComparison.Ordinal) && configuration.Path == Options.SystemConfig)
        {
            return Fail(
                $"{subject}: the service has a /tmp of its own, and cannot see {path}",
                "for Direwolf, write tcp://127.0.0.1:8001");
        }

        if (Posix.Status(path) is not { IsCharacterDevice: true })
        {
            var others = string.Join(", ", devices.Find().Where(device => !device.IsSystemConsole).Select(device => device.Path));
            return Fail(
                $"{subject}: {path} {(Posix.Status(path) is null ? "does not exist" : "is not a serial device")}",
                path is "/dev/serial0" or "/dev/ttyAMA0" or "/dev/ttyS0"
                    ? "on a Pi, turn the UART on with sudo raspi-config nonint do_serial_hw 0, and reboot"
                    : $"plug it in{(others.Length == 0 ? "; no serial device is free now" : $", or name one of {others}")}");
        }

        if (devices.IsSystemConsole(path))
        {
            return Fail(
                $"{subject}: {path} is the system's console, where the kernel and a login write too",
                "on a Pi, sudo raspi-config nonint do_serial_cons 1, and reboot; else edit the kernel's console=");
        }

        if (rival is not null)
        {
            return Fail(
                $"{subject}: {rival.Program} (process {rival.Process}) has {path} open",
                rival.Program.EndsWith("getty", StringComparison.Ordinal)
                    ? $"sudo systemctl mask --now serial-getty@{Path.GetFileName(target)}"
                    : $"stop {rival.Program}, and keep it from starting");
        }

        return CheckAccess(subject, path, "dialout");
    }

    private bool CheckAccess(string subject, string path, string usualGroup)
    {
        var (user, group) = (Posix.UserName(Posix.CurrentUser()), Posix.Status(path)?.Group ?? 0);
        if (!Posix.MayReadAndWrite(path))
        {
            return Fail($"{subject}: the user {user} may not open {path}", group == 0
                ? $"give the device to the group {usualGroup} with a udev rule, and put {user} in that group"
                : $"sudo adduser {user} {Posix.GroupName(group)}, and restart the node");
        }

        findings.Sound($"{subject}: {path} is there, and {user} may open it");
        return true;
    }

    private bool CheckModem(string subject, TcpAddress address, string direwolfKey)
    {
        if (NetworkChecks.TryReach(address.Host, address.Port) is { } trouble)
        {
            return Fail(
                $"{subject}: {address} does not answer: {trouble}",
                $"start the modem; Direwolf needs {direwolfKey} {address.Port}");
        }

        findings.Sound($"{subject}: {address} answers");
        return true;
    }

    private bool CheckInterface(string subject, string name)
    {
        if (Array.Exists(NetworkInterface.GetAllNetworkInterfaces(), card => card.Name == name))
        {
            findings.Sound($"{subject}: the interface {name} is there");
            return true;
        }

        return Fail($"{subject}: there is no interface {name}", "name one that ip link lists");
    }

    private void CheckTraffic(string subject, PortSettings port, IReadOnlyList<string> report)
    {
        var counts = Counts().Match(string.Join(' ', report));
        long Count(int group) => long.TryParse(counts.Groups[group].Value, out var count) ? count : 0;

        var (heard, malformed, discarded) = (Count(1), Count(2), Count(3));
        var rightPort = RightPort(port.Device);
        if (report.Count == 0 || !report[0].Contains(port.Device!.Label, StringComparison.Ordinal))
        {
            findings.Fault($"{subject} is not as the running node has it", "sudo systemctl restart dxnode");
        }
        else if (report[0].Split(", down. ") is [_, var reason])
        {
            findings.Fault(
                $"{subject}: {port.Device.Label} is down. {reason}",
                "start or connect the device, which the node then finds by itself");
        }
        else if (malformed + discarded > heard - malformed)
        {
            findings.Fault($"{subject}: most of what comes in is not AX.25", rightPort is not null ? $"see {rightPort}"
                : port.Device.IsRadio ? "match serial_baud and checksum to the TNC, and set tnc so that it is put into KISS"
                : "see that the peers' addresses are those in the configuration");
        }
        else if (heard == 0)
        {
            findings.Note($"{subject} is up but has heard nothing", rightPort is not null
                ? $"If the channel is not just quiet, check the modem's audio, and {rightPort}."
                : port.Device.IsRadio
                ? "If the channel is not just quiet, check the squelch, the audio level, serial_baud and tnc."
                : "If its peers are up, check the firewall.");
        }
        else
        {
            findings.Sound($"{subject} is up and has heard {Plural.Of(heard, "frame")}");
        }
    }

    private void CheckPanel()
    {
        var (panel, faults) = (configuration.Panel, findings.Faults);
        if (panel.UsesI2c)
        {
            var bus = LinuxBoard.I2cPath(panel.I2cBus);
            _ = Path.Exists(bus)
                ? CheckAccess("The panel", bus, "i2c")
                : Fail($"The panel: {bus} does not exist", "on a Pi, sudo raspi-config nonint do_i2c 0, and reboot");
        }

        if (panel.UsesPins)
        {
            _ = Directory.GetFiles("/dev", $"gpiochip{panel.GpioChip?.ToString(provider: null) ?? "*"}").Min() is { } chip
                ? CheckAccess("The panel", chip, "gpio")
                : Fail(
                    "The panel: there is no such GPIO chip", "correct gpio_chip, or take the LEDs and the button out of [panel]");
        }

        var states = findings.Faults == faults && (panel.UsesI2c || panel.UsesPins) ? node?.Ask("show/panel") : null;
        foreach (var state in states ?? [])
        {
            if (state.Contains(": not working", StringComparison.Ordinal))
            {
                findings.Fault(state, "check its wiring; i2cdetect and gpioinfo list what is there");
            }
            else if (state.Contains(", battery", StringComparison.Ordinal) && !state.EndsWith("good", StringComparison.Ordinal))
            {
                findings.Fault(state, "charge the battery");
            }
            else
            {
                findings.Sound(state);
            }
        }
    }

    private bool Fail(string finding, string remedy)
    {
        findings.Fault(finding, remedy);
        return false;
    }

    [GeneratedRegex(@"heard (\d+) frames.*malformed (\d+), discarded (\d+)")]
    private static partial Regex Counts();
}
