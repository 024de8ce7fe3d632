using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Shares;

/// <summary>
/// Decides whose command runs next, so that twenty busy callers delay another no longer than one does. A turn of the loop starts
/// commands until so much work is done, first for those who have done least of late. Those who have done much go one at a time,
/// which also keeps the queues of the worker threads short.
/// </summary>
internal sealed class Turns
{
    private const long StepsPerTurn = 1_000_000;
    private const long BusySteps = 2_000_000;
    private const long StepsPerTick = 25;

    // A command that takes longer is waiting for a program or the internet.
    private static readonly TimeSpan LongestAlone = TimeSpan.FromMilliseconds(100);

    // Work puts a caller back by about its own time, so nobody is overtaken for long. An owner has one place here.
    private readonly PriorityQueue<(Owner Owner, TaskCompletionSource Go), (long Ticks, long Order)> quiet = new();
    private readonly HashSet<Owner> quietOwners = [];
    private readonly Queue<(Spender Spender, TaskCompletionSource Go)> busy = new();
    private readonly EventLoop loop;
    private readonly LoopTimer patience;
    private Spender? running;
    private long arrivals;
    private long? turnStart;

    public Turns(EventLoop loop) => (this.loop, patience) = (loop, loop.CreateTimer(() => Leave(running!)));

    private bool HasRoom => Work.Done - turnStart < StepsPerTurn;

    /// <param name="steps">What the spender has done of late.</param>
    public Task WaitAsync(Spender spender, long steps)
    {
        Leave(spender);
        OpenTurn();
        if (HasRoom && quiet.Count == 0 && (steps < BusySteps || (running is null && busy.Count == 0)))
        {
            if (steps >= BusySteps)
            {
                RunAlone(spender);
            }

            return Task.CompletedTask;
        }

        var go = new TaskCompletionSource();
        if (steps < BusySteps && spender.Owner is var owner && quietOwners.Add(owner))
        {
            quiet.Enqueue((owner, go), (loop.Now.Ticks + (steps / StepsPerTick), ++arrivals));
        }
        else
        {
            busy.Enqueue((spender, go));
        }

        return go.Task;
    }

    public void Leave(Spender spender)
    {
        if (running == spender)
        {
            running = null;
            patience.Stop();
            OpenTurn();
        }
    }

    private void RunAlone(Spender spender)
    {
        running = spender;
        patience.Start(LongestAlone);
    }

    private void OpenTurn()
    {
        if (turnStart is null)
        {
            turnStart = Work.Done;
            loop.Post(NextTurn);
        }
    }

    // Whoever is told to go runs at once, inside this call.
    private void NextTurn()
    {
        turnStart = Work.Done;
        while (HasRoom && quiet.TryDequeue(out var first, out _))
        {
            quietOwners.Remove(first.Owner);
            first.Go.SetResult();
        }

        var hasRun = false;
        while ((HasRoom || !hasRun) && running is null && busy.TryDequeue(out var next))
        {
            hasRun = true;
            RunAlone(next.Spender);
            next.Go.SetResult();
        }

        turnStart = null;
        if (quiet.Count > 0 || (busy.Count > 0 && running is null))
        {
            OpenTurn();
        }
    }
}
