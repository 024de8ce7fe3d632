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
/// other does the same and sends PC22. CC Cluster sends neither PC20 nor PC22: its banner or its PC92 K has to do.
/// </summary>
internal sealed class Neighbours
{
    public const string SettingsChange = "its settings have changed";

    private const string ClusterStop = "The node is shutting down";
    private const string Renewal = "it starts afresh";
    private static readonly TimeSpan NudgeTime = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan WaitForPc20 = TimeSpan.FromSeconds(5);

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
        inbox.On(20, (link, _) => FinishHandshake(link));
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

    /// <summary>Goes through the handshake again, if need be on a new connection.</summary>
    public void Reintroduce(Link link)
    {
        if (link.TakesNewBanner)
        {
            SendBanner(link);
        }
        else
        {
            Restart(link);
        }
    }

    /// <summary>Call it for each PC92 of the partner's own that comes in the handshake.</summary>
    public void OnOwnRecord(Link link, bool isKeepAlive)
    {
        link.IsOfferedPc9x = true;
        if (isKeepAlive && link.Type == NodeType.CCluster)
        {
            _ = link.IsOutgoing ? BringUp(link) : FinishHandshake(link);
        }
        else if (isKeepAlive && link is { IsOutgoing: false, IsSlow: false, Pc20Wait: null })
        {
            // It may be a CC Cluster that the sysop has not set up as one.
            link.Pc20Wait = loop.CreateTimer(() => _ = link.IsUp || Find(link.Call) != link ? null : FinishHandshake(link));
            link.Pc20Wait.Start(WaitForPc20);
        }
    }

    private static void Restart(Link link)
    {
        link.IsRestarting = link.IsOutgoing;
        link.Close(Renewal);
    }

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

    /// <summary>Asks the partner to say who it is. Without "pc9x" it does so in the old style.</summary>
    private void SendBanner(Link link) => link.Send(Sentence.Direct(
        18, $"dxnode {NodeSettings.Version}{(link.MayChoosePc9x ? " pc9x" : "")}{packing.Offer(link)}", RouteEntry.OwnVersion));

    // The links that began in doubt choose their style afresh, on the same connection where the partner allows.
    private void OfferPc9x()
    {
        foreach (var link in Up.Where(link => link is { SpeaksPc9x: false, IsIsolated: false }))
        {
            if (link is { TakesNewBanner: true, Type: NodeType.Spider })
            {
                SendBanner(Renew(link));
            }
            else if (link.IsOfferedPc9x && (link.IsOutgoing || link.Type == NodeType.CCluster))
            {
                Restart(link);
            }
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
        var (program, isAnswer) = (ProgramBanner.Read(banner[1]), link is { IsOutgoing: false, IsUp: false });
        if (isAnswer && (program.Type ?? link.Type) != NodeType.CCluster)
        {
            return DropReason.Unasked;
        }

        if (!link.TryIntroduce())
        {
            return DropReason.Looping;
        }

        var offersPc9x = link.MayChoosePc9x && program.OffersPc9x;
        link = offersPc9x && program.IsDxnode && link is { IsUp: true, SpeaksPc9x: false } ? Renew(link) : link;
        (link.ClaimedType, link.IsDxnode, link.IsOfferedPc9x) = (program.Type, program.IsDxnode, program.OffersPc9x);
        packing.OnBanner(link, banner[1]);
        link.SpeaksPc9x = link.IsUp ? link.SpeaksPc9x : offersPc9x;
        link.Version = UserText.TryNumber(banner.Optional(2), out var version) ? $"{version}" : "";
        Observers.ForEach(observer => observer.OnIntroducing(link));
        link.Send(Sentence.Direct(20));
        return isAnswer ? BringUp(link) : null;
    }

    private DropReason? FinishHandshake(Link link)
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
