using System.Runtime.InteropServices;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Panel.Hardware;
using DxNode.Appliance.Panel.Power;

namespace DxNode.Appliance.Cli.Doctor;

/// <summary>The disk, the power supply and the libraries.</summary>
internal static class MachineChecks
{
    private const long LeastFreeMiB = 50;

    public static void Run(string data, RunningNode? node, Findings findings)
    {
        CheckOwnership(data, findings);
        CheckDisk(data, findings);
        if (!ReportNodesClock(node?.Ask("show/clock") ?? [], findings))
        {
            ClockCheck.Run(data, findings);
        }

        if (!NativeLibrary.TryLoad("libssl.so.3", out _))
        {
            findings.Fault("OpenSSL 3 is missing, and the first password would end the node", "sudo apt install libssl3");
        }

        // The alarm lasts only 2 s, so the running node's count says more.
        var dips = node?.Ask("show/panel").FirstOrDefault(line => line.StartsWith(UnderVoltage.Label, StringComparison.Ordinal));
        if (dips is not null || VoltageAlarm.IsRaised())
        {
            findings.Fault(
                $"The Pi's supply voltage {(dips is null ? "is" : "has been")} too low, which damages SD cards. {dips}".TrimEnd(),
                "use a stronger supply or a shorter lead, and feed the radio by a lead of its own");
        }
    }

    // A running node has its partners' word too, and may have been given a time that the system does not have.
    private static bool ReportNodesClock(IReadOnlyList<string> report, Findings findings)
    {
        string? Field(string label) => report.Select(line => line.Split(':', 2, StringSplitOptions.TrimEntries))
            .FirstOrDefault(field => field[0] == label)?[^1];

        if (Field("State") is { } state and not "trusted")
        {
            findings.Fault(
                $"The clock is {state}",
                "set the system's clock, or give the node the time: dxnode console -c 'set/time YYYY-MM-DD HH:MM'");
            return true;
        }

        if (Field("System clock")?.Split(", ") is [_, var difference])
        {
            findings.Note(
                $"The node's time is {Field("Time")}; the system's clock is {difference}",
                "The node keeps the difference only until the next boot.");
            return true;
        }

        return false;
    }

    private static void CheckOwnership(string data, Findings findings)
    {
        if (!Directory.Exists(data))
        {
            findings.Note($"{data} does not exist yet", "The node makes it when it first starts.");
            return;
        }

        var closed = Directory.EnumerateFiles(data, "dxnode.*", new EnumerationOptions())
            .Where(file => !file.Contains(".toml", StringComparison.Ordinal)).Prepend(data)
            .FirstOrDefault(path => !Posix.MayReadAndWrite(path));
        if (closed is not null)
        {
            findings.Fault(
                $"{closed} cannot be written",
                $"sudo chown -R {Posix.UserName(Posix.CurrentUser())}: {data}; if the disk is read-only, dmesg says why");
        }
    }

    private static void CheckDisk(string data, Findings findings)
    {
        var place = data;
        while (!Directory.Exists(place))
        {
            place = Path.GetDirectoryName(place)!;
        }

        var disk = new DriveInfo(place);
        var free = disk.AvailableFreeSpace >> 20;
        if (free < LeastFreeMiB)
        {
            findings.Fault(
                $"The disk of {data} has only {free} MiB free",
                "make room, as with sudo journalctl --vacuum-size=20M, or lower mib in [history]");
        }
        else
        {
            findings.Sound($"The disk of {data} has {free} MiB free");
        }

        if (disk.DriveFormat is "tmpfs" or "ramfs" or "overlay" or "overlayfs")
        {
            findings.Note(
                $"{data} is on {disk.DriveFormat}, so users and mail may be lost at the next boot",
                "With a read-only root, give it a partition of its own; see install.md.");
        }
    }
}
