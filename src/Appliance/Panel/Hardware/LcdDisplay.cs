using System.Device.I2c;
using System.Drawing;
using Iot.Device.CharacterLcd;

namespace DxNode.Appliance.Panel.Hardware;

/// <summary>An HD44780 behind the usual PCF8574 backpack.</summary>
internal sealed class LcdDisplay : TextDisplay
{
    private const byte Enable = 0x04;
    private const byte Backlight = 0x08;

    private readonly I2cDevice device;
    private readonly Hd44780 chip;

    public LcdDisplay(DisplayModel model, I2cDevice device)
        : base(model)
    {
        // The data sheet's "initializing by instruction" finds 4-bit mode from any state, even half-way through a byte.
        foreach (var nibble in (ReadOnlySpan<byte>)[0x30, 0x30, 0x30, 0x20])
        {
            device.WriteByte((byte)(nibble | Enable | Backlight));
            device.WriteByte((byte)(nibble | Backlight));
            Thread.Sleep(5);
        }

        this.device = device;
        chip = new Hd44780(new Size(model.Columns, model.Rows), LcdInterface.CreateI2c(device, uses8Bit: false));

        // The library waits 1 ms after its clear, which takes the chip longer.
        Thread.Sleep(2);
    }

    public override void Dispose()
    {
        chip.Dispose();
        device.Dispose();
    }

    protected override void Write(int row, string text)
    {
        chip.SetCursorPosition(0, row);
        chip.Write(text);
    }
}
