using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Traffic;

/// <summary>A user who has asked another node something.</summary>
internal sealed class Asker(int question, string node, TimeSpan askedAt, Action<string> tell)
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
internal sealed class Askers(EventLoop loop)
{
    private const int MostLines = 2000;

    // A person goes on working while they wait. A script cannot, and nothing marks the end of a reply.
    private static readonly TimeSpan PersonsPatience = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan ScriptsPatience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan EndOfReply = TimeSpan.FromSeconds(2);

    private readonly Dictionary<(int, string), Asker> waiting = [];

    /// <param name="question">The number of the sentence that asked.</param>
    public Asker? Find(int question, string node) =>
        waiting.GetValueOrDefault((question, node)) is { LinesTold: < MostLines } asker ? asker : null;

    public void Finish(Asker asker)
    {
        asker.Deadline?.Stop();
        waiting.Remove(asker.Key);
        asker.Done.TrySetResult();
    }

    /// <summary>Sends the answers to a person as they come. For a script it waits, and makes them the command's reply.</summary>
    public async Task WaitAsync(Request request, UserSession session, int question, string node)
    {
        Asker? asker = null;
        asker = new Asker(question, node, loop.Now, line =>
        {
            if (session.IsInteractive)
            {
                session.Notify(line, Lane.Reply);
                return;
            }

            request.Reply(line);
            asker!.Deadline!.Start(EndOfReply);
        });
        if (waiting.GetValueOrDefault(asker.Key) is { } earlier)
        {
            Finish(earlier);
        }

        waiting[asker.Key] = asker;
        asker.Deadline = loop.CreateTimer(() =>
        {
            Finish(asker);
            if (asker.LinesTold == 0)
            {
                session.Notify($"{node} has not answered", Lane.Reply);
            }
        });
        asker.Deadline.Start(session.IsInteractive ? PersonsPatience : ScriptsPatience);
        if (session.IsInteractive)
        {
            return;
        }

        await asker.Done.Task;
        if (asker.LinesTold == 0)
        {
            throw new RefusalException($"{node} has not answered");
        }
    }
}
