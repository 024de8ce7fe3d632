using System.Device.I2c;
using Iot.Device.Graphics;
using Iot.Device.Ssd13xx;
using Iot.Device.Ssd13xx.Commands;
using Iot.Device.Ssd13xx.Commands.Ssd1306Commands;

namespace DxNode.Appliance.Panel.Hardware;

/// <summary>An SSD1306, with a row of text in each of its pages of eight pixel rows.</summary>
internal sealed class OledDisplay : TextDisplay
{
    private const int Pixels = 128;
    private const int CellWidth = 6;

    private readonly Font5x8 font = new();
    private readonly Chip chip;

    public OledDisplay(DisplayModel model, I2cDevice device)
        : base(model)
    {
        // The library sets up 32 rows whatever height it is given. A low contrast saves power and slows burn-in.
        chip = new Chip(device, model.Rows * 8);
        chip.SendCommand(new SetMultiplexRatio((byte)((model.Rows * 8) - 1)));
        chip.SendCommand(new SetComPinsHardwareConfiguration(alternativeComPinConfiguration: model.Rows == 8, false));
        chip.SendCommand(new SetContrastControlForBank0(0x30));
    }

    public override void Dispose() => chip.Dispose();

    // The font has a byte for each row of a letter; the chip wants one for each column, with the top in bit 0.
    protected override void Write(int row, string text)
    {
        var page = new byte[Pixels];
        for (var at = 0; at < text.Length; at++)
        {
            font.GetCharData(text[at], out var glyph);
            for (var x = 0; x < font.Width; x++)
            {
                for (var y = 0; y < font.Height; y++)
                {
                    page[(at * CellWidth) + x] |= (byte)(((glyph[y] >> (font.Width - 1 - x)) & 1) << y);
                }
            }
        }

        chip.SendCommand(new SetColumnAddress());
        chip.SendCommand(new SetPageAddress((PageAddress)row, (PageAddress)row));
        chip.SendData(page);
    }

    private sealed class Chip(I2cDevice device, int height) : Ssd1306(device, Pixels, height)
    {
        // The library's needs an image factory. The first rows of text cover the screen anyway.
        public override void ClearScreen()
        {
        }
    }
}
