using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Packing;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Links;

/// <summary>
/// Agrees on packing in the handshake. The node that was called offers it in its banner, the caller takes it up by changing
/// its own direction, and the other follows. Any other program overlooks the offer, and makes none.
/// </summary>
/// <param name="hearTime">Gets a partner's call and what its clock says.</param>
internal sealed class PackingAgreement(EventLoop loop, Log log, Action<string, DateTime> hearTime)
{
    private static readonly string OfferWord = $"packed{Tables.Version}";

    // Partners whose path has damaged the very first batch, as a node on the way does that changes some bytes.
    private readonly RateWindow<string> unfitPaths = new(loop, TimeSpan.FromHours(1));

    /// <returns>What to add to our banner.</returns>
    public string Offer(Link link) => TryPrepare(link) ? $" {OfferWord}" : "";

    public void OnBanner(Link link, string banner)
    {
        if (!link.IsPacked && UserText.Words(banner).Contains(OfferWord) && TryPrepare(link))
        {
            Switch(link);
        }
    }

    /// <summary>The partner's direction is packed from here on.</summary>
    public static DropReason? OnSwitch(Link link)
    {
        if (link.Connection.Codec is not PackedCodec)
        {
            return DropReason.Unasked;
        }

        if (!link.IsPacked)
        {
            Switch(link);
        }

        return null;
    }

    /// <summary>Says why a link that was to be packed is not.</summary>
    public void Explain(Link link)
    {
        if (link is { Partner.IsPacked: true, IsPacked: false, IsRenewed: false })
        {
            var reason = Obstacle(link) ?? $"it has not {(link.IsOutgoing ? "offered" : "agreed")} to pack. That takes a dxnode "
                + $"that knows packed format {Tables.Version}, with packed = true in its [[link]] for us";
            log.Warning($"The link with {link.Call} works in text: {reason}");
        }
    }

    private static void Switch(Link link)
    {
        link.IsPacked = true;
        link.Send(PackedCodec.SwitchSentence, lane: Lane.Control);
    }

    private string? Obstacle(Link link) => !link.Partner.IsPacked ? "packed is not set"
        : link.Connection.Codec is null ? "only a link over AX.25 or NET/ROM can be packed"
        : unfitPaths.Count(link.Call) > 0 ? "its path has damaged packed data within the last hour"
        : null;

    private bool TryPrepare(Link link)
    {
        if (Obstacle(link) is not null)
        {
            return false;
        }

        var (connection, call) = (link.Connection, link.Call);
        void OnDamage()
        {
            _ = connection.Codec is PackedCodec { HasUnpacked: false } && unfitPaths.TryAdd(call);
            connection.Close("its packed data is damaged");
        }

        connection.Codec = connection.Codec as PackedCodec ?? new(connection, loop, time => hearTime(call, time), OnDamage);
        return true;
    }
}
