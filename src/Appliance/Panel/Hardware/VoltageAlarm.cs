using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace DxNode.Appliance.Panel.Hardware;

/// <summary>
/// The alarm of a Pi's firmware for its 5 V. The kernel's raspberrypi-hwmon clears it every 2 s, and tells of each change
/// through poll(2). So a thread that sleeps there misses no dip, and never wakes while the supply is sound.
/// </summary>
internal static partial class VoltageAlarm
{
    private const string Monitors = "/sys/class/hwmon";
    private const short PollPriority = 0x2;
    private const int Interrupted = 4;

    /// <summary>False too on a machine that has no such alarm.</summary>
    public static bool IsRaised()
    {
        using var alarm = Open();
        return alarm is not null && Read(alarm) == true;
    }

    /// <summary>Reports the present state and then each change, on a thread that lasts as long as the process.</summary>
    public static void Watch(Action<bool> report)
    {
        if (Open() is { } alarm)
        {
            new Thread(() => Follow(alarm, report), maxStackSize: 256 * 1024) { IsBackground = true, Name = "voltage" }.Start();
        }
    }

    private static SafeFileHandle? Open()
    {
        try
        {
            return (Directory.Exists(Monitors) ? Directory.GetDirectories(Monitors) : [])
                .Where(monitor => File.Exists($"{monitor}/name") && File.ReadAllText($"{monitor}/name").Trim() == "rpi_volt")
                .Select(monitor => File.OpenHandle($"{monitor}/in0_lcrit_alarm")).FirstOrDefault();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    // Reading from the start is also what makes sysfs wait for the next change.
    private static bool? Read(SafeFileHandle alarm)
    {
        try
        {
            Span<byte> text = stackalloc byte[8];
            return RandomAccess.Read(alarm, text, fileOffset: 0) > 0 ? text[0] == '1' : null;
        }
        catch (IOException)
        {
            // The driver has been unloaded.
            return null;
        }
    }

    private static void Follow(SafeFileHandle alarm, Action<bool> report)
    {
        using (alarm)
        {
            while (Read(alarm) is { } isRaised)
            {
                report(isRaised);
                var request = new PollRequest((int)alarm.DangerousGetHandle(), PollPriority);
                if (Poll(ref request, 1, Timeout.Infinite) < 0 && Marshal.GetLastPInvokeError() != Interrupted)
                {
                    return;
                }
            }
        }
    }

    [LibraryImport("libc", EntryPoint = "poll", SetLastError = true)]
    private static partial int Poll(ref PollRequest request, nuint count, int timeout);

    [StructLayout(LayoutKind.Sequential)]
    private record struct PollRequest(int Descriptor, short Events, short Returned = 0);
}
