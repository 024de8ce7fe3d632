namespace DxNode.Engine.Scheduling;

/// <summary>Runs jobs one at a time, in the order given.</summary>
public interface IWorker
{
    /// <summary>Queues a job. Safe on any thread.</summary>
    void Post(Action job);
}

public static class WorkerExtensions
{
    /// <summary>Runs a job on the worker. Code on the loop that awaits the result resumes on the loop.</summary>
    public static Task<T> RunAsync<T>(this IWorker worker, Func<T> job)
    {
        var (done, meter) = (new TaskCompletionSource<T>(), Meter.Current);
        worker.Post(() =>
        {
            T result;
            try
            {
                result = Meter.Under(meter, job);
            }
            catch (Exception fault)
            {
                done.SetException(fault);
                return;
            }

            done.SetResult(result);
        });
        return done.Task;
    }
}
