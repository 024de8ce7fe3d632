using DxNode.Engine.Access;
using DxNode.Engine.Chat;
using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Network.Routing;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Traffic;

/// <summary>Announcements, weather, chat and talk on the links, each link getting them in its own style.</summary>
internal sealed class MessageTraffic(
    string ownCall,
    EventLoop loop,
    MessageSentences sentences,
    MessageExchange exchange,
    BarredLists barred,
    Neighbours neighbours,
    RouteTable table,
    SentenceRouter router,
    Presence presence,
    Pc9xGate gate,
    Flooder flooder,
    OwnTraffic own,
    Roster roster,
    BlockedNetworks blocks) : IMessageCarrier
{
    // Talk that has been old-style has no stamp of its own, and two gateways may each translate it.
    private readonly RateWindow<int> unstampedTalk = new(loop, TimeSpan.FromSeconds(45));

    public void Register(Inbox inbox)
    {
        inbox.On(93, HandlePc93);
        inbox.On(12, HandlePc12);
        inbox.On(10, HandlePc10);
    }

    public bool Reaches(string call, string? via) => PartnersFor(call, via).Count > 0;

    public void Carry(Message message)
    {
        presence.Vouch(message.From.Call);
        if (message.Kind == MessageKind.Talk)
        {
            CarryTalk(message);
        }
        else
        {
            Flood(message, null, null, isNew: true);
        }
    }

    private DropReason? Barred(Message message) =>
        barred.BarsSpotter(message.From.Call) ? DropReason.BarredSpotter
        : barred.Nodes.Contains(message.Origin.Call) ? DropReason.BarredNode
        : barred.BarredWordIn(message.Text) is not null ? DropReason.BarredWord
        : null;

    private DropReason? Screen(Message message, Link link)
    {
        var isAnnouncement = message.Kind is MessageKind.Announce or MessageKind.Wx;

        // What says that it began here has either come round again or is forged.
        return message.Origin.Call == ownCall ? DropReason.Duplicate
            : message.To == Message.Local || message.Via == Message.Local ? DropReason.Unasked
            : isAnnouncement && !link.Filter(FilterKind.Announce, input: true).Passes(message) ? DropReason.InputFilter
            : Barred(message);
    }

    private DropReason? HandlePc93(Link link, Sentence pc93)
    {
        // The filter first: a copy that it stops must not use up the stamp of one that comes by another link.
        var message = sentences.ReadPc93(link, pc93);
        var isBlocked = PublicAddress.Parse(pc93.Optional(8).Replace(',', ':')) is { } address && blocks.Contains(address);
        if ((isBlocked ? DropReason.BarredAddress : Screen(message, link) ?? gate.Admit(link, pc93)) is { } refusal)
        {
            return refusal;
        }

        if (message.Kind == MessageKind.Talk)
        {
            return HandleTalk(message, link, pc93);
        }

        // A repeat still goes on to pc9x nodes, which judge for themselves: its stamp ends its travels.
        var isForUs = message.Via is null || message.Via == ownCall;
        var isNew = isForUs && exchange.Publish(message);
        Flood(message, link, pc93, isNew && message.Via is null);
        return isNew || !isForUs ? null : DropReason.Duplicate;
    }

    private DropReason? HandlePc10(Link link, Sentence pc10)
    {
        var talk = sentences.ReadPc10(link, pc10);
        return Screen(talk, link) ?? HandleTalk(talk, link, null);
    }

    private DropReason? HandlePc12(Link link, Sentence pc12)
    {
        var message = sentences.ReadPc12(link, pc12);
        if ((link.SpeaksPc9x ? DropReason.WrongStyle : Screen(message, link)) is { } reason)
        {
            return reason;
        }

        if (message.Via is { } node)
        {
            return node != ownCall ? router.Forward(link, pc12, node)
                : exchange.Publish(message.To == Message.All ? message with { To = Message.Local } : message) ? null
                : DropReason.Duplicate;
        }

        if (!exchange.Publish(message))
        {
            return DropReason.Duplicate;
        }

        if (pc12.Hops > 1)
        {
            Flood(message, link, pc12, isNew: true);
        }

        return null;
    }

    private void Flood(Message message, Link? from, Sentence? received, bool isNew)
    {
        var (pc93, pc12) = received?.Number == 93 ? (received, (Sentence?)null) : (null, received);
        var isChat = message.Kind == MessageKind.Chat;
        var broadcast = new Broadcast(FilterKind.Announce, isChat ? null : message, from);
        flooder.Flood(broadcast, link => link.SpeaksPc9x ? pc93 ??= Pc93(message) : null);
        if (isNew && !isChat)
        {
            flooder.Flood(
                broadcast with { Lane = Lane.Bulletin },
                link => link.SpeaksPc9x ? null : pc12 ??= MessageSentences.Pc12(message));
        }
    }

    private DropReason? HandleTalk(Message talk, Link link, Sentence? pc93)
    {
        var hasOwnStamp = pc93?[1] == talk.Origin.Call;
        if (!hasOwnStamp && !unstampedTalk.TryAdd(HashCode.Combine(talk.From.Call, talk.To, talk.Text)))
        {
            return DropReason.Duplicate;
        }

        talk = talk.Via == ownCall ? talk with { Via = null } : talk;
        if (talk.Via is null && exchange.TakesTalk(talk.To))
        {
            return exchange.DeliverUnlessBehind(talk) ? null : DropReason.UserBacklog;
        }

        if (talk.Via is null && exchange.KeepsTalk(talk.To) && WaysTo(talk.To, null).TrueForAll(way => way == link))
        {
            exchange.Keep(talk);
            return null;
        }

        // Our map may have gaps that the sender's has not, so with no way known it goes to all who take stamps.
        var ways = WaysTo(talk.To, talk.Via).Where(way => way != link).ToList();
        ways = ways.Count > 0 || link.IsIsolated ? ways
            : [.. neighbours.Up.Where(other => other != link && other.SpeaksPc9x && (!other.IsSlow || table.MayLeadOn(other)))];
        if (ways.Count == 0 || pc93?.Hops == 1)
        {
            return DropReason.NoRoute;
        }

        SendTalk(talk, ways.FindAll(way => way.Call != pc93?[1]), pc93);
        return null;
    }

    private void CarryTalk(Message talk)
    {
        var (partners, slow) = (PartnersFor(talk.To, talk.Via), own.SlowPartners.Select(partner => partner.Call).ToHashSet());
        SendTalk(talk, [.. neighbours.Up.Where(link => partners.Contains(link.Call) && !slow.Contains(link.Call))], null);
        foreach (var partner in partners.Where(slow.Contains))
        {
            own.Send(
                partner,
                (link, delivered) => SendTalk(talk, [link], null, delivered),
                () => roster.Find(talk.From.Call)
                    ?.Say($"Your talk to {talk.To} is lost: the link with {partner} is down", Lane.Reply));
        }
    }

    // A leaf does not know the network's users, so it leaves them to its upstream partner, even while that link is down.
    private List<string> PartnersFor(string call, string? via) =>
        WaysTo(call, via) is [_, ..] ways ? ways.ConvertAll(way => way.Call)
        : table.Upstream is { } upstream ? [upstream.Call]
        : neighbours.Up.Count > 0 ? []
        : [.. own.SlowPartners.Where(partner => !partner.IsIsolated).Select(partner => partner.Call).Take(1)];

    private void SendTalk(Message talk, List<Link> ways, Sentence? pc93, Action? delivered = null)
    {
        foreach (var way in ways)
        {
            if (way.SpeaksPc9x)
            {
                way.Relay(pc93 ??= Pc93(talk), (pc93.Hops ?? 100) - 1, delivered: delivered);
            }
            else
            {
                way.Relay(MessageSentences.Pc10(talk), delivered: delivered);
            }
        }
    }

    private Sentence Pc93(Message message) =>
        gate.Create(93, MessageSentences.Pc93Fields(message, isTranslated: message.Origin.Call != ownCall));

    private List<Link> WaysTo(string call, string? via) =>
        [
            .. (via is null ? table.NodesOf(call) : []).Append(table.FindVisible(via ?? call))
                .Select(node => node?.FirstHop).OfType<Link>().Distinct(),
        ];
}
