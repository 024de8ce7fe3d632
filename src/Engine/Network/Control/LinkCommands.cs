using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Feeds;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Traffic;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Control;

/// <summary>Making, breaking and using links by hand.</summary>
internal sealed class LinkCommands(
    Neighbours neighbours, OutgoingLinks outgoing, IReadOnlyList<Feed> feeds,
    Roster roster, UserStore users, UserTraffic userTraffic)
{
    private const int MostPositions = 5000;

    public IEnumerable<Command> Declare() =>
    [
        new("connect <node, feed or script>", "Calls a partner or a feed now.", ConnectAsync)
        {
            Privilege = 5,
            Help = """
                A partner is called as its [[link]] says, or else by the DXSpider connect
                script of that name in the data directory's connect folder.
                """,
        },
        new("disconnect <call> ... | users | nodes | all", "Closes the connections of users, nodes or feeds.", Disconnect)
        {
            Privilege = 8,
            Help = """
                A node or feed that this node calls stays down until connect or a restart.
                all is users, nodes and feeds. Your own call stays on unless you name it.
                """,
        },
        new("init <node>", "Asks a neighbour to go through the handshake again.", Init)
        {
            Privilege = 5,
            Help = "A DXSpider that this node has called is hung up on and called again.",
        },
        new("pc <call> <text>", "Sends a line as it is to a neighbour or a user.", SendRaw)
        {
            Privilege = 8, TakesWholeLine = true,
        },
        new("forward/opername <call> ...", "Tells the network a user's name, QTH, position and home node.", ForwardDetailsAsync)
        {
            Privilege = 1,
        },
        new("forward/latlong <node>", "Sends a neighbour every position on file.", ForwardPositionsAsync) { Privilege = 8 },
    ];

    private Feed? FeedNamed(string name) =>
        feeds.FirstOrDefault(feed => feed.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private async Task ConnectAsync(Request request)
    {
        var name = request.RequiredText();
        if (FeedNamed(name) is { } feed)
        {
            feed.Start();
            request.Reply($"connection to {feed.Name} started");
            return;
        }

        var call = await outgoing.CallAsync(name, outcome => (request.Sender as UserSession)?.Notify(outcome, Lane.Reply));
        request.Reply($"connection to {call} started");
    }

    private IEnumerable<string> Members(string word, IOperator sender)
    {
        var people = roster.Users.Select(session => session.Call).Where(call => call != sender.Call).Order();
        var nodes = neighbours.Up.Select(link => link.Call).Order();
        return FeedNamed(word) is not null ? [word] : word switch
        {
            "USER" or "USERS" => people,
            "NODE" or "NODES" => nodes,
            "ALL" => [.. nodes, .. feeds.Where(feed => feed.Connection is not null).Select(feed => feed.Name), .. people],
            _ => [word],
        };
    }

    private void Disconnect(Request request)
    {
        var names = UserText.Words(request.RequiredText().ToUpperInvariant()).SelectMany(word => Members(word, request.Sender))
            .Distinct().ToList();
        request.Reply(names.Count == 0 ? ["There is nobody to disconnect"] : []);
        foreach (var name in names)
        {
            var (feed, link, session) = (FeedNamed(name), neighbours.Find(name), roster.Rival(name));
            var isHeld = outgoing.Hold(name) || feed is not null;
            feed?.Hold();
            link?.Close($"Disconnected by {request.Sender.Call}");
            session?.Say($"Disconnected by {request.Sender.Call}", Lane.Reply);
            session?.Connection.Close($"disconnected by {request.Sender.Call}");
            request.Reply(isHeld ? $"Channel {name} disconnected, and not called again until connect {name}"
                : link is not null || session is not null ? $"Channel {name} disconnected"
                : $"{UserText.Excerpt(name)} is not connected here");
        }
    }

    private void Init(Request request)
    {
        var link = neighbours.Require(Request.Call(request.RequiredText()));
        neighbours.Reintroduce(link);
        request.Reply($"{link.Call} is asked for a new handshake");
    }

    private void SendRaw(Request request)
    {
        var (name, text) = UserText.FirstWord(request.Text);
        var call = text.Length > 0 ? Request.Call(name) : throw request.Misuse();
        var connection = neighbours.Find(call)?.Connection ?? roster.Find(call)?.Connection;
        (connection ?? throw new RefusalException($"{call} is not connected here")).Send(text);
        request.Reply($"Sent to {call}");
    }

    private async Task ForwardDetailsAsync(Request request)
    {
        foreach (var call in request.Calls())
        {
            var user = await users.FindAsync(call) ?? throw new RefusalException($"{call} is not known here");
            var details = UserTraffic.Details(user).Select(detail => detail.Sentence).ToList();
            userTraffic.TellAll(details);
            request.Reply($"{Plural.Of(details.Count, "detail")} of {call} sent");
        }
    }

    private async Task ForwardPositionsAsync(Request request)
    {
        var link = neighbours.Require(Request.Call(request.RequiredText()));
        var placed = await users.ListPlacedAsync(MostPositions);

        // One hop, so that a whole user file does not cross the network.
        foreach (var (_, sentence) in placed.SelectMany(UserTraffic.Details)
            .Where(detail => detail.Kind == UserTraffic.PositionDetail))
        {
            link.Send(sentence, hops: 1, Lane.Bulletin);
        }

        request.Reply(
            $"{Plural.Of(placed.Count, "position")} sent to {link.Call}"
            + (placed.Count == MostPositions ? ", which is the limit" : ""));
    }
}
