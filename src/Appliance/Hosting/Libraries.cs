using System.Runtime.InteropServices;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Hosting;

/// <summary>The .so files that lie beside the binary. The runtime would miss one only at its first use.</summary>
internal static class Libraries
{
    private const string SerialPorts = "libSystem.IO.Ports.Native.so";

    public static string Sqlite => OperatingSystem.IsWindows() ? "e_sqlite3.dll" : "libe_sqlite3.so";

    /// <exception cref="RefusalException">One that this node needs cannot be loaded.</exception>
    public static void Demand(bool usesSerialDevices)
    {
        if (Needed(usesSerialDevices).Select(Trouble).OfType<string>().ToList() is [_, ..] troubles)
        {
            throw new RefusalException(string.Join('\n', troubles));
        }
    }

    /// <summary>A fault for each needed library that cannot be loaded, and a warning for any other.</summary>
    public static List<string> Check(Configuration? configuration, Action<string> warn)
    {
        var needed = Needed(configuration is { UsesSerialDevices: true });
        if (!needed.Contains(SerialPorts) && Trouble(SerialPorts) is { } trouble)
        {
            warn($"{trouble}. Only serial devices need it.");
        }

        return [.. needed.Select(Trouble).OfType<string>()];
    }

    /// <summary>Why a library cannot be loaded, or null.</summary>
    public static string? Trouble(string name)
    {
        var path = Path.Combine(AppContext.BaseDirectory, name);
        return NativeLibrary.TryLoad(name, typeof(Libraries).Assembly, null, out _) ? null
            : File.Exists(path) ? $"{path} cannot be loaded: it is damaged, unreadable or for another machine"
            : $"{path} is missing; it comes with dxnode and must lie beside it";
    }

    private static string[] Needed(bool usesSerialDevices) =>
        usesSerialDevices && !OperatingSystem.IsWindows() ? [Sqlite, SerialPorts] : [Sqlite];
}
