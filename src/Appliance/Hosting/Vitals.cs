using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Hosting;

/// <summary>The latest readings of the machine's health, for whoever shows them. Use it on the loop.</summary>
/// <param name="thermalFile">Holds thousandths of a degree. On a Pi, zone 0 is the CPU.</param>
internal sealed class Vitals(EventLoop loop, string thermalFile = Vitals.UsualThermalFile)
{
    public const string UsualThermalFile = "/sys/class/thermal/thermal_zone0/temp";

    private static readonly TimeSpan TemperatureLife = TimeSpan.FromSeconds(5);

    private TimeSpan staleAt;

    /// <summary>Null unless the panel has a supply monitor that answers.</summary>
    public double? SupplyVolts { get; set; }

    /// <summary>Null on a machine without a sensor. It is read only when asked for, and needs no panel.</summary>
    public double? CpuCelsius
    {
        get
        {
            if (loop.Now >= staleAt)
            {
                (field, staleAt) = (ReadTemperature(), loop.Now + TemperatureLife);
            }

            return field;
        }
    }

    private double? ReadTemperature()
    {
        try
        {
            return File.Exists(thermalFile) && int.TryParse(File.ReadAllText(thermalFile), out var value) ? value / 1000.0 : null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
