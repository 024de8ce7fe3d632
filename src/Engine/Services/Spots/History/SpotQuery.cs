using System.Text.RegularExpressions;
using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Matching;
using DxNode.Engine.Text;

namespace DxNode.Engine.Spots;

/// <summary>The options of show/dx. Those that choose spots are rewritten as filter terms, so they mix with real ones.</summary>
internal sealed partial class SpotQuery
{
    // Above this, a pair of numbers that touches a band is kHz.
    private const int HighestRowNumber = 1000;
    private const int MostDays = 36_500;

    private static readonly string[] Options =
    [
        "real", "rt", "realtime", "filter", "exact", "day", "days", "from", "today", "yesterday", "qsl", "iota", "qra", "rbn",
        "skimmer",
    ];

    private readonly string text;
    private readonly Queue<Token> input;
    private readonly List<Token> terms = [];
    private readonly List<BareWords> bareWords = [];
    private readonly List<Phrase> notes = [];
    private readonly Dictionary<Setting, string> settings = [];
    private readonly bool exact;
    private readonly BandTable bands;
    private readonly PrefixTable prefixes;
    private readonly DateTime today;

    /// <exception cref="RefusalException">An option is faulty; the message shows where.</exception>
    public SpotQuery(string text, FilterLanguage language, BandTable bands, DateTime today, int privilege = 0)
    {
        (this.text, this.bands, prefixes, this.today) = (text, bands, language.Prefixes, today);
        input = new Queue<Token>(Token.Split(text));
        exact = input.Any(token => token.Is("exact"));
        IsOfSkimmers = NamesSkimmers([.. input]);
        while (input.TryDequeue(out var token))
        {
            Read(token);
        }

        (Condition, Reading) = terms.Count == 0
            ? (Condition.Always, new FilterNotes())
            : language.Parse(text, WithBareWords(), FilterKind.Spots, privilege: privilege);
        notes.ForEach(Reading.Warn);
        if (exact && !settings.ContainsKey(Setting.Exact))
        {
            Reading.Warn(Unused("exact"));
        }

        NoteUnused(IsOfSkimmers ? [Setting.Days] : []);
    }

    /// <summary>The options that choose no spots by what they say.</summary>
    public enum Setting
    {
        Count,
        Days,
        Layout,
        OwnFilter,
        Skimmers,
        Exact,
    }

    /// <summary>Its <c>need</c> terms are not yet bound to a reader.</summary>
    public Condition Condition { get; }

    public FilterNotes Reading { get; }

    /// <summary>Some word has been given two meanings.</summary>
    public bool IsAmbiguous { get; private set; }

    public int Skip { get; private set; }

    /// <summary>Null if the options do not say how many.</summary>
    public int? CountGiven { get; private set; }

    public int Count => CountGiven ?? 10;

    /// <summary>It asks for what skimmers have heard, in place of the history.</summary>
    public bool IsOfSkimmers { get; }

    public Period Period { get; private set; } = Period.Always;

    public bool AsLive => settings.ContainsKey(Setting.Layout);

    public bool UsesOwnFilter => settings.ContainsKey(Setting.OwnFilter);

    /// <summary>Tells the reader of options that the caller has no use for, if they were given.</summary>
    public void NoteUnused(params IEnumerable<Setting> unused) =>
        unused.Where(settings.ContainsKey).Select(setting => Unused(settings[setting])).ToList().ForEach(Reading.Warn);

    /// <summary>What a reader is told of how the words were read.</summary>
    public IEnumerable<Phrase> NotesFor(IOperator reader) =>
        Reading.UsesNeeds && reader is not ISpotReader { Worked.IsEmpty: false }
            ? [.. Reading.Warnings, FilterNotes.NoLog(Callsign.WithoutSsid(reader.Call))]
            : Reading.Warnings;

    private static Phrase Unused(string words) => $"Note: '{UserText.Excerpt(words)}' has no effect here";

    private static Phrase ReadAs(string words, string meaning) =>
        $"Note: '{UserText.Excerpt(words)}' is read as: {UserText.Excerpt(meaning, 60)}";

    private static bool IsReserved(Token token) =>
        FilterParser.IsOperator(token) || token.Is("all") || token.Is(Options) || FilterKind.Spots.Terms.ContainsKey(token.Text);

    // After a keyword the word is a value, as in "channel rbn".
    private static bool NamesSkimmers(List<Token> tokens)
    {
        for (var at = 0; at < tokens.Count; at += FilterKind.Spots.TakesList(tokens[at].Text) ? 2 : 1)
        {
            if (tokens[at].Is("rbn", "skimmer"))
            {
                return true;
            }
        }

        return false;
    }

