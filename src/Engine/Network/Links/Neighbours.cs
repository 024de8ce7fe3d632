using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Logging;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Links;

/// <summary>
/// The links, and their handshake: the node that was called sends PC18; the caller says who it is and sends PC20; the
/// other does the same and sends PC22.
/// </summary>
internal sealed class Neighbours
{
    public const string SettingsChange = "its settings have changed";

    private const string ClusterStop = "The node is shutting down";
    private const string Renewal = "it starts afresh, to change its style";
    private static readonly TimeSpan NudgeTime = TimeSpan.FromSeconds(2);

    private readonly Dictionary<string, Link> links = [];
    private readonly string ownCall;
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly Roster roster;
    private readonly FilterBook filters;
    private readonly Inbox inbox;
    private readonly Drops drops;
    private readonly PackingAgreement packing;

    public Neighbours(
        string ownCall,
        EventLoop loop,
        Log log,
        Roster roster,
        FilterBook filters,
        PartnerBook partners,
        Inbox inbox,
        Drops drops,
        PackingAgreement packing)
    {
        (this.ownCall, this.loop, this.log, this.roster) = (ownCall, loop, log, roster);
        (this.filters, this.inbox, this.drops, this.packing) = (filters, inbox, drops, packing);
        inbox.On(18, OnBanner);
        inbox.On(20, OnCallerDone);
        inbox.On(22, (link, _) => link.IsOutgoing || link.IsUp || link.IsRenewed ? BringUp(link) : DropReason.Unasked);
        inbox.On(38, (_, _) => null);
        inbox.On(39, OnGoodbye);
        inbox.OnExtension("PACK", (link, _) => PackingAgreement.OnSwitch(link));
        loop.Clock.Trusted += OfferPc9x;
        partners.Changed += (call, _, partner) => OnSettingsChanged(Find(call), partner);
    }

    public List<ILinkObserver> Observers { get; } = [];

    public IEnumerable<Link> All => links.Values.OrderBy(link => link.Call);

    /// <summary>A snapshot, so a link may close while it is walked.</summary>
    public IReadOnlyList<Link> Up { get; private set; } = [];

    public Link? Find(string call) => links.GetValueOrDefault(call);

    /// <exception cref="RefusalException">No link with this node is up.</exception>
    public Link Require(string call) =>
        Find(call) is { IsUp: true } link ? link : throw new RefusalException($"{call} is not linked here");

    /// <summary>Starts the handshake on a connection whose far end is known to be this partner.</summary>
    public Link Open(Connection connection, Partner partner, bool isOutgoing)
    {
        Find(partner.Call)?.Connection.Close("it has called again");
        var link = Attach(connection, partner, isOutgoing, isRenewed: false);
        if (!isOutgoing)
        {
            SendBanner(link);

            // A DXSpider whose connect script ends in a client line ignores the banner until more bytes follow.
            loop.CreateTimer(() => Nudge(link)).Start(NudgeTime);
        }

        return link;
    }

    public void CloseAll() => All.ToList().ForEach(link => link.Close(ClusterStop));

    /// <summary>Asks the partner to say who it is, as at the start. Without "pc9x" it does so in the old style.</summary>
    public void SendBanner(Link link) =>
        link.Send(Sentence.Direct(
            18, $"dxnode {NodeSettings.Version}{(link.MayChoosePc9x ? " pc9x" : "")}{packing.Offer(link)}", RouteEntry.OwnVersion));

    private static void Nudge(Link link)
    {
        if (link is { SentencesIn: 0, Connection.Peer.Medium: Medium.Telnet })
        {
            link.Connection.Send("");
        }
    }

    private static void OnSettingsChanged(Link? link, Partner? partner)
    {
        if (partner is null || partner.IsIsolated != link?.IsIsolated || partner.IsPacked != link.Partner.IsPacked)
        {
            link?.Close(SettingsChange);
            return;
        }

        var intervalChanged = link.Partner.PingInterval != partner.PingInterval;
        link.Partner = partner;
        if (link.IsUp && intervalChanged)
        {
            link.Pinger.Restart();
        }
    }

    private static DropReason? OnGoodbye(Link link, Sentence goodbye)
    {
        if (goodbye[1] != link.Call)
        {
            return DropReason.NotItsNode;
        }

        link.Connection.Close(
            $"it said goodbye ({(goodbye.Optional(2).Length > 0 ? UserText.Excerpt(goodbye.Text(2), 80) : "no reason")})");
        return null;
    }

    private void CloseUnlessUp(Link link, string reason)
    {
        if (!link.IsUp && Find(link.Call) == link)
        {
            link.Close(reason);
        }
    }

