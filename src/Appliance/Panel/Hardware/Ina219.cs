using System.Buffers.Binary;
using System.Device.I2c;

namespace DxNode.Appliance.Panel.Hardware;

/// <summary>
/// Reads an INA219 as it is at power-on, measuring without pause. The library's class would bring in UnitsNet, which is
/// 5 MiB.
/// </summary>
internal sealed class Ina219(I2cDevice device) : IDisposable
{
    private const byte BusVoltageRegister = 2;

    /// <summary>From VIN- to ground. The top 13 bits count steps of 4 mV.</summary>
    public double ReadVolts()
    {
        Span<byte> value = [0, 0];
        device.WriteRead([BusVoltageRegister], value);
        return (BinaryPrimitives.ReadUInt16BigEndian(value) >> 3) * 4 / 1000.0;
    }

    public void Dispose() => device.Dispose();
}
