using DxNode.Engine.Access;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Chat;

/// <summary>The way out of this node for what its users write.</summary>
public interface IMessageCarrier
{
    /// <summary>Whether talk for a call has somewhere to go, by way of a node if one is named.</summary>
    bool Reaches(string call, string? via);

    void Carry(Message message);
}

/// <summary>Checks what a user of this node writes, and sends it on its way. A refusal says why.</summary>
internal sealed class MessagePoster(
    NodeSettings settings,
    EventLoop loop,
    Atlas atlas,
    Roster roster,
    BarredLists barred,
    FilterBook filters,
    MessageExchange exchange,
    MessageHistory history,
    IMessageCarrier carrier,
    PostingRules rules)
{
    private const int LongestText = 250;

    private readonly RateWindow<string> written = new(loop, TimeSpan.FromMinutes(1));

    // Started from the clock, so that a restart does not repeat numbers that the network still remembers.
    private int chatSerial = (int)(ClusterTime.ToUnix(loop.UtcNow) % 999);

    public void Announce(UserSession author, MessageKind kind, string to, string text)
    {
        var message = Compose(author, kind, to, text) with { IsFromSysop = author.Privilege >= 5 };
        if (kind == MessageKind.Chat)
        {
            message = message with { Serial = chatSerial = (chatSerial % 999) + 1 };
        }
        else if (!filters.ForUser(author.Call, FilterKind.Announce, input: true).Passes(message))
        {
            throw NotSent("the sysop's input filter stops it (show/filter)");
        }

        if (!exchange.Publish(message, author))
        {
            throw new RefusalException("Sorry, this is a duplicate");
        }

        if (to != Message.Local)
        {
            carrier.Carry(message);
        }
    }

    public void Talk(UserSession author, string to, string? via, string text)
    {
        CheckReach(to, via);
        var message = Compose(author, MessageKind.Talk, to, text) with { Via = via };
        if (IsKept(to, via))
        {
            exchange.Keep(message);
        }
        else if (IsRemote(to, via))
        {
            history.Add(message);
            carrier.Carry(message);
        }
        else if (!exchange.Deliver(message))
        {
            throw NotSent($"{to} has turned talk off");
        }
    }

    public void CheckReach(string to, string? via)
    {
        if (IsRemote(to, via) && !carrier.Reaches(to, via) && !IsKept(to, via))
        {
            throw new RefusalException($"callsign {via ?? to} not visible on the cluster");
        }
    }

    private static RefusalException NotSent(Phrase reason) => new($"Sorry, that is not sent: {reason}");

    private bool IsRemote(string to, string? via) => via is not null || roster.Find(to) is null;

    // Someone who has faded here may have come back on another node.
    private bool IsKept(string to, string? via) =>
        via is null && roster.Find(to) is null && exchange.KeepsTalk(to) && !carrier.Reaches(to, via);

    private Message Compose(UserSession author, MessageKind kind, string to, string text)
    {
        rules.Admit(author, kind == MessageKind.Talk ? to : null);

        // The output of a command comes here too, and echo can put a bell in that.
        text = UserText.Clean(text).Trim();
        var problem = text.Length > LongestText ? (Phrase)$"a line can have at most {LongestText} characters"
            : barred.BarsSpotter(author.Call) ? (Phrase)"your call is barred on this node"
            : barred.BarredWordIn(text) is { } word ? (Phrase)$"the word {word} is barred on this node"
            : !written.TryAdd(Callsign.WithoutSsid(author.Call), settings.Limits.MessagesPerMinute)
                ? (Phrase)$"the limit is {settings.Limits.MessagesPerMinute} lines a minute"
                : null;
        return problem is null
            ? new Message(kind, atlas.Place(author.Call), to, text, atlas.Place(settings.Call))
            : throw NotSent(problem);
    }
}
