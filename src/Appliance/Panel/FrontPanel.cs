using DxNode.Appliance.Hosting;
using DxNode.Appliance.Panel.Hardware;
using DxNode.Appliance.Panel.Power;
using DxNode.Appliance.Radio;
using DxNode.Engine;
using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Panel;

/// <summary>Runs whichever parts of the front panel are configured. With none, it costs nothing.</summary>
internal sealed class FrontPanel : IModule<Configuration>, IDisposable
{
    private const int SpotsShown = 4;
    private const int ReadingsOfAPress = 4;

    // A display that a brown-out or a transmitter has upset still takes every byte, so only a new set-up brings it back.
    private const int TurnsBetweenSetUps = 120;
    private static readonly TimeSpan PageTime = TimeSpan.FromSeconds(5);

    // The drivers wait for an edge by waking 10 or 20 times a second, so reading the pin is the cheaper way.
    private static readonly TimeSpan ButtonInterval = TimeSpan.FromMilliseconds(500);

    private readonly PanelSettings settings;
    private readonly ClusterNode node;
    private readonly Vitals vitals;
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly Action<bool> requestStop;
    private readonly WorkerThread? busThread;
    private readonly Part<Pins>? pins;
    private readonly Part<TextDisplay>? display;
    private readonly Part<Ina219>? monitor;
    private readonly Lamps? lamps;
    private readonly BatteryGuard? guard;
    private readonly IBoard board;
    private readonly UnderVoltage underVoltage;
    private int turn;
    private int? pressedReadings;
    private string farewell = "Stopped";
    private bool isStopping;

    /// <param name="requestStop">Stops the node, and the machine too if the flag is set.</param>
    /// <param name="bus">Stands in for the I2C thread in a simulation.</param>
    public FrontPanel(
        PanelSettings settings, IBoard board, ClusterNode node, RadioStack radio, Vitals vitals, EventLoop loop, Log log,
        Action<bool> requestStop, IWorker? bus)
    {
        (this.settings, this.node, this.vitals, this.loop, this.log) = (settings, node, vitals, loop, log);
        (this.requestStop, this.board, underVoltage) = (requestStop, board, new UnderVoltage(loop, log));
        if (settings.UsesPins)
        {
            // A pin takes microseconds, so the loop sets it itself. A page takes a tenth of a second on the bus.
            pins = new(
                "The panel's GPIO",
                () => new(board.OpenGpio(settings.GpioChip), settings.Leds, settings.Button),
                loop, loop, log);
            lamps = new Lamps(settings, pins, () => node.Network.View.Attendees.Any(), loop);
            radio.FramePassed += (_, _, _) => lamps.ShowTraffic();
        }

        bus ??= settings.UsesI2c ? busThread = new WorkerThread("panel") : loop;
        if (settings.Display is { } model)
        {
            TextDisplay Open() => TextDisplay.Open(model, board.OpenI2c(settings.I2cBus, settings.DisplayAddress));
            display = new($"The display at 0x{settings.DisplayAddress:X2}", Open, bus, loop, log);
        }

        if (settings.Supply is { } supply)
        {
            monitor = new($"The INA219 at 0x{supply.Address:X2}", () => settings.OpenMonitor(board), bus, loop, log);
            guard = supply.Limits is { } limits ? new BatteryGuard(supply, limits, node, radio, log) : null;
        }
    }

    public void Declare(CommandTable table) => table.Add("Radio", ShowPanel());

    public Task StartAsync()
    {
        board.WatchVoltage(underVoltage.Report);
        lamps?.Start();
        _ = pins?.UseAsync(_ => { });
        Repeat(settings.Button is not null, ButtonInterval, ReadButtonAsync);
        Repeat(monitor is not null, BatteryGauge.ReadingInterval, ReadSupplyAsync);
        Repeat(display is not null, PageTime, ShowPageAsync);
        return Task.CompletedTask;
    }

    public async Task StopAsync()
    {
        isStopping = true;
        await (display?.UseAsync(screen => screen.Show([node.Settings.Call, farewell])) ?? Task.CompletedTask);
        await loop.Delay(pressedReadings >= ReadingsOfAPress ? ButtonInterval : TimeSpan.Zero);
        await (lamps?.SetAllAsync(isOn: false) ?? Task.CompletedTask);
    }

    public void Dispose()
    {
        busThread?.Dispose();
        pins?.Dispose();
        display?.Dispose();
        monitor?.Dispose();
    }

    private Command ShowPanel() => new("show/panel", "Shows supply voltage, CPU temperature and the front panel.", request =>
    {
        var level = guard is null ? "" : $", battery {guard.Level.ToString().ToLowerInvariant()}";
        request.Reply($"Supply: {(vitals.SupplyVolts is { } volts ? $"{volts:0.00} V" : "not measured")}{level}");
        request.Reply($"CPU: {(vitals.CpuCelsius is { } celsius ? $"{celsius:0.0} C" : "no temperature sensor")}");
        request.Reply(new[] { underVoltage.State, pins?.State, display?.State, monitor?.State }.OfType<string>());
    })
    {
        Privilege = 1,
    };

    private void Repeat(bool isWanted, TimeSpan interval, Func<Task> step)
    {
        if (isWanted)
        {
            loop.Spawn(async () =>
            {
                for (; !isStopping; await loop.Delay(interval))
                {
                    await step();
                }
            });
        }
    }

    // A press counts only after the button has been seen open, or a shorted lead would halt the machine at every start.
    private async Task ReadButtonAsync()
    {
        var isPressed = false;
        var isRead = await pins!.UseAsync(device => isPressed = device.IsPressed(settings.Button!.Value));
        pressedReadings = !isRead ? null : isPressed ? pressedReadings + 1 : 0;
        if (pressedReadings == ReadingsOfAPress)
        {
            log.Info("The panel's button is held, so the node stops");
            await lamps!.SetAllAsync(isOn: true);
            Stop("Shutting down", powerOff: true);
        }
    }

    private async Task ReadSupplyAsync()
    {
        var volts = 0.0;
        vitals.SupplyVolts = await monitor!.UseAsync(device => volts = device.ReadVolts()) ? volts : null;
        guard?.Take(vitals.SupplyVolts);
        if (guard?.Level == BatteryLevel.Flat)
        {
            if (Recharge.Remember(node.Settings.DataDirectory) is { } trouble)
            {
                log.Warning($"The next start will not wait for the battery: {trouble}");
            }

            Stop("Battery flat", settings.Supply!.PowersOff);
        }
    }

    private Task<bool> ShowPageAsync()
    {
        var pages = new PanelPages(
            node.Settings.Call, node.Roster.UserCount, node.Network.View.Attendees.Count(),
            [.. node.Finder.Recent.TakeLast(SpotsShown).Reverse()])
        {
            Volts = vitals.SupplyVolts,
            Celsius = vitals.CpuCelsius,
            IsBatteryLow = guard?.Level > BatteryLevel.Good,
        };
        var number = turn++;
        return display!.UseAsync(
            screen => screen.Show(pages.Page(number, settings.Display!, PanelPages.FindAddress())),
            afresh: number % TurnsBetweenSetUps == 0);
    }

    private void Stop(string reason, bool powerOff)
    {
        if (!isStopping)
        {
            (isStopping, farewell) = (true, reason);
            requestStop(powerOff);
        }
    }
}
