using DxNode.Appliance.Radio.Modems;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Radio;

/// <summary>Brings what one modem reports onto the loop, and to the ports that share that modem.</summary>
internal sealed class ModemEvents(RadioStack stack, IReadOnlyList<RadioPort> ports, EventLoop loop) : IModemListener
{
    // A network port can bring frames faster than the loop takes them. The rest are lost, as on the air.
    private const int MostWaiting = 1024;

    private int waiting;

    private string Subject => $"Port {string.Join(" and ", ports.Select(port => port.Name))} ({ports[0].Settings.Device!.Label})";

    public void OnOpened() => loop.Post(() =>
    {
        stack.Log.Info($"{Subject} is up");
        foreach (var port in ports)
        {
            port.Outage = null;
            stack.NetRom?.Announce(port.Port, stack.Now);
        }
    });

    public void OnLost(string reason) => loop.Post(() =>
    {
        reason = reason.TrimEnd('.');
        stack.Log.Warning($"{Subject} is down and will be tried again. {reason}");
        foreach (var port in ports)
        {
            port.Outage = reason.Split('\n')[0];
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
        ports[0].Discarded++;
        stack.Log.Recurring($"{Subject}: {reason}");
    });

    private RadioPort? Find(int channel) => ports.FirstOrDefault(port => port.Settings.Channel == channel);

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
