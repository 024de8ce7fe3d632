using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Traffic;

/// <summary>rcmd: PC34 or PC36 asks and PC35 answers. CLX's PC84 and PC85 also name the user.</summary>
internal sealed class RemoteCommands(
    string ownCall, Log log, Dispatcher dispatcher, PartnerBook partners, UserStore users,
    SentenceRouter router, PendingQueries queries)
{
    private const int LongestCommand = 400;
    private const int MostLines = 200;

    public void Register(Inbox inbox)
    {
        Array.ForEach([34, 36, 84], number => inbox.OnAsync(number, RunAsync));
        inbox.On(35, router.For((_, answer) => OnAnswer(answer, 3)));
        inbox.On(85, router.For((_, answer) => OnAnswer(answer, 4)));
    }

    public Command Declare() => new("rcmd <node> <command>", "Runs a command on another node.", AskAsync)
    {
        Privilege = 1,
        Help = "It runs at the level that the other node's sysop grants this node.",
    };

    private Task AskAsync(Request request)
    {
        var (name, command) = UserText.FirstWord(request.Text);
        var (session, node) = (request.Session(), command.Length > 0 ? Request.Call(name) : throw request.Misuse());
        var way = router.WayTo(node);
        way.Send(way.Call == node && way.Type == NodeType.Clx
            ? Sentence.Direct(84, node, ownCall, session.Call, Sentence.Field(command))
            : Sentence.Direct(34, node, ownCall, Sentence.Field(command)));
        request.Reply($"RCMD '{command}' sent to {node}");
        return queries.WaitAsync(request, session, 34, node);
    }

    private DropReason? OnAnswer(Sentence answer, int textField)
    {
        var query = queries.Find(34, answer.Call(2));
        query?.Tell(answer.Text(textField));
        return query is null ? DropReason.Unasked : null;
    }

    private async ValueTask<DropReason?> RunAsync(Link link, Sentence question)
    {
        if (!router.IsOurs(question))
        {
            return router.Forward(link, question, question[1]);
        }

        var (node, user) = (question.Call(2), question.Number == 84 ? question.Call(3) : null);
        var line = question.Text(user is null ? 3 : 4);

        // Anyone on the network can put a node's call in a sentence; only its own link shows that it is theirs.
        var granted = partners.Find(node)?.Privilege ?? (await users.FindAsync(node))?.Privilege ?? 0;
        var privilege = Math.Min(granted, node == link.Call ? Privileges.HighestRemote : Math.Min(1, link.Partner.Privilege));
        var isAllowed = privilege > 0 && line.Length <= LongestCommand;
        var reply = isAllowed ? (await dispatcher.RunAsync(new RemoteOperator(node, privilege), line)).Lines : ["Not Allowed"];
        log.Recurring($"A remote command from {node} {(isAllowed ? $"ran at privilege {privilege}" : "is refused")}");
        foreach (var text in reply.Count > MostLines ? [.. reply.Take(MostLines), $"(cut at {MostLines} lines)"] : reply)
        {
            var field = Sentence.Field($"{ownCall}:{text}");
            router.Answer(link, user is not null && link.Type == NodeType.Clx
                ? Sentence.Direct(85, node, ownCall, user, field)
                : Sentence.Direct(35, node, ownCall, field));
        }

        return isAllowed ? null : DropReason.NotAllowed;
    }

    private sealed record RemoteOperator(string Call, int Privilege) : IOperator;
}
