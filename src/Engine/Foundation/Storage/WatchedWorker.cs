using DxNode.Engine.Disk;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Storage;

/// <summary>
/// A worker whose disk may hang, as a dying card does. Nobody then waits for it without end. Call it on the loop; its timer
/// runs only while a job is out.
/// </summary>
internal sealed class WatchedWorker
{
    private static readonly TimeSpan LookInterval = TimeSpan.FromSeconds(2);

    private readonly HashSet<Watch> watched = [];
    private readonly EventLoop loop;
    private readonly IWorker worker;
    private readonly Func<TimeSpan> patience;
    private readonly LoopTimer look;
    private long finished;
    private long finishedAtLastLook;
    private TimeSpan lastProgress;
    private bool isSlow;

    /// <param name="patience">How long the present job may take before that counts as a hang.</param>
    public WatchedWorker(EventLoop loop, IWorker worker, Func<TimeSpan> patience)
    {
        (this.loop, this.worker, this.patience) = (loop, worker, patience);
        look = loop.CreateTimer(Look);
    }

    public event Action? HangChanged;

    public bool Hangs { get; private set; }

    /// <summary>Queues a job that nobody waits for, and that is done however late.</summary>
    /// <param name="mayHang">Whether to watch it, which costs the loop a wake-up.</param>
    public void Post(Action job, bool mayHang) => worker.Post(Watched(job, mayHang ? new Watch() : null));

    /// <param name="elsewhere">Another way to the result, which is taken if the job has not begun and the worker is slow.</param>
    /// <exception cref="DiskHangException">The worker hangs.</exception>
    public Task<T> RunAsync<T>(Func<T> job, Func<Task<T>>? elsewhere = null)
    {
        if (Hangs || (isSlow && elsewhere is not null))
        {
            return elsewhere?.Invoke() ?? Task.FromException<T>(new DiskHangException(hadBegun: false));
        }

        var (outcome, claims) = (new TaskCompletionSource<Task<T>>(), 0);
        bool Claim() => Interlocked.Exchange(ref claims, 1) == 0;
        var watch = new Watch
        {
            OnSlow = () => _ = elsewhere is not null && Claim() && outcome.TrySetResult(elsewhere()),
            OnHang = () => outcome.TrySetResult(Task.FromException<T>(new DiskHangException(hadBegun: !Claim()))),
        };
        var run = Watched(() => _ = Claim() && outcome.TrySetResult(Attempt(job)), watch);
        _ = worker.RunAsync(() =>
        {
            run();
            return true;
        });
        return outcome.Task.Unwrap();
    }

    public void Stop() => look.Stop();

    private static Task<T> Attempt<T>(Func<T> job)
    {
        try
        {
            return Task.FromResult(job());
        }
        catch (Exception fault)
        {
            return Task.FromException<T>(fault);
        }
    }

    private Action Watched(Action job, Watch? watch)
    {
        if (watch is not null && watched.Add(watch) && !look.IsRunning && !Hangs)
        {
            (finishedAtLastLook, lastProgress) = (Volatile.Read(ref finished), loop.Now);
            look.Start(LookInterval);
        }

        return () =>
        {
            job();
            Interlocked.Increment(ref finished);
            if (watch is not null)
            {
                loop.Post(() => Finish(watch));
            }
        };
    }

    private void Finish(Watch watch)
    {
        watched.Remove(watch);
        (var hung, Hangs, isSlow) = (Hangs, false, false);
        if (watched.Count == 0)
        {
            look.Stop();
        }
        else if (!look.IsRunning)
        {
            look.Start(LookInterval);
        }

        if (hung)
        {
            HangChanged?.Invoke();
        }
    }

    private void Look()
    {
        var count = Volatile.Read(ref finished);
        (isSlow, finishedAtLastLook) = (count == finishedAtLastLook, count);
        lastProgress = isSlow ? lastProgress : loop.Now;
        Hangs = loop.Now - lastProgress >= patience();
        if (Hangs)
        {
            HangChanged?.Invoke();
        }
        else
        {
            look.Start(LookInterval);
        }

        foreach (var watch in watched.Where(_ => isSlow).ToList())
        {
            watch.OnSlow?.Invoke();
            (Hangs ? watch.OnHang : null)?.Invoke();
        }
    }

    private sealed class Watch
    {
        public Action? OnSlow { get; init; }

        public Action? OnHang { get; init; }
    }
}
