using System.Diagnostics;
using System.Text.RegularExpressions;
using DxNode.EndToEnd.Tests;

namespace DxNode.Image.Tests;

/// <summary>qemu's Pi 3 with 512 MB. Disposing of it is a power cut.</summary>
internal sealed partial class EmulatedPi : IDisposable
{
    /// <summary>The test's loopback, as the Pi sees it.</summary>
    public const string Host = "10.0.2.2";

    public const int SshPort = 20022;
    public const int KissPort = 28001;
    public const string Prompt = " dxspider >";
    public const string Menu = "type setup or shell: ";

    private const int ConsolePort = 20001;

    private static readonly string Log = Path.Combine(Repository.Root, "artifacts/image/console.log");

    private readonly ChildProcess qemu;
    private readonly Stopwatch powered = Stopwatch.StartNew();
    private int plugs;

    private EmulatedPi(List<string> arguments) => qemu = new(new ProcessStartInfo("qemu-system-aarch64", arguments));

    public Line Console { get; private set; } = null!;

    public TimeSpan Uptime => powered.Elapsed;

    public TimeSpan ProcessorTime => Process.GetProcessById(qemu.Id).TotalProcessorTime;

    /// <param name="hasWatchdog">qemu's watchdog has no timer, and resets the machine as soon as it is started.</param>
    public static async Task<EmulatedPi> PowerOnAsync(Card card, bool hasWatchdog = false)
    {
        // qemu does not run the GPU's firmware, so this does its work from the same files.
        var config = card.Read("config.txt").Split('\n');
        string Named(string key) =>
            card.Take(config.Single(line => line.StartsWith(key, StringComparison.Ordinal))[key.Length..]);

        // The guest's timers run on the host's time, however little of the processor it gets.
        var options = $"{card.Read("cmdline.txt").Trim()} mem=512M{(hasWatchdog ? "" : " systemd.watchdog_sec=off")}"
            + " systemd.default_timeout_start_sec=900 systemd.default_device_timeout_sec=900";
        var forwards = $"hostfwd=tcp:127.0.0.1:{SshPort}-:22,hostfwd=tcp:127.0.0.1:{KissPort}-:8001";

        // One thread for the four cores: with one each, they spend their time in waiting for each other.
        List<string> arguments =
        [
            "-machine", "raspi3b", "-accel", "tcg,thread=single", "-display", "none", "-no-reboot", "-monitor", "stdio",
            "-drive", $"if=sd,format=raw,file={card.Device}",
            "-kernel", Named("kernel="), "-initrd", Named("initramfs "), "-dtb", card.Take("bcm2837-rpi-3-b.dtb"),
            "-append", options, "-serial", "null", "-serial", $"tcp:127.0.0.1:{ConsolePort},server=on,wait=on",
            "-netdev", $"user,id=lan,{forwards}",
        ];
        var pi = new EmulatedPi(arguments);
        pi.Console = await Line.ConnectAsync(ConsolePort, Log);
        return pi;
    }

    /// <summary>From a shell. Linux can miss what is on qemu's USB controller before its driver has started.</summary>
    public async Task PlugInNetworkAsync()
    {
        await WaitForAsync("[ -e /sys/bus/usb/devices/1-0:1.0/driver ]");
        await ShellAsync("udevadm settle --timeout 900");
        qemu.Input.WriteLine("device_add usb-hub,port=1");
        qemu.Input.WriteLine("device_add usb-net,netdev=lan,port=1.1");
        await WaitForAsync("ip -4 -brief address | grep -q 10.0.2");
    }

    /// <summary>Into the hub that comes with the network adapter.</summary>
    /// <param name="tnc">The port of a KISS TNC.</param>
    public void PlugIn(int tnc)
    {
        qemu.Input.WriteLine($"chardev-add socket,id=kiss{++plugs},host=127.0.0.1,port={tnc}");
        qemu.Input.WriteLine($"device_add usb-serial,id=tnc{plugs},chardev=kiss{plugs},port=1.2,always-plugged=on");
    }

    /// <summary>qemu 7.2 aborts if a device goes while it is being read, so the kernel is first made to drop it.</summary>
    public async Task UnplugAsync()
    {
        await ShellAsync("echo 0 >/sys/bus/usb/devices/1-1.2/authorized; sleep 5");
        qemu.Input.WriteLine($"device_del tnc{plugs}");
        await WaitForAsync("[ ! -e /sys/bus/usb/devices/1-1.2 ]");
    }

    /// <summary>At the node's prompt.</summary>
    public async Task<string> CommandAsync(string command)
    {
        Console.Type(command);

        // The line editor draws the prompt again as it echoes.
        await Console.ReadUntilAsync("\n");
        return await Console.ReadUntilAsync(Prompt);
    }

    /// <summary>From the node's prompt, or else from the menu.</summary>
    public async Task OpenShellAsync(bool isAtPrompt = true)
    {
        if (isAtPrompt)
        {
            Console.Type("bye");
        }

        await Console.ReadUntilAsync(Menu);
        Console.Type("shell");
        await Console.ReadUntilAsync(":~# ");
        await ShellAsync(
            "stty -echo cols 200; bind 'set enable-bracketed-paste off'; export PS1= SYSTEMD_PAGER= SYSTEMD_COLORS=0");
    }

    /// <summary>Runs a command that must succeed, and returns its output.</summary>
    public async Task<string> ShellAsync(string command)
    {
        Console.Type($"echo BEG''IN; {command}; echo EN''D $? .");
        await Console.ReadUntilAsync("BEGIN\r\n");
        var output = Escape().Replace((await Console.ReadUntilAsync("END "))[..^4], "").Replace("\r", "").Trim();
        Assert.AreEqual("0 .", await Console.ReadUntilAsync("."), $"{command}\n{output}");
        return output;
    }

    /// <summary>Waits until a command succeeds.</summary>
    public Task WaitForAsync(string command) => ShellAsync($"until {command}; do sleep 5; done");

    /// <summary>What the console has sent until now can still be read.</summary>
    public void Cut()
    {
        using var process = Process.GetProcessById(qemu.Id);
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        qemu.Dispose();
        Console.Dispose();
    }

    [GeneratedRegex(@"\e\[[0-9;?]*[A-Za-z]")]
    private static partial Regex Escape();
}
