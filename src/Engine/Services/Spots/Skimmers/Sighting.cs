using DxNode.Engine.Bands;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Spots.Skimmers;

/// <summary>What the <see cref="SkimmerMerger"/> has gathered about one call on one frequency.</summary>
internal sealed class Sighting
{
    private const int MostHearings = 64;

    private readonly List<(Hearing Hearing, Frequency Frequency)> heard = [];
    private DateTime latest;

    public Sighting(SkimmerReport first, EventLoop loop, Action<Sighting> due) =>
        (First, FirstHeard, Timer) = (first, loop.Now, loop.CreateTimer(() => due(this)));

    public SkimmerReport First { get; }

    public string Call => First.Spot.Dx.Call;

    public Frequency Frequency => First.Spot.Frequency;

    public TimeSpan FirstHeard { get; }

    public TimeSpan EndsAt { get; set; }

    public LoopTimer Timer { get; }

    public int Skimmers { get; private set; }

    /// <summary>The fewest skimmers that any feed which has reported it asks for.</summary>
    public int Needed { get; private set; } = int.MaxValue;

    /// <summary>A report has added something since it was last judged.</summary>
    public bool HasNews { get; set; }

    public bool IsBusted { get; set; }

    /// <summary>As it was last given to the users.</summary>
    public SkimmedStation? Sent { get; set; }

    public void Add(SkimmerReport report, Skimmer skimmer, int needed)
    {
        if (heard.Count < MostHearings && !heard.Exists(known => known.Hearing.Skimmer == skimmer))
        {
            // A club's skimmer may come by its own feed and by the Reverse Beacon Network's.
            Skimmers += heard.Exists(known => known.Hearing.Skimmer.Owner == skimmer.Owner) ? 0 : report.Skimmers;
            heard.Add((new Hearing(skimmer, report.Spot.Signal), report.Spot.Frequency));
            (Needed, latest, HasNews) = (Math.Min(Needed, needed), report.Spot.Time, true);
        }
    }

    public SkimmedStation Describe() => new(
        First.Spot.Dx,
        heard.Select(one => one.Frequency).OrderBy(frequency => frequency.Hertz).ElementAt(heard.Count / 2).Rounded(),
        latest,
        First.Spot.Mode,
        First.ModeName,
        [.. heard.Select(one => one.Hearing).OrderBy(hearing => hearing.Signal.Decibels ?? short.MaxValue)],
        Skimmers,
        IsLone: Skimmers < Needed);
}