    private Link Attach(Connection connection, Partner partner, bool isOutgoing, bool isRenewed)
    {
        var link = links[partner.Call] = new Link(connection, partner, isOutgoing, ownCall, filters, loop, log)
        {
            IsRenewed = isRenewed,
            Withheld = (sentence, reason) => drops.Add(partner.Call, reason, sentence.Encode(null)),
        };
        var patience = TimeSpan.FromSeconds(connection.Peer.Path.IsSlow ? 300 : 60);
        var deadline = loop.CreateTimer(() => CloseUnlessUp(link, $"no handshake within {patience.TotalSeconds} s"));
        deadline.Start(patience);
        connection.PacesInputByReplies = false;
        connection.Outbox.Dropped = item =>
        {
            drops.Add(link.Call, DropReason.Backlog, item.Text);
            link.Backlog.NoteSkipped(isSpot: item.Spot is not null);
        };
        connection.Dialogue = inbox.ReaderFor(link);
        connection.Closed += reason =>
        {
            deadline.Stop();
            OnClosed(link, reason);
        };
        return link;
    }

    // A new handshake on the same connection, in which the links that began in doubt can choose their style afresh.
    private void OfferPc9x()
    {
        foreach (var link in Up.Where(link => link is { SpeaksPc9x: false, IsIsolated: false, Type: NodeType.Spider }))
        {
            SendBanner(Renew(link));
        }
    }

    private Link Renew(Link link)
    {
        link.Pinger.Stop();
        OnClosed(link, Renewal);
        var renewed = Attach(link.Connection, link.Partner, link.IsOutgoing, isRenewed: true);
        (renewed.IsPacked, renewed.IsDxnode) = (link.IsPacked, link.IsDxnode);
        return renewed;
    }

    private DropReason? OnBanner(Link link, Sentence banner)
    {
        // Some callers answer a banner with their own. On a link that is up, it asks for a new handshake.
        if (!link.IsOutgoing && !link.IsUp)
        {
            return DropReason.Unasked;
        }

        if (!link.TryIntroduce())
        {
            return DropReason.Looping;
        }

        bool Says(string words) => banner[1].Contains(words, StringComparison.OrdinalIgnoreCase);

        var offersPc9x = link.MayChoosePc9x && (Says("pc9x") || Says("CC Cluster"));
        link = offersPc9x && Says("dxnode") && link is { IsUp: true, SpeaksPc9x: false } ? Renew(link) : link;
        link.ClaimedType = Says("DXSpider Version") || Says("dxnode") ? NodeType.Spider
            : Says("AR-Cluster") ? NodeType.ArCluster
            : Says("CC Cluster") ? NodeType.CCluster
            : null;
        link.IsDxnode = Says("dxnode");
        packing.OnBanner(link, banner[1]);
        link.SpeaksPc9x = link.IsUp ? link.SpeaksPc9x : offersPc9x;
        link.Version = UserText.TryNumber(banner.Optional(2), out var version) ? $"{version}" : "";
        Observers.ForEach(observer => observer.OnIntroducing(link));
        link.Send(Sentence.Direct(20));
        return null;
    }

    private DropReason? OnCallerDone(Link link, Sentence done)
    {
        if (!link.TryIntroduce())
        {
            return DropReason.Looping;
        }

        Observers.ForEach(observer => observer.OnIntroducing(link));
        link.Send(Sentence.Direct(22));
        return BringUp(link);
    }

    private DropReason? BringUp(Link link)
    {
        if (link is { IsUp: false, IntroducedAs: { } other } && other != link.Call)
        {
            link.Close($"it calls itself {other}; check the call in its [[link]]");
        }
        else if (!link.IsUp)
        {
            link.IsUp = true;
            Up = [.. Up, link];
            link.Pinger.Restart();
            var style = (link.IsIsolated ? "isolated" : link.SpeaksPc9x ? "pc9x" : "old style")
                + (link.IsPacked ? ", packed" : "");
            log.Info(
                $"The link with {link.Call} is up: {style}, {(link.IsOutgoing ? "to" : "from")} {link.Connection.Peer.Label}");
            packing.Explain(link);
            roster.ReportMovement(link.Call, "linked");
            Observers.ForEach(observer => observer.OnUp(link));
        }

        return null;
    }

    private void OnClosed(Link link, string reason)
    {
        if (Find(link.Call) != link)
        {
            return;
        }

        links.Remove(link.Call);
        if (link.IsUp)
        {
            link.IsUp = false;
            Up = [.. Up.Where(other => other != link)];
            Action<string> write = reason is ClusterStop or Renewal ? log.Info : log.Warning;
            write($"The link with {link.Call} is down: {reason}");
            roster.ReportMovement(link.Call, "unlinked");
        }
        else
        {
            log.Recurring($"The link with {link.Call} did not come up: {reason}");
        }

        Observers.ForEach(observer => observer.OnDown(link));
    }
}
