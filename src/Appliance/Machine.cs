using DxNode.Appliance.Hosting;
using DxNode.Appliance.Panel.Hardware;
using DxNode.Appliance.Radio.Modems;
using DxNode.Appliance.Radio.Settings;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance;

/// <summary>The hardware under a <see cref="Daemon"/>. A simulation puts its models here, and runs the same daemon.</summary>
internal sealed record Machine
{
    /// <summary>Null for the device that a port names.</summary>
    public Func<DeviceSettings, IModem>? Modem { get; init; }

    public IBoard Board { get; init; } = new LinuxBoard();

    /// <summary>Where the I2C bus is driven from, if not from a thread of its own.</summary>
    public IWorker? Bus { get; init; }

    public string ThermalFile { get; init; } = Vitals.UsualThermalFile;

    /// <summary>Stops the node, and the machine too if the flag is set.</summary>
    public Action<bool> Stop { get; init; } = _ => { };
}
