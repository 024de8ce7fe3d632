using DxNode.Engine.Access;
using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Network.Routing;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Traffic;

/// <summary>
/// What nodes tell each other about people: their details (PC41), whether they are away (PC24), and how many (PC50).
/// </summary>
internal sealed class UserTraffic(
    string ownCall, EventLoop loop, Atlas atlas, UserStore users, Roster roster, RouteTable table, Flooder flooder,
    Neighbours neighbours, BarredLists barred, PostingRules rules)
{
    public const int PositionDetail = 3;

    // DXSpider remembers call and kind but not the value, and so loses a correction. A minute is enough to end a loop.
    private readonly RateWindow<int> seen = new(loop, TimeSpan.FromMinutes(1));

    /// <summary>A PC41 for each detail that is known, with its kind.</summary>
    public static IEnumerable<(int Kind, Sentence Sentence)> Details(User user) =>
        new[] { user.Name, user.Qth, user.Position?.ToString(), user.HomeNode, user.Locator }
            .Select((value, index) => (Kind: index + 1, Value: value)).Where(detail => detail.Value is not null)
            .Select(detail => (detail.Kind, Sentence.Flooded(41, user.Call, detail.Kind, Sentence.Field(detail.Value!))));

    public void Register(Inbox inbox)
    {
        inbox.On(41, (link, detail) => Pass(link, detail, Learn));
        inbox.On(24, (link, here) => Pass(link, here, NoteHere));
        inbox.On(50, (link, count) => Pass(link, count, NoteCount));
        roster.HereChanged += session => TellOfUser(Sentence.Flooded(24, session.Call, session.IsHere ? 1 : 0));
        users.Changed += (before, after) =>
        {
            var known = Details(before).Select(detail => detail.Sentence.Identity).ToHashSet();
            var isMuted = roster.Find(after.Call) is { } session && rules.IsUnregistered(session);
            Details(after).Select(detail => detail.Sentence)
                .Where(detail => !isMuted && !known.Contains(detail.Identity) && barred.BarredWordIn(detail.Text(3)) is null)
                .ToList().ForEach(TellOfUser);
        };
    }

    public void TellAll(IEnumerable<Sentence> sentences) => sentences.ToList().ForEach(Tell);

    /// <summary>
    /// Someone who has logged in here has told us themselves, and a call is only a claim on any node. So the network may
    /// fill their gaps but change nothing.
    /// </summary>
    private static Func<User, User> Change(Sentence detail)
    {
        static T? Newer<T>(User user, T? known, T told) => user.LastLogin is null || known is null ? told : known;

        var value = Columns.Cut(detail.Text(3), 80);
        switch (detail.Integer(2, 9))
        {
            case 1 when value.Length > 0:
                return user => user with { Name = Newer(user, user.Name, value) };
            case 2 when value.Length > 0:
                return user => user with { Qth = Newer(user, user.Qth, value) };
            case PositionDetail when Position.FromDegreesAndMinutes(value) is { } position:
                return user => user with
                {
                    Position = Newer<Position?>(user, user.Position, position),
                    Locator = user.Locator ?? position.Locator,
                };
            case 4 when Callsign.TryParse(value, out var node):
                return user => user with { HomeNode = Newer(user, user.HomeNode, node) };
            case 5 when Position.FromLocator(value) is { } centre:
                return user => user with
                {
                    Locator = Newer(user, user.Locator, value.ToUpperInvariant()),
                    Position = user.Position ?? centre,
                };
            default:
                throw detail.Fault(3, "is not a detail of that kind");
        }
    }

    // What a user has changed. One who may not post may not reach the network this way either.
    private void TellOfUser(Sentence sentence)
    {
        if (neighbours.Up.Count > 0 && !barred.BarsSpotter(sentence[1]))
        {
            Spender.Current?.Charge(Share.Sentences, sentence.Encode(null).Length);
            Tell(sentence);
        }
    }

    private void Tell(Sentence sentence)
    {
        if (sentence[1] != ownCall)
        {
            seen.Add(sentence.Identity.GetHashCode());
            Flood(sentence, null);
        }
    }

    private DropReason? Pass(Link link, Sentence sentence, Action<Sentence> note)
    {
        var subject = new RouteSubject(atlas, sentence.Call(1), link.Call);
        var reason = !link.Filter(FilterKind.Route, input: true).Passes(subject) ? DropReason.InputFilter
            : subject.Call == ownCall || !seen.TryAdd(sentence.Identity.GetHashCode()) ? DropReason.Duplicate
            : (DropReason?)null;
        if (reason is null)
        {
            note(sentence);
            Flood(sentence, link);
        }

        return reason;
    }

    private void Flood(Sentence sentence, Link? from) => flooder.Flood(
        new Broadcast(FilterKind.Route, new RouteSubject(atlas, sentence[1], from?.Call ?? ownCall), from)
        {
            Lane = Lane.Bulletin,
            CrossesIsolation = from is null,
        },
        link => (sentence.Number == 50 && link.SpeaksPc9x) || (from is not null && !MayRelay(sentence, link)) ? null : sentence);

    // DXSpider logs and drops what others tell it about itself or a user who is on it.
    private bool MayRelay(Sentence sentence, Link to) => sentence.Hops is not null
        && !(sentence.Number == 41 && (sentence[1] == to.Call || table.Find(to.Call)?.Users.ContainsKey(sentence[1]) == true));

    private void Learn(Sentence detail) => users.UpdateLater(detail[1], Change(detail), isHearsay: true);

    private void NoteHere(Sentence here)
    {
        var isHere = here.Integer(2, 1) == 1;
        foreach (var node in table.NodesOf(here[1]))
        {
            node.Users[here[1]] = isHere;
        }
    }

    private void NoteCount(Sentence count) => table.Find(count[1])?.ReportedUsers = count.Integer(2, 99_999);
}
