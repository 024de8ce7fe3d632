using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Network.Routing;

/// <summary>
/// Checks the part of the map that comes back with a link, since what changed during the break was missed and DXSpider's list
/// is a quarter of an hour away. The counts in the partner's keep-alive tell some of it, and pings the rest.
/// </summary>
internal sealed class MapCheck(string ownCall, RouteTable table, EventLoop loop) : ILinkObserver
{
    // The nearest, since the whole network need not hear of each break.
    private const int MostPinged = 20;

    // A dxnode's own list is there by then, and spares some pings.
    private static readonly TimeSpan PingDelay = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly HashSet<RemoteNode> pinged = [];

    /// <returns>Whether the node's answer to a ping was of use.</returns>
    public bool OnPingAnswered(Link link, string call)
    {
        if (table.Find(call) is not { } node || !pinged.Remove(node))
        {
            return false;
        }

        table.Heard(node, link);
        table.Settle();
        return true;
    }

    /// <summary>Called before the table takes the link in, so that what has gone never comes into view.</summary>
    void ILinkObserver.OnUp(Link link)
    {
        if (!link.SpeaksPc9x || table.Find(link.Call) is not { FirstHop: null } partner)
        {
            return;
        }

        // Fewer than the map has, and no telling which are left. One of its links is this one.
        List<RemoteNode> doubted = partner.ReportedLinks <= partner.Adjacent.Count
            ? [.. partner.Adjacent.Where(node => node.IsUnconfirmed)]
            : [];
        doubted.ForEach(node => table.Part(partner, node));
        if (partner.ReportedLinks is not null && partner.ReportedUsers < partner.Users.Count)
        {
            table.ChangeUsers(partner, [], partner.Users.Keys);
        }

        if (!link.IsSlow)
        {
            var mayBeLeft = partner.ReportedLinks > 1 ? doubted : [];
            loop.CreateTimer(() => Ping(link, mayBeLeft)).Start(PingDelay);
        }
    }

    private void Ping(Link link, List<RemoteNode> doubted)
    {
        var returned = table.Visible.Where(node => node.FirstHop == link && node.Distance > 1).OrderBy(node => node.Distance);
        List<RemoteNode> nodes = [.. doubted.Union(returned).Where(node => node.IsUnconfirmed && link.IsUp).Take(MostPinged)];
        foreach (var node in nodes)
        {
            pinged.Add(node);
            link.Send(Sentence.Direct(51, node.Call, ownCall, 1));
        }

        if (nodes.Count > 0)
        {
            loop.CreateTimer(() => GiveUp(link, nodes)).Start(Patience);
        }
    }

    private void GiveUp(Link link, List<RemoteNode> nodes)
    {
        foreach (var node in nodes.Where(node => pinged.Remove(node) && node.IsUnconfirmed && node.FirstHop == link))
        {
            node.Adjacent.ToList().ForEach(other => table.Part(other, node));
        }

        table.Settle();
    }
}
