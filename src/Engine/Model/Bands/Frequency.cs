using System.Globalization;

namespace DxNode.Engine.Bands;

public readonly record struct Frequency(long Hertz)
{
    /// <summary>To the nearest kHz.</summary>
    public long WholeKilohertz => (Hertz + 500) / 1000;

    /// <summary>Reads kHz as digits with an optional decimal point or comma.</summary>
    public static bool TryParse(string text, out Frequency frequency) => TryParse(text, 1000, out frequency);

    /// <param name="unit">The hertz in one unit of the text.</param>
    public static bool TryParse(string text, long unit, out Frequency frequency)
    {
        var number = 0m;
        var valid = text.Length <= 20
            && decimal.TryParse(text.Replace(',', '.'), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out number)
            && number < 10_000_000_000;
        frequency = new Frequency(valid ? (long)Math.Round(number * unit) : 0);
        return valid;
    }

    /// <summary>To the 0.1 kHz that a spot line shows.</summary>
    public Frequency Rounded() => new((Hertz + 50) / 100 * 100);

    /// <summary>kHz with one decimal.</summary>
    public override string ToString()
    {
        var tenths = (Hertz + 50) / 100;
        return $"{tenths / 10}.{tenths % 10}";
    }
}

/// <summary>A stretch of spectrum. Both ends count.</summary>
public readonly record struct FrequencyRange(Frequency Low, Frequency High)
{
    /// <summary>Reads <c>low-high</c> or <c>low/high</c> in kHz.</summary>
    public static bool TryParse(string text, out FrequencyRange range)
    {
        range = text.Split('-', '/') is [var from, var to]
            && Frequency.TryParse(from, out var low) && Frequency.TryParse(to, out var high)
            ? new FrequencyRange(low, high)
            : default;
        return range.High.Hertz > 0 && range.Low.Hertz <= range.High.Hertz;
    }

    public bool Contains(Frequency frequency) => frequency.Hertz >= Low.Hertz && frequency.Hertz <= High.Hertz;

    public override string ToString() => $"{Low.Hertz / 1000m:0.###} -> {High.Hertz / 1000m:0.###}";
}
