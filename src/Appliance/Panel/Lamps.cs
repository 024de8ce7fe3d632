using DxNode.Appliance.Panel.Hardware;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Panel;

/// <summary>The LEDs. The loop itself beats the heart, so a hung node shows. Flashes are short to save power.</summary>
internal sealed class Lamps
{
    private static readonly TimeSpan BeatInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan FlashTime = TimeSpan.FromMilliseconds(60);

    private readonly PanelSettings settings;
    private readonly Part<Pins> pins;
    private readonly LoopTimer beat;
    private readonly LoopTimer beatEnd;
    private readonly LoopTimer trafficEnd;
    private bool isRunning;

    public Lamps(PanelSettings settings, Part<Pins> pins, Func<bool> isLinked, EventLoop loop)
    {
        (this.settings, this.pins) = (settings, pins);
        beatEnd = loop.CreateTimer(() => Light(settings.HeartbeatLed, false));
        trafficEnd = loop.CreateTimer(() => Light(settings.RadioLed, false));
        beat = loop.CreateTimer(() =>
        {
            Light(settings.LinkLed, isLinked());
            Flash(settings.HeartbeatLed, beatEnd);
            beat!.Start(BeatInterval);
        });
    }

    public void Start()
    {
        isRunning = true;
        if (settings is not { HeartbeatLed: null, LinkLed: null })
        {
            beat.Start(TimeSpan.Zero);
        }
    }

    public void ShowTraffic() => Flash(settings.RadioLed, trafficEnd);

    /// <summary>Lights them all, to answer the button, or puts them all out. Either ends their usual work.</summary>
    public Task SetAllAsync(bool isOn)
    {
        isRunning = false;
        Array.ForEach([beat, beatEnd, trafficEnd], timer => timer.Stop());
        return pins.UseAsync(device =>
        {
            foreach (var led in settings.Leds)
            {
                device.Light(led, isOn);
            }
        });
    }

    private void Flash(int? led, LoopTimer end)
    {
        if (led is not null && isRunning && !end.IsRunning)
        {
            Light(led, true);
            end.Start(FlashTime);
        }
    }

    private void Light(int? led, bool isOn) =>
        _ = led is { } pin ? pins.UseAsync(device => device.Light(pin, isOn)) : Task.CompletedTask;
}
