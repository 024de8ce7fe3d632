using DxNode.Appliance.Radio.Broadcasting;
using DxNode.Appliance.Radio.Settings;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Engine.Connections;

namespace DxNode.Appliance.Radio;

/// <summary>One configured port: AX.25 on top, and one channel of a modem below.</summary>
internal sealed class RadioPort : IPortHost, IEntryPort
{
    private readonly RadioStack stack;

    public RadioPort(RadioStack stack, PortSettings settings, RadioDevice device)
    {
        (this.stack, Settings, Device) = (stack, settings, device);
        Port = new Port(settings.Options, this, stack.Now);
    }

    public PortSettings Settings { get; set; }

    /// <summary>A device that is set up anew takes the port over, with its links.</summary>
    public RadioDevice Device { get; set; }

    public string Name => Settings.Name;

    public Port Port { get; }

    public bool HasRadio => Settings.Device!.IsRadio;

    public bool IsTerse => Settings.IsTerse;

    /// <summary>Why the device is not there, or null while it is.</summary>
    public string? Outage => Device.Outage;

    /// <summary>A port on a wire is not slow. It still counts as public air, since its far end may have a radio.</summary>
    public PathTraits Traits => new(Port.Options.Timing.Baud is > 0 and var baud ? baud : null, IsPublicAir: true);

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
        if (!stack.MayTransmit || !Device.Modem.Send(Settings.Channel, frame, tag))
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
