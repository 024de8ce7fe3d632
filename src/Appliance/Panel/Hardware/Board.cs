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

    /// <summary>Has each change of the alarm for the board's own supply reported, if there is such an alarm.</summary>
    void WatchVoltage(Action<bool> report);
}

/// <summary>The kernel's GPIO and I2C character devices.</summary>
internal sealed class LinuxBoard : IBoard
{
    public GpioController OpenGpio(int? chip)
    {
        var number = GpioChips.Choose(chip);
#pragma warning disable SDGPIO0001 // The only driver for libgpiod 2 is marked experimental.
        return new GpioController(
            NativeLibrary.TryLoad("libgpiod.so.2", out _) ? new LibGpiodDriver(number)
            : NativeLibrary.TryLoad("libgpiod.so.3", out _) ? new LibGpiodV2Driver(number)
            : throw new IOException("libgpiod is missing; install libgpiod2 or libgpiod3"));
#pragma warning restore SDGPIO0001
    }

    public I2cDevice OpenI2c(int bus, int address) => File.Exists(I2cPath(bus))
        ? I2cDevice.Create(new I2cConnectionSettings(bus, address))
        : throw new IOException($"There is no {I2cPath(bus)}; turn I2C on with raspi-config");

    public void WatchVoltage(Action<bool> report) => VoltageAlarm.Watch(report);

    public static string I2cPath(int bus) => $"/dev/i2c-{bus}";
}
