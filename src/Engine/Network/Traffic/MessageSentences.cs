using DxNode.Engine.Chat;
using DxNode.Engine.Geography;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Traffic;

/// <summary>Messages in both styles: PC93 for all kinds, or PC10 for talk and PC12 for announcements.</summary>
internal sealed class MessageSentences(Atlas atlas)
{
    private const int LongestText = 500;

    /// <summary>The fields after origin and stamp: to, from, via, text, and the first node if that is not this one.</summary>
    public static object[] Pc93Fields(Message message, bool isTranslated)
    {
        var to = message.To == Message.All ? message.Kind == MessageKind.Wx ? "WX" : "*" : message.To;
        var text = message.Kind == MessageKind.Chat ? $"#{message.Serial} {message.Text}" : message.Text;
        return [to, message.From.Call, message.Via ?? "*", Sentence.Field(text), .. isTranslated
            ? [message.Origin.Call]
            : Array.Empty<object>()];
    }

    public static Sentence Pc10(Message talk) =>
        Sentence.Direct(
            10,
            talk.From.Call,
            talk.Via ?? talk.To,
            Sentence.Field(talk.Text),
            "*",
            talk.Via is null ? " " : talk.To,
            talk.Origin.Call);

    public static Sentence Pc12(Message message)
    {
        var list = message.To switch { Message.All => " ", Message.Sysops => "*", var name => name };
        return Sentence.Flooded(
            12, message.From.Call, "*", Sentence.Field(message.Text), list, message.Origin.Call, message.IsWeather ? 1 : 0);
    }

    public Message ReadPc93(Link link, Sentence sentence)
    {
        var (to, text, serial) = (sentence[3].ToUpperInvariant(), TextOf(sentence, 6), 0);
        var kind = to == "WX" ? MessageKind.Wx : Callsign.IsStation(to) ? MessageKind.Talk : MessageKind.Announce;
        if (kind == MessageKind.Announce && to is not ("*" or Message.Sysops or Message.Local or Message.All))
        {
            // A group's name with no serial is an old-style mailing list that a gateway has translated.
            to = List(sentence, 3);
            var (mark, remainder) = UserText.FirstWord(text);
            (kind, text) = mark is ['#', .. var digits] && UserText.TryNumber(digits, out serial)
                ? (MessageKind.Chat, remainder)
                : (kind, text);
        }

        var origin = Callsign.IsStation(sentence.Optional(7)) ? sentence[7] : sentence[1];
        return new Message(kind, atlas.Place(sentence.Call(4)), to is "*" or "WX" ? Message.All : to, text, atlas.Place(origin))
        {
            Channel = link.Call,
            Via = sentence.Optional(5) is "*" or "" ? null : sentence.Optional(5).ToUpperInvariant(),
            Serial = serial,
        };
    }

    public Message ReadPc10(Link link, Sentence talk)
    {
        var (to, via) = talk.Optional(5).Length > 0 ? (talk.Call(5), talk.Call(2)) : (talk.Call(2), null);
        return new Message(MessageKind.Talk, atlas.Place(talk.Call(1)), to, TextOf(talk, 3), atlas.Place(talk.Call(6)))
        {
            Channel = link.Call,
            Via = via,
        };
    }

    public Message ReadPc12(Link link, Sentence sentence)
    {
        var to = sentence.Optional(4) switch { "" => Message.All, "*" => Message.Sysops, _ => List(sentence, 4) };
        var kind = sentence.Optional(6) == "1" ? MessageKind.Wx : MessageKind.Announce;
        return new Message(kind, atlas.Place(sentence.Call(1)), to, TextOf(sentence, 3), atlas.Place(sentence.Call(5)))
        {
            Channel = link.Call,
            Via = sentence[2] == "*" ? null : sentence.Call(2),
        };
    }

    private static string TextOf(Sentence sentence, int field) => Columns.Cut(sentence.Text(field), LongestText);

    private static string List(Sentence sentence, int field) =>
        sentence.Optional(field).ToUpperInvariant() is var name
            && (ChatGroups.IsName(name) || name is Message.All or Message.Sysops)
            ? name
            : throw sentence.Fault(field, "is not a call or a group");
}
