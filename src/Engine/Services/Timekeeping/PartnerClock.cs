namespace DxNode.Engine.Timekeeping;

/// <summary>
/// The latest times that one partner has sent of one kind. Any one may be from a backlog, or from a far node with a bad
/// clock. They are kept against the monotonic clock, so they still tell after a step.
/// </summary>
/// <param name="hasDates">False for PC9x stamps, which give only the time of day.</param>
internal sealed class PartnerClock(string call, bool hasDates)
{
    /// <summary>Partners drop what is 15 minutes out, and a spot is up to a minute old by its stamp.</summary>
    public static readonly TimeSpan Tolerance = TimeSpan.FromMinutes(10);

    private const int Remembered = 7;
    private const int EnoughToTell = 3;
    private const int EnoughToDisagree = 5;

    private readonly Queue<DateTime> origins = new();

    public string Call { get; } = call;

    public bool HasDates { get; } = hasDates;

    public TimeSpan LastHeard { get; private set; }

    public void Note(DateTime time, TimeSpan now)
    {
        origins.Enqueue(time - now);
        LastHeard = now;
        if (origins.Count > Remembered)
        {
            origins.Dequeue();
        }
    }

    /// <summary>How far it is ahead of us: the median, if most of its times are near that.</summary>
    /// <param name="origin">Our time less the monotonic clock.</param>
    public TimeSpan? Lead(DateTime origin)
    {
        var leads = Leads(origin).Order().ToList();
        return leads.Count >= EnoughToTell && leads[leads.Count / 2] is var median
            && leads.Count(lead => (lead - median).Duration() < Tolerance) > leads.Count * 2 / 3
            ? median
            : null;
    }

    public bool Agrees(DateTime origin) => Lead(origin)?.Duration() < Tolerance;

    public bool Disagrees(DateTime origin) =>
        origins.Count >= EnoughToDisagree && Leads(origin).All(lead => lead.Duration() >= Tolerance);

    private IEnumerable<TimeSpan> Leads(DateTime origin) => origins.Select(theirs => theirs - origin)
        .Select(lead => HasDates ? lead : lead - TimeSpan.FromDays(Math.Round(lead.TotalDays)));
}
