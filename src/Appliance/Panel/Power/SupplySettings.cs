using DxNode.Appliance.Config;

namespace DxNode.Appliance.Panel.Power;

/// <summary>The voltages at which a battery counts as low, in falling order, and at which it counts as charged again.</summary>
internal sealed record BatteryLimits(double Warn, double Save, double Stop, double Resume);

/// <summary><c>[panel.supply]</c>: an INA219, and what to do about its readings.</summary>
/// <param name="Limits">Null if the voltage is only shown.</param>
internal sealed record SupplySettings(int Address, BatteryLimits? Limits)
{
    /// <summary>A level is left only this far above where it was entered, since less load lifts the voltage.</summary>
    public const double Hysteresis = 1.02;

    private const double MostVolts = 26;

    public double SavingDutyCycle { get; init; } = 0.1;

    /// <summary>A flat battery halts the whole machine, which then needs its power cut and restored.</summary>
    public bool PowersOff { get; init; }

    public static SupplySettings Read(TomlSection table)
    {
        var settings = new SupplySettings(table.Integer("address", 0x40, 0x4F) ?? 0x40, ReadLimits(table));
        return settings with
        {
            SavingDutyCycle = table.Number("save_duty_percent", 1, 100) / 100 ?? settings.SavingDutyCycle,
            PowersOff = table.Boolean("power_off") ?? false,
        };
    }

    private static BatteryLimits? ReadLimits(TomlSection table)
    {
        double? Volts(string key) => table.Number(key, 1, MostVolts);

        var given =
            (Warn: Volts("warn_volts"), Save: Volts("save_volts"), Stop: Volts("stop_volts"), Resume: Volts("resume_volts"));
        if (Array.Exists(["warn_volts", "save_volts", "stop_volts", "resume_volts", "save_duty_percent", "power_off"], table.Has))
        {
            table.Require("warn_volts", "12.0");
            table.Require("stop_volts", "11.4");
        }

        if (given is not ({ } warn, _, { } stop, _))
        {
            return null;
        }

        var limits = new BatteryLimits(warn, given.Save ?? (warn + stop) / 2, stop, given.Resume ?? warn * Hysteresis);
        if (stop >= warn)
        {
            table.Fault("stop_volts", "must be below warn_volts");
        }
        else if (limits.Save > warn || limits.Save < stop)
        {
            table.Fault("save_volts", "must lie between stop_volts and warn_volts");
        }
        else if (limits.Resume < stop * Hysteresis)
        {
            table.Fault("resume_volts", "must be at least 2% above stop_volts, or the node would stop again at once");
        }

        return limits;
    }
}
