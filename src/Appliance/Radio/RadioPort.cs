using DxNode.Appliance.Radio.Modems;
using DxNode.Appliance.Radio.Settings;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;

namespace DxNode.Appliance.Radio;

/// <summary>One configured port: AX.25 on top, and one channel of a modem below.</summary>
internal sealed class RadioPort : IPortHost
{
    private readonly RadioStack stack;
    private readonly IModem modem;

    public RadioPort(RadioStack stack, PortSettings settings, PortOptions options, IModem modem)
    {
        (this.stack, Settings, this.modem) = (stack, settings, modem);
        Port = new Port(options, this, stack.Now);
    }

    public PortSettings Settings { get; }

    public string Name => Settings.Name;

    public Port Port { get; }

    /// <summary>Why the device is not there, or null while it is.</summary>
    public string? Outage { get; set; } = "It has not been opened yet";

    /// <summary>What the device brought in that was damaged or came from a stranger.</summary>
    public long Discarded { get; set; }

    public Overhearer? Overhearer { get; set; }

    public void Receive(ReadOnlyMemory<byte> frame)
    {
        stack.OnFrame(this, sent: false, frame);
        Port.Receive(frame, stack.Now);
        Overhearer?.Hear(frame, stack.Now);
        stack.RequestAdvance();
    }

    /// <summary>The port and the path of a link, as lists and the log show them.</summary>
    public string Describe(DataLink link) => link.Path.Count == 0 ? Name : $"{Name} via {string.Join(',', link.Path)}";

    bool IPortHost.Transmit(ReadOnlyMemory<byte> frame, ushort? tag)
    {
        if (!stack.MayTransmit || !modem.Send(Settings.Channel, frame, tag))
        {
            return false;
        }

        stack.OnFrame(this, sent: true, frame);
        return true;
    }

    void IPortHost.RequestAdvance() => stack.RequestAdvance();

    bool IPortHost.Accept(DataLink link) => stack.Callers.Accept(this, link);

    void IPortHost.OnUnproto(Frame frame, TimeSpan now) => stack.NetRom?.OnUnproto(Port, frame, now);

    void IPortHost.OnFault(DataLink link, Exception fault) =>
        stack.Log.Recurring($"The link with {link.Remote} on {Name} failed inside the node, and is ended: {fault}");

    void IPortHost.OnAckModeUnsupported()
    {
        stack.Log.Warning($"Port {Name}: the TNC does not answer ACKMODE frames, so plain KISS is used; remove ackmode");

        // The first broadcast was among the frames that it dropped.
        stack.NetRom?.Announce(Port, stack.Now);
    }
}
