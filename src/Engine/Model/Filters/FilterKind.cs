namespace DxNode.Engine.Filters;

internal enum Aspect
{
    Frequency,
    Mode,
    Text,
    Call,
    Country,
    CqZone,
    ItuZone,
    State,
    Weather,
    Address,
    Decibels,
    Wpm,
    Bps,
    Calling,
    Continent,
    Activity,
    Need,

    /// <summary>The one term that takes no list.</summary>
    SelfSpot,
}

/// <summary>What one keyword of the filter language tests.</summary>
internal readonly record struct Term(Aspect Aspect, Party Party = Party.Call);

/// <summary>A kind of traffic that can be filtered, with the keywords that its filters take.</summary>
public sealed class FilterKind
{
    private static readonly (string Ending, Aspect Aspect)[] Places =
        [
            ("dxcc", Aspect.Country), ("zone", Aspect.CqZone),
            ("cq", Aspect.CqZone), ("itu", Aspect.ItuZone), ("state", Aspect.State), ("cont", Aspect.Continent),
        ];

    private readonly Dictionary<string, Term> terms = new(StringComparer.OrdinalIgnoreCase);

    private FilterKind(string name, string traffic, string keywords) => (Name, Traffic, KeywordHelp) = (name, traffic, keywords);

    public static FilterKind Spots { get; } = OfSpots("spots", "spots");

    public static FilterKind Skimmers { get; } = OfSpots("rbn", "skimmer spots");

    public static FilterKind Announce { get; } =
        Bulletins("announce", "announcements", "info wx dest by origin channel;\nby_ and origin_ with cont dxcc zone itu state")
            .With(new Term(Aspect.Text), "info")
            .With(new Term(Aspect.Weather), "wx")
            .With(new Term(Aspect.Call, Party.Destination), "dest");

    public static FilterKind Wwv { get; } =
        Bulletins("wwv", "WWV reports", "by origin channel; by_ and origin_ with cont dxcc zone itu");

    public static FilterKind Wcy { get; } = Bulletins("wcy", "WCY reports", Wwv.KeywordHelp);

    public static FilterKind Route { get; } =
        new FilterKind("route", "routing records", "call (or by), origin and channel, each also with _dxcc _zone _itu _state")
            .WithParty(Party.Call, "call", "call_")
            .WithParty(Party.Call, "by", "by_")
            .WithParty(Party.Origin, "origin", "origin_")
            .WithParty(Party.Channel, "channel", "channel_");

    public static IReadOnlyList<FilterKind> All { get; } = [Spots, Skimmers, Announce, Wwv, Wcy, Route];

    /// <summary>As commands and the database spell it.</summary>
    public string Name { get; }

    internal string Traffic { get; }

    internal string KeywordHelp { get; }

    internal IReadOnlyDictionary<string, Term> Terms => terms;

    internal bool TakesList(string word) => terms.TryGetValue(word, out var term) && term.Aspect != Aspect.SelfSpot;

    /// <summary>Whether a word can start the arguments of a filter command without naming an owner.</summary>
    public static bool IsKeyword(string word) =>
        word.ToLowerInvariant() is "all" or "not" or "input" || All.Any(kind => kind.terms.ContainsKey(word));

    private static FilterKind OfSpots(string name, string traffic) =>
        new FilterKind(
            name, traffic, "on mode call by info need activity self origin channel;\n"
                + "call_ and by_ with cont dxcc zone itu state;\n"
                + "db wpm bps type, which skimmers' spots have; ip, for sysops")
            .With(new Term(Aspect.Need), "need", "needs", "needed")
            .With(new Term(Aspect.Activity), "activity")
            .With(new Term(Aspect.SelfSpot), "self", "selfspot")
            .With(new Term(Aspect.Address), "ip")
            .With(new Term(Aspect.Decibels), "db", "snr")
            .With(new Term(Aspect.Wpm), "wpm", "speed")
            .With(new Term(Aspect.Bps), "bps")
            .With(new Term(Aspect.Calling), "type")
            .With(new Term(Aspect.Frequency), "on", "freq")
            .With(new Term(Aspect.Mode), "mode")
            .With(new Term(Aspect.Text), "info")
            .With(new Term(Aspect.Call, Party.By), "spotter")
            .With(new Term(Aspect.Call, Party.Origin), "origin")
            .With(new Term(Aspect.Call, Party.Channel), "channel")
            .WithParty(Party.Call, "call", "call_", "")
            .WithParty(Party.By, "by", "by_", "by");

    private static FilterKind Bulletins(string name, string traffic, string keywords) => new FilterKind(name, traffic, keywords)
        .With(new Term(Aspect.Call, Party.Channel), "channel")
        .WithParty(Party.By, "by", "by_")
        .WithParty(Party.Origin, "origin", "origin_");

    private FilterKind With(Term term, params IEnumerable<string> keywords)
    {
        foreach (var keyword in keywords)
        {
            terms.Add(keyword, term);
        }

        return this;
    }

    private FilterKind WithParty(Party party, string callKeyword, params string[] stems)
    {
        foreach (var (ending, aspect) in Places)
        {
            With(new Term(aspect, party), stems.Select(stem => stem + ending));
        }

        return With(new Term(Aspect.Call, party), callKeyword);
    }
}
