namespace DxNode.Engine.Scheduling;

/// <summary>
/// The node's date and time. It is the system's plus an offset, since the service may not set the system's clock.
/// No timer depends on it.
/// </summary>
public sealed class WallClock
{
    // NTP slews the monotonic clock along with the date, so only a step or a suspend parts the two.
    private static readonly TimeSpan SmallestStep = TimeSpan.FromSeconds(5);

    // A partner's stamp may be a quarter of an hour early.
    private static readonly TimeSpan MostAhead = TimeSpan.FromMinutes(30);

    private readonly TimeProvider time;
    private (TimeSpan Size, TimeSpan Until) leap;

    internal WallClock(TimeProvider time)
    {
        this.time = time;
        Epoch = ReadEpoch();
    }

    /// <summary>The time has jumped, or was set, by so much. Any doubt is still as it was before.</summary>
    public event Action<TimeSpan>? Stepped;

    /// <summary>Doubt has ended.</summary>
    public event Action? Trusted;

    /// <summary>Raised after <see cref="Stepped"/> if it was the system's clock that jumped, with that jump.</summary>
    internal event Action<TimeSpan>? SystemStepped;

    /// <summary>The clock is back from a leap of so much. Dates after <see cref="LatestPossible"/> are wrong.</summary>
    internal event Action<TimeSpan>? LeapUndone;

    public DateTime UtcNow => time.GetUtcNow().UtcDateTime + Offset;

    public TimeSpan Offset { get; private set; }

    /// <summary>The evidence against the time, or null while it is trusted.</summary>
    public string? Doubt { get; private set; }

    /// <summary>While this holds, nothing is deleted for its age and no partner is sent anything with a time in it.</summary>
    public bool IsInDoubt => Doubt is not null;

    /// <summary>The Unix time at which the system's monotonic clock stood at zero. A step or a boot moves it.</summary>
    internal TimeSpan Epoch { get; private set; }

    /// <summary>How far the clock has lately leapt ahead with nothing to bear that out, or zero.</summary>
    internal TimeSpan Leap => time.GetElapsedTime(0) < leap.Until ? leap.Size : TimeSpan.Zero;

    /// <summary>Whatever is dated later was dated by a wrong clock.</summary>
    internal DateTime LatestPossible => IsInDoubt ? DateTime.MaxValue : UtcNow + MostAhead;

    /// <summary>The time before which history may go: this one less any recent leap, or none in doubt.</summary>
    public DateTime Horizon(DateTime oldestKept) =>
        IsInDoubt ? DateTime.MinValue : new DateTime(Math.Max(0, oldestKept.Ticks - Leap.Ticks), oldestKept.Kind);

    /// <param name="trial">How long it takes for the leap to be believed.</param>
    internal void SetLeap(TimeSpan size, TimeSpan trial) => leap = (size, time.GetElapsedTime(0) + trial);

    internal void AnnounceUndone(TimeSpan size) => LeapUndone?.Invoke(size);

    internal void SetOffset(TimeSpan offset)
    {
        (var step, Offset) = (offset - Offset, offset);
        Stepped?.Invoke(step);
    }

    internal void SetDoubt(string? evidence)
    {
        var ends = IsInDoubt && evidence is null;
        Doubt = evidence;
        if (ends)
        {
            Trusted?.Invoke();
        }
    }

    /// <summary>The loop calls this whenever it wakes, so noticing a step needs no timer.</summary>
    internal void NoticeStep()
    {
        // Read again, in case the thread was held up between the two clocks.
        if ((ReadEpoch() - Epoch).Duration() >= SmallestStep
            && ReadEpoch() - Epoch is var step && step.Duration() >= SmallestStep)
        {
            // The offset made up for a system clock that someone has now set.
            (var felt, Epoch, Offset) = (step - Offset, Epoch + step, TimeSpan.Zero);
            Stepped?.Invoke(felt);
            SystemStepped?.Invoke(step);
        }
    }

    private TimeSpan ReadEpoch() => time.GetUtcNow() - DateTimeOffset.UnixEpoch - time.GetElapsedTime(0);
}
