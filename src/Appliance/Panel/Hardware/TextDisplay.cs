using System.Device.I2c;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Panel.Hardware;

/// <summary>A kind of display, with its size in characters.</summary>
internal sealed record DisplayModel(bool IsOled, int Columns, int Rows)
{
    public static IReadOnlyDictionary<string, DisplayModel> ByName { get; } = new Dictionary<string, DisplayModel>
    {
        ["ssd1306-128x64"] = new(IsOled: true, 21, 8),
        ["ssd1306-128x32"] = new(IsOled: true, 21, 4),
        ["hd44780-20x4"] = new(IsOled: false, 20, 4),
        ["hd44780-16x2"] = new(IsOled: false, 16, 2),
    };

    public int UsualAddress => IsOled ? 0x3C : 0x27;
}

/// <summary>Rows of ASCII. Only those that have changed cross the bus.</summary>
internal abstract class TextDisplay(DisplayModel model) : IDisposable
{
    private readonly string?[] shown = new string?[model.Rows];

    /// <summary>Sets the display up, and takes the device over.</summary>
    public static TextDisplay Open(DisplayModel model, I2cDevice device)
    {
        try
        {
            return model.IsOled ? new OledDisplay(model, device) : new LcdDisplay(model, device);
        }
        catch
        {
            device.Dispose();
            throw;
        }
    }

    public void Show(IReadOnlyList<string> rows)
    {
        for (var row = 0; row < model.Rows; row++)
        {
            var letters = Romanizer.Spell(rows.ElementAtOrDefault(row) ?? "").Take(model.Columns)
                .Select(letter => letter is >= ' ' and <= '}' ? letter : '?');
            var text = string.Concat(letters).PadRight(model.Columns);
            if (text != shown[row])
            {
                Write(row, shown[row] = text);
            }
        }
    }

    public abstract void Dispose();

    protected abstract void Write(int row, string text);
}
