namespace DxNode.Engine.Scheduling;

/// <summary>
/// Gathers the <see cref="Work"/> that is done, and the bytes that are written, while it is <see cref="Current"/>. That lasts
/// across an <c>await</c> and into the jobs that are awaited, but not into what is posted, spawned or timed.
/// </summary>
internal class Meter
{
    private static readonly AsyncLocal<Meter?> Ambient = new(change => Read(change.PreviousValue));

    [ThreadStatic]
    private static long lastReading;

    private long steps;
    private long bytesWritten;

    public static Meter? Current { get => Ambient.Value; set => Ambient.Value = value; }

    /// <summary>Runs a job under another meter, or under none.</summary>
    public static T Under<T>(Meter? meter, Func<T> job)
    {
        (var outer, Current) = (Current, meter);
        try
        {
            return job();
        }
        finally
        {
            Current = outer;
        }
    }

    public void AddWritten(long bytes) => Interlocked.Add(ref bytesWritten, bytes);

    /// <summary>What has gathered since the last call.</summary>
    public (long Steps, long BytesWritten) Take()
    {
        Read(Current);
        return (Interlocked.Exchange(ref steps, 0), Interlocked.Exchange(ref bytesWritten, 0));
    }

    private static void Read(Meter? meter)
    {
        (var before, lastReading) = (lastReading, Work.Done);
        if (meter is not null)
        {
            Interlocked.Add(ref meter.steps, lastReading - before);
        }
    }
}
