using System.Device.Gpio;

namespace DxNode.Appliance.Panel.Hardware;

/// <summary>LEDs that light on a high pin, and a button that pulls its pin to ground.</summary>
internal sealed class Pins : IDisposable
{
    private readonly GpioController controller;

    public Pins(GpioController controller, IEnumerable<int> leds, int? button)
    {
        this.controller = controller;
        try
        {
            foreach (var led in leds)
            {
                controller.OpenPin(led, PinMode.Output, PinValue.Low);
            }

            if (button is { } pin)
            {
                controller.OpenPin(pin, PinMode.InputPullUp);
            }
        }
        catch
        {
            controller.Dispose();
            throw;
        }
    }

    public void Light(int led, bool isOn) => controller.Write(led, isOn);

    public bool IsPressed(int button) => controller.Read(button) == PinValue.Low;

    public void Dispose() => controller.Dispose();
}
