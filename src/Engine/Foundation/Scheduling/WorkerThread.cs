using System.Collections.Concurrent;

namespace DxNode.Engine.Scheduling;

/// <summary>A thread for work that would hold up the loop. It starts with its first job.</summary>
public sealed class WorkerThread : IWorker, IDisposable
{
    private readonly BlockingCollection<Action> jobs = [];
    private readonly Lazy<Thread> thread;

    public WorkerThread(string name) => thread = new(() =>
    {
        var started = new Thread(Work) { Name = name, IsBackground = true };
        started.UnsafeStart();
        return started;
    });

    public void Post(Action job)
    {
        _ = thread.Value;
        jobs.Add(job);
    }

    /// <summary>Waits for the jobs already queued.</summary>
    public void Dispose()
    {
        jobs.CompleteAdding();
        if (thread.IsValueCreated)
        {
            thread.Value.Join();
        }

        jobs.Dispose();
    }

    private void Work()
    {
        foreach (var job in jobs.GetConsumingEnumerable())
        {
            job();
        }
    }
}