    private static (int From, int To)? NumberPair(string word) =>
        word.Split('-', '/') is [var a, var b] && UserText.TryNumber(a, out var from) && UserText.TryNumber(b, out var to)
            ? (from, to)
            : null;

    // 14025,5 and 14,025 have a decimal comma, and 7025,14025 has not.
    private static bool IsListOfNumbers(string word) => word.Split(',') is [_, { Length: > 3 }];

    private void Read(Token token)
    {
        switch (token.Text.ToLowerInvariant())
        {
            case "real" or "rt" or "realtime":
                Set(Setting.Layout, token.Text);
                break;
            case "filter":
                Set(Setting.OwnFilter, token.Text);
                break;
            case "rbn" or "skimmer":
                Set(Setting.Skimmers, token.Text);
                break;
            case "exact":
                break;
            case "db" when !IsOfSkimmers:
            case "ip" when !(input.TryPeek(out var value) && (value.Text.Contains(':') || value.Text.Count('.') > 1)):
                // These are prefixes too.
                ReadBareWord(token);
                break;
            case "day" or "days" or "from":
                ReadDays(token);
                break;
            case "today" or "yesterday":
                SetDays(token.Text, token.Is("today") ? 0 : 1, token.Is("today") ? 0 : 1);
                break;
            case "qsl":
                AddComment(token, new FixedTest(QslHint().IsMatch));
                break;
            case "iota":
                ReadIsland(token);
                break;
            case "qra":
                var square = input.TryPeek(out var next) && Locator().Match(next.Text).Length == next.Text.Length
                    ? input.Dequeue()
                    : null;
                AddComment(token, square is null ? new FixedTest(Locator().IsMatch) : new Substring(square.Text));
                break;
            case ['<', _, _, '>'] or ['{', .., '}'] or ['"', .., '"']:
                AddTerm("info", token);
                break;
            case "by" or "spotter" when input.Count > 0:
                var spotter = input.Dequeue();
                AddTerm(TakeTrailingDxcc() ? "by_dxcc" : "by", spotter);
                break;
            case var keyword when FilterKind.Spots.TakesList(keyword):
                terms.AddRange(input.TryDequeue(out var list) ? [token, list] : [token]);
                break;
            case var _ when IsReserved(token):
                terms.Add(token);
                break;
            default:
                ReadBareWord(token);
                break;
        }
    }

    private void ReadBareWord(Token token)
    {
        if (NumberPair(token.Text) is var (from, to) && (to <= HighestRowNumber || !TouchesABand(from, to)))
        {
            (Skip, CountGiven) = to >= Math.Max(from, 1)
                ? (Math.Max(from, 1) - 1, to - Math.Max(from, 1) + 1)
                : throw new FilterException(text, token.Start, "Give the lower row number first.");
            Set(Setting.Count, token.Text);
        }
        else if (Frequency.TryParse(token.Text, out var frequency) && !IsListOfNumbers(token.Text))
        {
            ReadNumber(token, frequency);
        }
        else if (TakeTrailingDxcc())
        {
            AddTerm("dxcc", token);
        }
        else if (BareWords.Read(token, bands, prefixes) is var word && exact && word.Keyword is BareWords.Call or "info")
        {
            var test = new TextTest(Party.Call, [.. token.Items().Select(item => new Wildcard(item.Text))])
            {
                Leads = TextTest.LeadsOf(token.Items()),
            };
            terms.Add(token with { Ready = test });
            settings[Setting.Exact] = token.Text;
        }
        else
        {
            Add(word);
        }
    }

    private void ReadNumber(Token token, Frequency frequency)
    {
        // Programs fill their band maps with sh/dx 500 or sh/dx 2000, which are also frequencies.
        var isWhole = UserText.TryNumber(token.Text, out var count);
        var isCount = isWhole
            && (count <= HighestRowNumber || (count <= 2000 && count % 100 == 0) || bands.BandOf(frequency) is null);
        if (isCount)
        {
            CountGiven = count > 0 ? count : throw new FilterException(text, token.Start, "Ask for one spot or more.");
            Skip = 0;
            Set(Setting.Count, token.Text);
            notes.AddRange(count > HighestRowNumber ? [$"Note: {count} is read as how many; for kHz, give: on {count}"] : []);
        }
        else if (bands.BandOf(frequency) is null && bands.Interpret(token.Text) is { } megahertz)
        {
            Add(new BareWords("on", token with { Text = $"{megahertz}" }));
        }
        else
        {
            Add(new BareWords("on", token with { Text = token.Text.Replace(',', '.') }));
        }
    }

    private void Add(BareWords word)
    {
        var follows = bareWords is [.., var last] && ReferenceEquals(terms[^1], last.First)
            && !(terms is [.., var before, _] && before.Is("not", "!"));
        if (!follows || !bareWords[^1].TryJoin(word))
        {
            bareWords.Add(word);
            terms.Add(word.First);
        }
    }

