using System.Text.RegularExpressions;
using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Chat;

/// <summary>Shows messages to this node's users, whether they were typed here or came over a link.</summary>
public sealed partial class MessageExchange
{
    internal const int SysopLevel = 5;

    private readonly RateWindow<int> announced;
    private readonly RateWindow<int> chatted;
    private readonly Roster roster;
    private readonly FilterBook filters;
    private readonly ChatGroups groups;
    private readonly MessageHistory history;
    private readonly KeptLines kept;
    private readonly TalkReceipts receipts;

    internal MessageExchange(
        Roster roster, FilterBook filters, ChatGroups groups, MessageHistory history, EventLoop loop, KeptLines kept,
        TalkReceipts receipts)
    {
        (this.roster, this.filters, this.groups, this.history) = (roster, filters, groups, history);
        (this.kept, this.receipts) = (kept, receipts);

        // The network's own windows: a shorter one would show users what their neighbours are spared.
        announced = new(loop, TimeSpan.FromHours(18));
        chatted = new(loop, TimeSpan.FromMinutes(20));
    }

    /// <summary>Shows and stores an announcement, a weather note or chat.</summary>
    /// <returns>False if it has been seen before.</returns>
    public bool Publish(Message message, UserSession? author = null)
    {
        var gist = string.Concat(Romanizer.Gist(message.Text, 30));
        var key = HashCode.Combine(message.From.Call, message.To, message.Kind, message.Serial, gist is "" ? message.Text : gist);
        if (!(message.Kind == MessageKind.Chat ? chatted : announced).TryAdd(key))
        {
            return false;
        }

        history.Add(message);
        var addressee = TalkLike().Match(message.Text) is { Success: true } start
            && Callsign.TryParse(start.Groups[1].Value, out var call) ? call : null;
        var item = OutboxItem.Line(Lane.Bulletin, message.Line) with { Watch = DeliveryWatch.Unreported };
        roster.Broadcast(item, session => Wants(session, message, addressee), author);
        foreach (var faded in kept.Faded.Where(faded => Wants(faded, message, addressee)))
        {
            kept.Keep(faded, item);
        }

        return true;
    }

    /// <summary>Gives talk to its recipient on this node.</summary>
    /// <returns>False if they are not here, or take no talk.</returns>
    public bool Deliver(Message talk) => Deliver(talk, [.. Listeners(talk.To)]);

    internal bool TakesTalk(string call) => Listeners(call).Any();

    /// <summary>Whether a call's radio link has faded a short while ago, so that talk can be kept for it.</summary>
    internal bool KeepsTalk(string call) => kept.FindFaded(call)?.User.Wants(Preferences.Talk) == true;

    internal void Keep(Message talk)
    {
        history.Add(talk);
        kept.Keep(kept.FindFaded(talk.To)!, Watched(talk));
    }

    /// <summary>For talk from the network, whose rate nothing limits: it must not fill an outbox and end the session.</summary>
    internal bool DeliverUnlessBehind(Message talk) =>
        Deliver(talk, [.. Listeners(talk.To).Where(session => session.Connection.Outbox.CanSpare(talk.Line.Length))]);

    private IEnumerable<UserSession> Listeners(string call) =>
        roster.SessionsOf(call).Where(session => session.IsInteractive && session.User.Wants(Preferences.Talk));

    private bool Deliver(Message talk, List<UserSession> listening)
    {
        var item = Watched(talk);
        listening.ForEach(session => session.Notify(item));
        if (listening.Count > 0)
        {
            history.Add(talk);
        }

        return listening.Count > 0;
    }

    private OutboxItem Watched(Message talk)
    {
        var watch = receipts.Watch(talk);
        return OutboxItem.Line(Lane.Reply, talk.Line) with { Watch = watch, Delivered = () => watch.Note(DeliveryState.Arrived) };
    }

    private bool Wants(UserSession session, Message message, string? addressee)
    {
        var user = session.User;
        var wanted = message.Kind switch
        {
            MessageKind.Chat => groups.Has(user.Call, message.To),
            _ when message.To == Message.Sysops => session.Privilege >= SysopLevel,
            MessageKind.Wx => user.Wants(Preferences.Weather),
            _ when message.IsFromSysop => true,
            _ => user.Wants(Preferences.Announcements) && (addressee is null || user.Wants(Preferences.TalkLikeAnnouncements)
                || Callsign.WithoutSsid(addressee) == Callsign.WithoutSsid(user.Call)),
        };
        return wanted && (message.Kind == MessageKind.Chat || filters.Of(session.Spender, FilterKind.Announce).Passes(message));
    }

    [GeneratedRegex(@"^(?:(?:X|TO?:?) +|> *)?([A-Z0-9-]{3,12})", RegexOptions.IgnoreCase)]
    private static partial Regex TalkLike();
}
