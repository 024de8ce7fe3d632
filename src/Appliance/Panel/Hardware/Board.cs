using System.Device.Gpio;
using System.Device.Gpio.Drivers;
using System.Device.I2c;
using System.Runtime.InteropServices;

namespace DxNode.Appliance.Panel.Hardware;

/// <summary>Where the panel's pins and buses come from.</summary>
internal interface IBoard
{
    /// <param name="chip">Null for the one that has a Pi's header.</param>
    GpioController OpenGpio(int? chip);

    I2cDevice OpenI2c(int bus, int address);
}

/// <summary>The kernel's GPIO and I2C character devices.</summary>
internal sealed class LinuxBoard : IBoard
{
    // The library's own choice goes by revision codes, and misses some models of the Pi 5.
    public GpioController OpenGpio(int? chip)
    {
        if (!Directory.EnumerateFiles("/dev", "gpiochip*").Any())
        {
            throw new IOException("This machine has no GPIO");
        }

#pragma warning disable SDGPIO0001 // The only driver for libgpiod 2 is marked experimental.
        return new GpioController(
            NativeLibrary.TryLoad("libgpiod.so.2", out _) ? new LibGpiodDriver(chip ?? Header(LibGpiodDriver.GetAvailableChips()))
            : NativeLibrary.TryLoad("libgpiod.so.3", out _)
                ? new LibGpiodV2Driver(chip ?? Header(LibGpiodV2Driver.GetAvailableChips()))
                : throw new IOException("libgpiod is missing; install libgpiod2 or libgpiod3"));
#pragma warning restore SDGPIO0001
    }

    public I2cDevice OpenI2c(int bus, int address) => File.Exists(I2cPath(bus))
        ? I2cDevice.Create(new I2cConnectionSettings(bus, address))
        : throw new IOException($"There is no {I2cPath(bus)}; turn I2C on with raspi-config");

    public static string I2cPath(int bus) => $"/dev/i2c-{bus}";

    // Every Pi labels it so: pinctrl-bcm2835, pinctrl-bcm2711, pinctrl-rp1. Its number varies with the kernel.
    private static int Header(IList<GpioChipInfo> chips) =>
        chips.FirstOrDefault(chip => chip.Label.StartsWith("pinctrl-", StringComparison.Ordinal))?.Id ?? 0;
}
