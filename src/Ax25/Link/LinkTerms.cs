using DxNode.Ax25.Frames;

namespace DxNode.Ax25.Link;

/// <summary>What holds on one link: the port's options, narrowed by the modulo and by the peer's XID.</summary>
internal sealed record LinkTerms(LinkOptions Options, bool Extended, Xid? Peer = null)
{
    /// <summary>The window that we tell a version 2.2 peer to keep to.</summary>
    public const int ReceiveWindow = 32;

    // A peer may ask for more patience, but not for so much that a dead link is never cleared.
    private const int MostRetries = 30;
    private static readonly TimeSpan LongestT1 = TimeSpan.FromSeconds(60);

    public int Modulo => Extended ? 128 : 8;

    public int Window => Math.Min(Math.Min(Options.Window, Extended ? LinkOptions.MaxWindow : 7), Peer?.Window ?? int.MaxValue);

    public int Paclen => Math.Min(Options.Paclen, Peer?.MaxInfo ?? int.MaxValue);

    public TimeSpan T1 => Peer?.T1 is { } asked && asked > Options.T1 && asked <= LongestT1 ? asked : Options.T1;

    public int Retries => Math.Max(Options.Retries, Math.Min(Peer?.Retries ?? 0, MostRetries));

    /// <summary>
    /// How we ask for lost frames. At modulo 8 a frame that is early cannot be told from one that is repeated, so none is kept.
    /// A peer's own SREJ is obeyed on any link: LinBPQ sends it at modulo 8, whatever the XID response chose.
    /// </summary>
    public RejectMode Reject => Extended ? Peer?.Reject ?? RejectMode.Selective : RejectMode.GoBackN;

    /// <summary>Our side of the exchange, in the peer's byte order.</summary>
    public byte[] ToXid(FrameRole role) => new Xid
    {
        Reversed = Peer?.Reversed ?? false,
        Extended = Extended,
        Reject = role == FrameRole.Command ? RejectMode.MultiSelective : Reject,
        MaxInfo = LinkOptions.MaxPaclen,
        Window = Extended ? ReceiveWindow : 7,
        T1 = T1,
        Retries = Retries,
    }.Encode(role);
}
