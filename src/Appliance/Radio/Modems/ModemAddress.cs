using DxNode.Appliance.Sockets;
using DxNode.Kiss.Lines;

namespace DxNode.Appliance.Radio.Modems;

/// <summary>A modem on TCP, whose failed look-up is worded as the node's others are.</summary>
internal sealed class ModemAddress(TcpAddress address) : ILineAddress
{
    public async Task<ILine> OpenAsync(CancellationToken cancellation)
    {
        try
        {
            return await address.OpenAsync(cancellation).ConfigureAwait(false);
        }
        catch (IOException fault) when (SocketFault.OfLookUp(fault.GetBaseException(), address.Host) is { } reason)
        {
            throw new IOException(char.ToUpperInvariant(reason[0]) + reason[1..], fault);
        }
    }

    public override string ToString() => address.ToString();
}
