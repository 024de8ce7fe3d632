using System.Runtime.InteropServices;

namespace DxNode.Appliance.Hosting;

/// <summary>
/// The limit on descriptors. Shells and systemd start a program at 1,024, and the native runtime leaves it there.
/// </summary>
internal static partial class OpenFiles
{
    // RLIMIT_NOFILE, on x64 and arm64.
    private const int Resource = 7;

    /// <summary>Raises the limit as far as the system allows, and returns it.</summary>
    public static ulong RaiseLimit()
    {
        if (OperatingSystem.IsWindows() || GetLimit(Resource, out var limit) != 0)
        {
            return ulong.MaxValue;
        }

        return SetLimit(Resource, limit with { Soft = limit.Hard }) == 0 ? limit.Hard : limit.Soft;
    }

    [LibraryImport("libc", EntryPoint = "getrlimit")]
    private static partial int GetLimit(int resource, out Limit limit);

    [LibraryImport("libc", EntryPoint = "setrlimit")]
    private static partial int SetLimit(int resource, in Limit limit);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Limit(ulong Soft, ulong Hard);
}
