using System.Runtime.CompilerServices;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Network.Routing;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Traffic;

/// <summary>PC51: answering pings, and the ping command.</summary>
internal sealed class Pings(string ownCall, EventLoop loop, SentenceRouter router, PendingQueries queries, MapCheck map)
{
    private readonly ConditionalWeakTable<IOperator, StrongBox<int>> pongs = [];

    public void Register(Inbox inbox) => inbox.On(51, router.For(Handle));

    public Command Declare() =>
        new("ping [<text>]\nping <node>", "Answers PONG, or times a round trip to a node.", PingAsync)
        {
            Help = """
                Programs test their connection so: ping 5 gives PONG 5, and ping alone
                counts up from PONG 1. From privilege 1, a visible node is pinged.
                """,
        };

    private DropReason? Handle(Link link, Sentence ping)
    {
        var node = ping.Call(2);
        if (ping.Integer(3, 1) == 1)
        {
            // Ahead of any backlog: a partner ends the link when its pings go unanswered.
            router.Answer(link, Sentence.Direct(51, node, ownCall, 0), Lane.Control);
            return null;
        }

        if (node == link.Call)
        {
            link.Pinger.OnAnswer();
        }

        var isForMap = map.OnPingAnswered(link, node);
        if (queries.Find(51, node) is not { } query)
        {
            return node == link.Call || isForMap ? null : DropReason.Unasked;
        }

        var seconds = (loop.Now - query.AskedAt).TotalSeconds;
        var average = node == link.Call ? link.Pinger.RoundTrip?.TotalSeconds : null;
        query.Tell($"Ping Returned from {node} {seconds:0.00} (Ave {average ?? seconds:0.00}) secs");
        queries.Finish(query);
        return null;
    }

    private Task PingAsync(Request request)
    {
        var word = UserText.FirstWord(request.Text).Word.ToUpperInvariant();
        if (request.Sender.Privilege < 1 || !Callsign.TryParse(word, out var node))
        {
            request.Reply($"PONG {(word.Length > 0 ? word : ++pongs.GetOrCreateValue(request.Sender).Value)}");
            return Task.CompletedTask;
        }

        request.Demand(1);
        var session = request.Session();
        router.WayTo(node).Send(Sentence.Direct(51, node, ownCall, 1), lane: Lane.Control);
        request.Reply($"Ping Started to {node}");
        return queries.WaitAsync(request, session, 51, node);
    }
}
