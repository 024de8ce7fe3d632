using DxNode.Appliance.Config;
using DxNode.Appliance.Panel.Hardware;
using DxNode.Appliance.Panel.Power;
using DxNode.Appliance.Radio.Settings;

namespace DxNode.Appliance.Panel;

/// <summary><c>[panel]</c>. Each part is there only if its key is. Pins go by the GPIO chip's numbers.</summary>
internal sealed record PanelSettings
{
    public static PanelSettings None { get; } = new();

    public int? GpioChip { get; init; }

    public int? HeartbeatLed { get; init; }

    public int? RadioLed { get; init; }

    public int? LinkLed { get; init; }

    public int? Button { get; init; }

    public int I2cBus { get; init; } = 1;

    public DisplayModel? Display { get; init; }

    public int DisplayAddress { get; init; }

    public SupplySettings? Supply { get; init; }

    public IReadOnlyList<int> Leds => [.. new[] { HeartbeatLed, RadioLed, LinkLed }.OfType<int>()];

    public bool UsesPins => Leds.Count > 0 || Button is not null;

    public bool UsesI2c => Display is not null || Supply is not null;

    public static PanelSettings Read(TomlSection root)
    {
        var table = root.Table("panel");
        var taken = new Dictionary<int, string>();
        int? Pin(string key)
        {
            var pin = table.Integer(key, 0, 511);
            if (pin is { } number && !taken.TryAdd(number, key))
            {
                table.Fault(key, $"has the same pin as {taken[number]}; give each its own");
            }

            return pin;
        }

        var display = table.Choice("display", DisplayModel.ByName);
        var supply = SupplySettings.Read(table.Table("supply"));
        var settings = new PanelSettings
        {
            GpioChip = table.Integer("gpio_chip", 0, 255),
            HeartbeatLed = Pin("heartbeat_led"),
            RadioLed = Pin("radio_led"),
            LinkLed = Pin("link_led"),
            Button = Pin("button"),
            I2cBus = table.Integer("i2c_bus", 0, 255) ?? None.I2cBus,
            Display = display,
            DisplayAddress = table.Integer("display_address", 0x08, 0x77) ?? display?.UsualAddress ?? 0,
            Supply = table.Has("supply") ? supply : null,
        };
        if (table.Has("display_address"))
        {
            table.Require("display", "\"ssd1306-128x64\"");
        }

        if (display is not null && settings.DisplayAddress == settings.Supply?.Address)
        {
            table.Fault("display_address", "is the address of the INA219 too; give each its own");
        }

        return settings;
    }

    public Ina219 OpenMonitor(IBoard board) => new(board.OpenI2c(I2cBus, Supply!.Address));
}
