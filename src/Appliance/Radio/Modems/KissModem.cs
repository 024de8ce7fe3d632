using DxNode.Kiss.Tncs;

namespace DxNode.Appliance.Radio.Modems;

internal sealed class KissModem(Tnc tnc) : IModem
{
    public bool Send(int channel, ReadOnlyMemory<byte> frame, ushort? tag) => tnc.Send(channel, frame, tag);

    public Task RunAsync(IModemListener listener, CancellationToken stop)
    {
        tnc.Received += listener.OnReceived;
        tnc.Transmitted += listener.OnTransmitted;
        tnc.Damaged += () => listener.OnDiscarded("a frame from the TNC is damaged; check serial_baud and checksum");
        return tnc.Line.RunAsync(listener, stop);
    }
}
