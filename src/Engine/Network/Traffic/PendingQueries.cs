using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Traffic;

/// <summary>A user who has asked another node something.</summary>
internal sealed class PendingQuery(int question, string node, TimeSpan askedAt, Action<string> tell)
{
    public (int Question, string Node) Key { get; } = (question, node);

    public TimeSpan AskedAt { get; } = askedAt;

    public TaskCompletionSource Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public LoopTimer? Deadline { get; set; }

    public int LinesTold { get; private set; }

    public void Tell(string line)
    {
        LinesTold++;
        tell(line);
    }
}

/// <summary>Who waits for an answer from which node. The answers name no user, so each goes to whoever asked last.</summary>
internal sealed class PendingQueries(EventLoop loop)
{
    private const int MostLines = 2000;

    // A person goes on working while they wait. A script cannot, and nothing marks the end of a reply.
    private static readonly TimeSpan PersonsPatience = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan ScriptsPatience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan EndOfReply = TimeSpan.FromSeconds(2);

    private readonly Dictionary<(int, string), PendingQuery> waiting = [];

    /// <param name="question">The number of the sentence that asked.</param>
    public PendingQuery? Find(int question, string node) =>
        waiting.GetValueOrDefault((question, node)) is { LinesTold: < MostLines } query ? query : null;

    public void Finish(PendingQuery query)
    {
        query.Deadline?.Stop();
        waiting.Remove(query.Key);
        query.Done.TrySetResult();
    }

    /// <summary>Sends the answers to a person as they come. For a script it waits, and makes them the command's reply.</summary>
    public async Task WaitAsync(Request request, UserSession session, int question, string node)
    {
        PendingQuery? query = null;
        query = new PendingQuery(question, node, loop.Now, line =>
        {
            if (session.IsInteractive)
            {
                session.Notify(line, Lane.Reply);
                return;
            }

            request.Reply(line);
            query!.Deadline!.Start(EndOfReply);
        });
        if (waiting.GetValueOrDefault(query.Key) is { } earlier)
        {
            Finish(earlier);
        }

        waiting[query.Key] = query;
        query.Deadline = loop.CreateTimer(() =>
        {
            Finish(query);
            if (query.LinesTold == 0)
            {
                session.Notify($"{node} has not answered", Lane.Reply);
            }
        });
        query.Deadline.Start(session.IsInteractive ? PersonsPatience : ScriptsPatience);
        if (session.IsInteractive)
        {
            return;
        }

        await query.Done.Task;
        if (query.LinesTold == 0)
        {
            throw new RefusalException($"{node} has not answered");
        }
    }
}
