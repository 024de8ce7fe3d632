using System.Device.Gpio;
using System.Device.I2c;
using DxNode.Appliance.Panel.Hardware;

namespace DxNode.Appliance.Tests.Panel;

/// <summary>A chip on the bus, which sees only the bytes.</summary>
internal interface IModelChip
{
    void Write(ReadOnlySpan<byte> bytes);

    void Read(Span<byte> bytes) => throw new IOException("This chip cannot be read");
}

/// <summary>Pins and a bus, below the real drivers of the device library.</summary>
internal sealed class ModelBoard(Func<TimeSpan> now) : IBoard
{
    public Dictionary<int, IModelChip> Chips { get; } = [];

    public Dictionary<int, PinMode> Modes { get; } = [];

    /// <summary>The inputs that something pulls to ground.</summary>
    public HashSet<int> Grounded { get; } = [];

    public List<(TimeSpan Time, int Pin, bool IsHigh)> Writes { get; } = [];

    public bool HasGpio { get; set; } = true;

    public Action<bool> RaiseVoltageAlarm { get; private set; } = _ => { };

    public int BytesOnBus { get; private set; }

    public bool IsHigh(int pin) => Writes.FindLast(write => write.Pin == pin).IsHigh;

    public GpioController OpenGpio(int? chip) => HasGpio ? new(new Driver(this, now)) : throw new IOException("No GPIO");

    public I2cDevice OpenI2c(int bus, int address) => new Device(this, new I2cConnectionSettings(bus, address));

    public void WatchVoltage(Action<bool> report) => RaiseVoltageAlarm = report;

    private sealed class Device(ModelBoard board, I2cConnectionSettings settings) : I2cDevice
    {
        public override I2cConnectionSettings ConnectionSettings => settings;

        private IModelChip Chip => board.Chips.GetValueOrDefault(settings.DeviceAddress) ?? throw new IOException("No answer");

        public override void Read(Span<byte> buffer) => Chip.Read(buffer);

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            Chip.Write(buffer);
            board.BytesOnBus += buffer.Length;
        }

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            Write(writeBuffer);
            Read(readBuffer);
        }
    }

    private sealed class Driver(ModelBoard board, Func<TimeSpan> now) : GpioDriver
    {
        protected override int PinCount => 54;

        protected override void OpenPin(int pinNumber) => board.Modes[pinNumber] = PinMode.Input;

        protected override void ClosePin(int pinNumber) => board.Modes.Remove(pinNumber);

        protected override void SetPinMode(int pinNumber, PinMode mode) => board.Modes[pinNumber] = mode;

        protected override PinMode GetPinMode(int pinNumber) => board.Modes[pinNumber];

        protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

        protected override PinValue Read(int pinNumber) =>
            board.Modes[pinNumber] == PinMode.InputPullUp && !board.Grounded.Contains(pinNumber);

        protected override void Write(int pinNumber, PinValue value) => board.Writes.Add((now(), pinNumber, (bool)value));

        protected override WaitForEventResult WaitForEvent(
            int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) => throw new NotSupportedException();

        protected override void AddCallbackForPinValueChangedEvent(
            int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) => throw new NotSupportedException();

        protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
            throw new NotSupportedException();
    }
}
