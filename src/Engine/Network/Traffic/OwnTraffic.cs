using DxNode.Engine.Connections;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Network.Traffic;

/// <summary>
/// Keeps what began on this node until a slow partner has acknowledged it, and sends it again when a lost link is back. Nobody
/// else has a copy, and a radio link is lost in any long fade.
/// </summary>
internal sealed class OwnTraffic : ILinkObserver
{
    // Long enough for a fade and three calls. After that a spot or a line of talk is of no use.
    private static readonly TimeSpan Life = TimeSpan.FromMinutes(10);

    private const int MostKept = 500;

    // Oldest first.
    private readonly List<Entry> kept = [];
    private readonly Dictionary<string, bool> wasSlow = [];
    private readonly PartnerBook partners;
    private readonly Neighbours neighbours;
    private readonly EventLoop loop;
    private readonly LoopTimer expiry;

    public OwnTraffic(PartnerBook partners, Neighbours neighbours, EventLoop loop) =>
        (this.partners, this.neighbours, this.loop, expiry) = (partners, neighbours, loop, loop.CreateTimer(Expire));

    /// <summary>The partners whose link is slow, or was the last time, or will be.</summary>
    public IEnumerable<Partner> SlowPartners =>
        partners.All.Where(partner => wasSlow.GetValueOrDefault(partner.Call, partner.Connect?.IsRadio == true));

    /// <param name="send">Queues it on a link, which is to call the action once the partner has it.</param>
    /// <param name="failed">Called if it is given up.</param>
    public void Send(string partner, Action<Link, Action> send, Action? failed = null)
    {
        var entry = new Entry(partner, loop.Now + Life, send, failed);
        kept.Add(entry);
        if (neighbours.Find(partner) is { IsUp: true } link)
        {
            Offer(entry, link);
        }

        Expire();
    }

    public void OnUp(Link link)
    {
        wasSlow[link.Call] = link.IsSlow;

        // A new handshake on the same connection loses nothing.
        kept.FindAll(entry => entry.Partner == link.Call && entry.QueuedOn != link.Connection)
            .ForEach(entry => Offer(entry, link));
    }

    private void Offer(Entry entry, Link link)
    {
        entry.QueuedOn = link.Connection;
        entry.Send(link, () => kept.Remove(entry));
    }

    private void Expire()
    {
        while (kept is [var oldest, ..] && (oldest.Expires <= loop.Now || kept.Count > MostKept))
        {
            kept.RemoveAt(0);
            (oldest.QueuedOn is { HasEnded: false } ? null : oldest.Failed)?.Invoke();
        }

        if (kept.Count > 0)
        {
            expiry.StartAt(kept[0].Expires);
        }
    }

    private sealed class Entry(string partner, TimeSpan expires, Action<Link, Action> send, Action? failed)
    {
        public string Partner => partner;

        public TimeSpan Expires => expires;

        public Action<Link, Action> Send => send;

        public Action? Failed => failed;

        public Connection? QueuedOn { get; set; }
    }
}
