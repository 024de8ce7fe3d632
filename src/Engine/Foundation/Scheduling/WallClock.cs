namespace DxNode.Engine.Scheduling;

/// <summary>
/// The node's date and time. It is the system's plus an offset, since the service may not set the system's clock.
/// No timer depends on it.
/// </summary>
public sealed class WallClock
{
    // NTP slews the monotonic clock along with the date, so only a step or a suspend parts the two.
    private static readonly TimeSpan SmallestStep = TimeSpan.FromSeconds(5);

    private readonly TimeProvider time;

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

    public DateTime UtcNow => time.GetUtcNow().UtcDateTime + Offset;

    public TimeSpan Offset { get; private set; }

    /// <summary>The evidence against the time, or null while it is trusted.</summary>
    public string? Doubt { get; private set; }

    /// <summary>While this holds, nothing is deleted for its age and no partner is sent anything with a time in it.</summary>
    public bool IsInDoubt => Doubt is not null;

    /// <summary>The Unix time at which the system's monotonic clock stood at zero. A step or a boot moves it.</summary>
    internal TimeSpan Epoch { get; private set; }

    /// <summary>The time before which history may go: this one, or none while the clock is in doubt.</summary>
    public DateTime Horizon(DateTime oldestKept) => IsInDoubt ? DateTime.MinValue : oldestKept;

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
