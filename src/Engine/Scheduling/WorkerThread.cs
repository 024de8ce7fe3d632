using System.Collections.Concurrent;

namespace DxNode.Engine.Scheduling;

/// <summary>A thread for work that would hold up the loop.</summary>
public sealed class WorkerThread : IWorker, IDisposable
{
    private readonly BlockingCollection<Action> jobs = [];
    private readonly Thread thread;

    public WorkerThread(string name)
    {
        thread = new Thread(Work) { Name = name, IsBackground = true };
        thread.Start();
    }

    public void Post(Action job) => jobs.Add(job);

    /// <summary>Waits for the jobs already queued.</summary>
    public void Dispose()
    {
        jobs.CompleteAdding();
        thread.Join();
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
