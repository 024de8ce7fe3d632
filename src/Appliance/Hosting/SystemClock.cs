using System.Globalization;
using System.Reflection;
using System.Runtime.InteropServices;
using DxNode.Engine;

namespace DxNode.Appliance.Hosting;

/// <summary>What this machine and this build can tell about the time.</summary>
internal static partial class SystemClock
{
    private const int Unsynchronised = 5;
    private const string RealTimeClocks = "/sys/class/rtc";

    /// <summary>The start of the day before the build, which allows for a builder whose clock is on local time.</summary>
    public static DateTime Built => DateTime.ParseExact(
        typeof(SystemClock).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().First(fact => fact.Key == "Built").Value!,
        "yyyy-MM-dd", CultureInfo.InvariantCulture).AddDays(-1);

    public static NodeSettings AddFacts(NodeSettings node) => node with
    {
        Clock = node.Clock with
        {
            Built = Built,
            BootId = BootId,
            IsSynchronised = IsSynchronised,
            StopsWithoutPower = Directory.Exists(RealTimeClocks) && !Path.Exists($"{RealTimeClocks}/rtc0"),
        },
    };

    /// <summary>A request of all zeros only reads, and needs no privilege: adjtimex(2).</summary>
    public static bool IsSynchronised() => OperatingSystem.IsLinux() && AdjustTime(new byte[512]) is >= 0 and not Unsynchronised;

    private static string BootId()
    {
        try
        {
            return File.ReadAllText("/proc/sys/kernel/random/boot_id").Trim();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }

    [LibraryImport("libc", EntryPoint = "adjtimex")]
    private static partial int AdjustTime(Span<byte> request);
}
