namespace DxNode.Appliance.Serial;

/// <summary>A serial device under its most lasting name.</summary>
/// <param name="Target">What the kernel calls it today, such as <c>/dev/ttyUSB0</c>.</param>
internal sealed record SerialDevice(string Path, string Target, bool IsSystemConsole);

/// <summary>Finds the machine's serial devices without opening any, which would raise RTS and so could key a radio.</summary>
/// <param name="root">Where the file system starts, for a test.</param>
internal sealed class SerialDevices(string root = "/")
{
    /// <summary>Where a chain of links ends.</summary>
    public static string Resolve(string path)
    {
        try
        {
            return File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return path;
        }
    }

    /// <summary>A name in by-id follows its adapter to any socket, and serial0 follows a Pi's primary UART.</summary>
    public IReadOnlyList<SerialDevice> Find()
    {
        IEnumerable<string> paths =
        [
            .. Entries("dev/serial/by-id", "*"), .. Entries("dev", "ttyUSB*"), .. Entries("dev", "ttyACM*"),
            .. Entries("dev", "serial0"), .. Entries("dev", "rfcomm*"), .. Entries("dev", "ttyAMA*"),

            // The kernel makes these whether a UART is fitted or not.
            .. Entries("dev", "ttyS*")
                .Where(path => Read($"sys/class/tty/{Path.GetFileName(path)}/type").Trim() is not ("0" or "")),
        ];
        return [.. paths.DistinctBy(Resolve).Select(path => new SerialDevice(path, Resolve(path), IsSystemConsole(path)))];
    }

    /// <summary>The kernel writes its messages there, and systemd offers a login.</summary>
    public bool IsSystemConsole(string path) =>
        Read("sys/class/tty/console/active").Split(' ', '\n').Contains(Path.GetFileName(Resolve(path)));

    private IEnumerable<string> Entries(string directory, string pattern) => Directory.Exists(Path.Combine(root, directory))
        ? Directory.EnumerateFiles(Path.Combine(root, directory), pattern).Order(StringComparer.Ordinal)
        : [];

    private string Read(string file)
    {
        try
        {
            return File.ReadAllText(Path.Combine(root, file));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }
}
