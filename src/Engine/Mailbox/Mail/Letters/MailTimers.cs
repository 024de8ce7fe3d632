using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Mail.Letters;

/// <summary>Makes the timers of the mail's own chores, none of which may begin once the node is stopping.</summary>
internal sealed class MailTimers(EventLoop loop)
{
    private bool isStopped;

    public LoopTimer Create(Func<Task> chore) =>
        loop.CreateTimer(() => loop.Spawn(() => isStopped ? Task.CompletedTask : chore()));

    public void Stop() => isStopped = true;
}
