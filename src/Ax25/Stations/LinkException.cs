using DxNode.Ax25.Link;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Stations;

/// <summary>A link did not come up, or ended before all its data had arrived.</summary>
public sealed class LinkException : IOException
{
    internal LinkException(DataLink link, CloseReason reason)
        : base($"The link from {link.Local} to {link.Remote} has ended: {Explain(reason)}.", link.Fault) => Reason = reason;

    public CloseReason Reason { get; }

    private static string Explain(CloseReason reason) => reason switch
    {
        CloseReason.Closed => "it was closed at this end",
        CloseReason.ClosedByPeer => "the other station disconnected",
        CloseReason.Refused => "the other station is busy or refuses the call",
        CloseReason.NoAnswer => "the other station does not answer",
        CloseReason.Reset => "it was reset, so data may be missing",
        CloseReason.Stalled => "the other station takes no more data",
        _ => "the inner exception gives the fault",
    };
}
