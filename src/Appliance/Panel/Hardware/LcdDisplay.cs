using System.Device.I2c;

namespace DxNode.Appliance.Panel.Hardware;

/// <summary>
/// An HD44780 behind the usual PCF8574 backpack. The device library's driver is not used: it waits only 1 ms after the
/// commands of its set-up that take the chip 1.52 ms.
/// </summary>
internal sealed class LcdDisplay : TextDisplay
{
    // The backpack's lines. The upper four carry the data.
    private const int RegisterSelect = 0x01;
    private const int Enable = 0x04;
    private const int Backlight = 0x08;

    private const byte Clear = 0x01;
    private const byte MoveRight = 0x06;
    private const byte DisplayOn = 0x0C;
    private const byte FourBitsTwoLines = 0x28;
    private const int SetAddress = 0x80;

    // The longest wait in the data sheet is 4.1 ms. All but the set-up's commands take 37 µs, which the bus outlasts.
    private static readonly TimeSpan SetUpWait = TimeSpan.FromMilliseconds(5);

    private readonly I2cDevice device;
    private readonly int columns;

    public LcdDisplay(DisplayModel model, I2cDevice device)
        : base(model)
    {
        (this.device, columns) = (device, model.Columns);

        // The data sheet's "initializing by instruction" finds 4-bit mode from any state, even half-way through a byte.
        foreach (var nibble in (ReadOnlySpan<byte>)[0x30, 0x30, 0x30, 0x20])
        {
            Strobe(nibble);
            Thread.Sleep(SetUpWait);
        }

        foreach (var command in (ReadOnlySpan<byte>)[FourBitsTwoLines, Clear, MoveRight, DisplayOn])
        {
            Send(command, register: 0);
            Thread.Sleep(SetUpWait);
        }
    }

    public override void Dispose() => device.Dispose();

    protected override void Write(int row, string text)
    {
        // The chip has two lines. Rows 3 and 4 are their second halves.
        Send(SetAddress | ((row % 2 * 0x40) + (row / 2 * columns)), register: 0);
        foreach (var letter in text)
        {
            Send(letter, RegisterSelect);
        }
    }

    private void Send(int value, int register)
    {
        Strobe((value & 0xF0) | register);
        Strobe(((value << 4) & 0xF0) | register);
    }

    // The register must be chosen before E rises, and the chip takes the data as E falls.
    private void Strobe(int lines) =>
        device.Write([(byte)(lines | Backlight), (byte)(lines | Backlight | Enable), (byte)(lines | Backlight)]);
}