    private List<Token> WithBareWords()
    {
        var hasCall = settings.ContainsKey(Setting.Exact) || bareWords.Exists(word => word.Keyword == BareWords.Call);
        var byPlace = bareWords.ToDictionary(word => word.First.Start);
        IEnumerable<Token> Expand(BareWords word)
        {
            var ways = word.Terms(hasCall);
            Token Word(string keyword) => new(keyword, word.First.Start);

            IsAmbiguous |= ways.Exists(way => way.Keyword != word.Keyword);
            notes.AddRange(ways.Count > 1 || word.Keyword == "info"
                ? [ReadAs(word.Typed, string.Join(" or ", ways.Select(way => $"{way.Keyword} {way.List.Text}")))]
                : []);
            var either = ways.SelectMany(way => new[] { Word("or"), Word(way.Keyword), way.List }).Skip(1);
            return ways.Count > 1 ? [Word("("), .. either, Word(")")] : either;
        }

        return [.. terms.SelectMany(token => byPlace.TryGetValue(token.Start, out var word) ? Expand(word) : [token])];
    }

    private void Set(Setting setting, string words)
    {
        notes.AddRange(setting is Setting.Count or Setting.Days && settings.TryGetValue(setting, out var earlier)
            ? [Unused(earlier)]
            : []);
        settings[setting] = words;
    }

    private bool TouchesABand(long low, long high) => bands.Bands.SelectMany(band => band.Ranges)
        .Any(range => range.Low.Hertz <= high * 1000 && range.High.Hertz >= low * 1000);

    /// <summary>In "by W dxcc" the word looks back; in "by W dxcc G" it is a keyword with its own list.</summary>
    private bool TakeTrailingDxcc()
    {
        var looksBack = input.TryPeek(out var next) && next.Is("dxcc") && (input.Count == 1 || IsReserved(input.ElementAt(1)));
        return looksBack && input.TryDequeue(out _);
    }

    private void ReadDays(Token keyword)
    {
        input.TryDequeue(out var days);
        var words = $"{keyword.Text} {days?.Text}";
        if (UserText.TryNumber(days?.Text, out var start))
        {
            // This is DXSpider's meaning, and few expect it.
            SetDays(words, start, MostDays);
            var (since, alone) = ($"day 0-{start}", $"day {start}-{start}");
            notes.Add(start == 0
                ? (Phrase)"Note: day 0 starts today and goes back; for today alone, give: today"
                : $"Note: {words} starts that many days ago and goes back; {since} is the time since, and {alone} that day");
            return;
        }

        var (one, other) = NumberPair(days?.Text ?? "")
            ?? throw new FilterException(text, days?.Start ?? text.Length, "Give the days ago here, such as 3 or 3-7.");
        SetDays(words, Math.Min(one, other), Math.Max(one, other));
    }

    private void SetDays(string words, int newest, int oldest)
    {
        Period = new Period(today.AddDays(-Math.Min(oldest, MostDays)), today.AddDays(1 - Math.Min(newest, MostDays)));
        Set(Setting.Days, words);
    }

    private void ReadIsland(Token token)
    {
        static string Reference(Match island) =>
            island.Groups[1].Value.ToUpperInvariant() + int.Parse(island.Groups[2].ValueSpan);

        if (input.TryPeek(out var next) && Island().Match(next.Text) is var wanted && wanted.Length == next.Text.Length)
        {
            input.Dequeue();
            var reference = Reference(wanted);
            AddComment(token, new FixedTest(comment => Island().Matches(comment).Any(island => Reference(island) == reference)));
        }
        else
        {
            AddComment(token, new FixedTest(AnyIsland().IsMatch));
        }
    }

    private void AddTerm(string keyword, Token list) => terms.AddRange([new Token(keyword, list.Start), list]);

    private void AddComment(Token token, ITextMatcher test) => terms.Add(token with { Ready = new TextTest(null, [test]) });

    [GeneratedRegex(@"QSL|\bVIA\b", RegexOptions.IgnoreCase)]
    private static partial Regex QslHint();

    [GeneratedRegex(@"\b(AF|AN|AS|EU|NA|OC|SA)[- ]?([0-9]{1,3})\b", RegexOptions.IgnoreCase)]
    private static partial Regex Island();

    [GeneratedRegex(@"\b(IOTA|(AF|AN|AS|EU|NA|OC|SA)[- ]?[0-9]{2,3})\b", RegexOptions.IgnoreCase)]
    private static partial Regex AnyIsland();

    [GeneratedRegex(@"\b[A-R]{2}[0-9]{2}([A-X]{2})?\b", RegexOptions.IgnoreCase)]
    private static partial Regex Locator();
}
