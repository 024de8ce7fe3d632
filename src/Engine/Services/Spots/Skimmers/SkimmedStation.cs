using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Spots.Skimmers;

/// <summary>A skimmer as one feed brings it. All its reports share this.</summary>
/// <param name="Station">The owner's call with the skimmer's mark.</param>
internal sealed record Skimmer(string Owner, Station Station, string Feed);

internal readonly record struct Hearing(Skimmer Skimmer, Signal Signal);

/// <summary>One station on one frequency, as the skimmers have heard it so far. It never changes.</summary>
/// <param name="Hearings">The weakest first.</param>
/// <param name="IsLone">Fewer skimmers have heard it than their feed needs.</param>
internal sealed record SkimmedStation(
    Station Dx, Frequency Frequency, DateTime Time, Modes Mode, string ModeName, Hearing[] Hearings, int Skimmers, bool IsLone)
{
    // DXSpider's figures.
    private const long SameHertz = 500;
    private const int MostCounted = 9;
    private const int LongestSpotter = 6;

    private const int StepsPerZone = 10;

    public static bool AreNear(Frequency one, Frequency other) => Math.Abs(one.Hertz - other.Hertz) <= SameHertz;

    /// <summary>The first hearing that passes a test, so that a filter on the spotter can pick. -1 if none does.</summary>
    /// <param name="named">What the test asks for by name. A lone station passes only so.</param>
    public int Pick(Func<IFilterable, bool> passes, NamedCalls named)
    {
        var isOpen = !IsLone || named.HasDx(Dx.Call);
        View? view = null;
        for (var at = 0; at < Hearings.Length; at++)
        {
            if ((isOpen || named.HasSkimmer(Hearings[at].Skimmer.Owner)) && passes((view ??= new View(this)).Of(Hearings[at])))
            {
                return at;
            }
        }

        return -1;
    }

    public IFilterable AsFilterSees(int hearing) => new View(this).Of(Hearings[hearing]);

    public Spot AsSpot(int hearing)
    {
        var skimmer = Hearings[hearing].Skimmer;
        var spotter = skimmer.Station with { Call = Columns.Cut(skimmer.Owner, LongestSpotter) + SkimmerReport.Mark };
        return new Spot(Frequency, Dx, spotter, Time, CommentOf(Hearings[hearing]), skimmer.Feed)
        {
            IsLocalOnly = true,
            Mode = Mode,
        };
    }

    private string CommentOf(Hearing hearing)
    {
        Work.Add(StepsPerZone * Hearings.Length);
        var others = string.Join(',', Hearings.Select(other => other.Skimmer.Station.Whereabouts.CqZone)
            .Where(zone => zone > 0 && zone != hearing.Skimmer.Station.Whereabouts.CqZone).Distinct().Order());
        var comment = $"{SkimmerReport.Describe(ModeName, hearing.Signal)} Q:{Math.Min(Skimmers, MostCounted)}";
        return others.Length > 0 ? $"{comment} Z:{others}" : comment;
    }

    /// <summary>One hearing as a filter sees it. The comment is written only if a term asks for it.</summary>
    private sealed class View(SkimmedStation station) : IFilterable, ISpotDetails
    {
        private Hearing hearing;
        private string? comment;

        public string Text => comment ??= station.CommentOf(hearing);

        public Frequency Frequency => station.Frequency;

        public Modes Mode => station.Mode;

        public Signal Signal => hearing.Signal;

        public View Of(Hearing next)
        {
            (hearing, comment) = (next, null);
            return this;
        }

        public string CallOf(Party party) =>
            party switch { Party.Call => station.Dx.Call, Party.By => hearing.Skimmer.Station.Call, _ => hearing.Skimmer.Feed };

        public Whereabouts WhereaboutsOf(Party party) => (party == Party.Call ? station.Dx : hearing.Skimmer.Station).Whereabouts;
    }
}
