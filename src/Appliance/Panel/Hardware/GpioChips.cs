using System.Runtime.InteropServices;
using System.Text;
using DxNode.Engine.Text;
using Microsoft.Win32.SafeHandles;

namespace DxNode.Appliance.Panel.Hardware;

/// <summary>
/// Chooses the GPIO chip, and makes sure that it opens. The device library's own list ends the process with libgpiod 1.6 if any
/// one chip cannot be opened, and its own choice misses some models of the Pi 5.
/// </summary>
internal static partial class GpioChips
{
    private const string Stem = "gpiochip";

    // GPIO_GET_CHIPINFO_IOCTL of linux/gpio.h, which fills a name and a label of 32 bytes each, and a count of lines.
    private const nuint GetChipInfo = 0x8044B401;

    /// <param name="wanted">Null for the chip of a Pi's header, or else chip 0.</param>
    /// <param name="labelOf">Opens a chip and reads its label.</param>
    /// <exception cref="IOException">There is no such chip, or it cannot be opened.</exception>
    public static int Choose(int? wanted, string devices = "/dev", Func<string, string>? labelOf = null)
    {
        var numbers = Directory.EnumerateFileSystemEntries(devices, Stem + "*")
            .Select(path => UserText.TryNumber(Path.GetFileName(path).AsSpan(Stem.Length), out var number) ? number : -1)
            .Where(number => number >= 0 && number == (wanted ?? number)).Order().ToList();
        var trouble = numbers.Count > 0 ? null : wanted is null ? "This machine has no GPIO" : $"There is no {Stem}{wanted}";
        foreach (var number in numbers)
        {
            var path = Path.Combine(devices, Stem + number);
            try
            {
                // Every Pi labels it so: pinctrl-bcm2835, pinctrl-bcm2711, pinctrl-rp1. Its number varies with the kernel.
                if ((labelOf ?? ReadLabel)(path).StartsWith("pinctrl-", StringComparison.Ordinal))
                {
                    return number;
                }
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
            {
                trouble ??= $"{path} cannot be opened: {SyncedFile.Cause(fault)}";
            }
        }

        // A chip that stays shut may be the header's, and the pins of another must not be driven in its place.
        return trouble is null ? numbers[0] : throw new IOException(trouble);
    }

    private static string ReadLabel(string path)
    {
        using var chip = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        Span<byte> info = stackalloc byte[68];
        return Control(chip, GetChipInfo, info) == 0
            ? Encoding.ASCII.GetString(info[32..64]).TrimEnd('\0')
            : throw new IOException("It is no GPIO chip", Marshal.GetLastPInvokeError());
    }

    [LibraryImport("libc", EntryPoint = "ioctl", SetLastError = true)]
    private static partial int Control(SafeFileHandle device, nuint request, Span<byte> data);
}
