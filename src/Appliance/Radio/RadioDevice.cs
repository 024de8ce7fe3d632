using DxNode.Appliance.Radio.Modems;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Radio;

/// <summary>Runs one modem, and brings what it reports onto the loop and to the ports that share it.</summary>
internal sealed class RadioDevice(RadioStack stack, string label, string setup, IModem modem, EventLoop loop)
    : IModemListener, IDisposable
{
    // A network port can bring frames faster than the loop takes them. The rest are lost, as on the air.
    private const int MostWaiting = 1024;

    private readonly CancellationTokenSource stop = new();
    private Task? running;
    private int waiting;

    public IModem Modem => modem;

    /// <summary>All that its modem was made from.</summary>
    public string Setup => setup;

    /// <summary>Why it is not there, or null while it is.</summary>
    public string? Outage { get; private set; } = "It has not been opened yet";

    private List<RadioPort> Ports => [.. stack.Ports.Where(port => port.Device == this)];

    private string Subject => $"Port {string.Join(" and ", Ports.Select(port => port.Name))} ({label})";

    public void Start() => running ??= modem.RunAsync(this, stop.Token);

    /// <summary>Sends what is queued, and takes leave of the device.</summary>
    public async Task StopAsync()
    {
        await stop.CancelAsync();
        await (running ?? Task.CompletedTask);
    }

    public void Dispose()
    {
        stop.Cancel();
        stop.Dispose();
    }

    public void OnOpened() => loop.Post(() =>
    {
        Outage = null;
        if (Ports is [_, ..] ports)
        {
            stack.Log.Info($"{Subject} is up");
            ports.ForEach(port => stack.NetRom?.Announce(port.Port, stack.Now));
        }
    });

    public void OnLost(string reason) => loop.Post(() =>
    {
        reason = reason.TrimEnd('.');
        Outage = reason.Split('\n')[0];
        if (Ports.Count > 0)
        {
            stack.Log.Warning($"{Subject} is down and will be tried again. {reason}");
        }
    });

    public void OnReceived(int channel, ReadOnlyMemory<byte> frame) => Post(() => Find(channel)?.Receive(frame));

    public void OnTransmitted(int channel, ushort tag) => Post(() =>
    {
        Find(channel)?.Port.OnTransmitted(tag, stack.Now);
        stack.RequestAdvance();
    });

    public void OnDiscarded(string reason) => Post(() =>
    {
        if (Ports is [var first, ..])
        {
            first.Discarded++;
            stack.Log.Recurring($"{Subject}: {reason}");
        }
    });

    private RadioPort? Find(int channel) =>
        stack.Ports.FirstOrDefault(port => port.Device == this && port.Settings.Channel == channel);

    private void Post(Action job)
    {
        if (Interlocked.Increment(ref waiting) > MostWaiting)
        {
            Interlocked.Decrement(ref waiting);
            return;
        }

        loop.Post(() =>
        {
            Interlocked.Decrement(ref waiting);
            job();
        });
    }
}
