using DxNode.Engine.Connections;
using DxNode.Engine.Geography;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Chat;

/// <summary>Tells whoever has talked to a user of this node if the line was held up, and what became of it.</summary>
internal sealed class TalkReceipts(
    NodeSettings settings, EventLoop loop, Atlas atlas, Roster roster, Func<IMessageCarrier> carrier)
{
    // Posted, since the news comes from the middle of another connection's work.
    public DeliveryWatch Watch(Message talk) => new(state => loop.Post(() => Tell(talk, state)));

    private void Tell(Message talk, DeliveryState state)
    {
        var (sender, start) = (talk.From.Call, UserText.Excerpt(talk.Text, 20));
        var news = state switch
        {
            DeliveryState.Delayed => (Phrase)$"The link to {talk.To} is down; your talk '{start}' is kept for their return",
            DeliveryState.Arrived => (Phrase)$"{talk.To} is back, and has your talk '{start}'",
            _ => (Phrase)$"Your talk '{start}' never reached {talk.To}",
        };
        if (roster.Find(sender) is { } session)
        {
            session.Say(news, Lane.Reply);
        }
        else if (sender != talk.Origin.Call && carrier().Reaches(sender, via: null))
        {
            // Never to a node, whose talk may be such news itself.
            var node = atlas.Place(settings.Call);
            carrier().Carry(new Message(MessageKind.Talk, node, sender, news.ToString(), node));
        }
    }
}
