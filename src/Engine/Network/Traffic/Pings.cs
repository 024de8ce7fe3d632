using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Traffic;

/// <summary>PC51: answering pings, and the ping command.</summary>
internal sealed class Pings(string ownCall, EventLoop loop, SentenceRouter router, PendingQueries queries)
{
    public void Register(Inbox inbox) => inbox.On(51, router.For(Handle));

    public Command Declare() =>
        new("ping <node>", "Times a round trip to any node that is visible.", PingAsync) { Privilege = 1 };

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

        if (queries.Find(51, node) is not { } query)
        {
            return node == link.Call ? null : DropReason.Unasked;
        }

        var seconds = (loop.Now - query.AskedAt).TotalSeconds;
        var average = node == link.Call ? link.Pinger.RoundTrip?.TotalSeconds : null;
        query.Tell($"Ping Returned from {node} {seconds:0.00} (Ave {average ?? seconds:0.00}) secs");
        queries.Finish(query);
        return null;
    }

    private Task PingAsync(Request request)
    {
        var (session, node) = (request.Session(), Request.Call(request.RequiredText()));
        router.WayTo(node).Send(Sentence.Direct(51, node, ownCall, 1), lane: Lane.Control);
        request.Reply($"Ping Started to {node}");
        return queries.WaitAsync(request, session, 51, node);
    }
}
