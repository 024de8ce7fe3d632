using DxNode.Kiss.Lines;

namespace DxNode.Appliance.Radio.Modems;

/// <summary>What carries whole AX.25 frames for one or more ports: a TNC, a software modem or a network socket.</summary>
internal interface IModem
{
    /// <summary>Queues a frame. False if the device is not there. A tag asks for a report when the frame has gone out.</summary>
    bool Send(int channel, ReadOnlyMemory<byte> frame, ushort? tag);

    /// <summary>Keeps the device open until stopped, then sends what is queued.</summary>
    Task RunAsync(IModemListener listener, CancellationToken stop);
}

/// <summary>What a modem reports, on any thread.</summary>
internal interface IModemListener
{
    void OnOpened();

    /// <summary>Called once for each outage.</summary>
    void OnLost(string reason);

    /// <summary>The listener may keep the memory.</summary>
    void OnReceived(int channel, ReadOnlyMemory<byte> frame);

    void OnTransmitted(int channel, ushort tag);

    /// <summary>Something that came in was thrown away.</summary>
    void OnDiscarded(string reason);
}

internal static class LineKeeperExtensions
{
    public static Task RunAsync(this LineKeeper line, IModemListener listener, CancellationToken stop)
    {
        line.Opened += listener.OnOpened;
        line.Lost += listener.OnLost;
        return line.RunAsync(stop);
    }
}
