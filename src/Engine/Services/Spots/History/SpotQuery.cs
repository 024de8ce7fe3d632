using System.Text.RegularExpressions;
using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Matching;
using DxNode.Engine.Text;

namespace DxNode.Engine.Spots;

/// <summary>The options of show/dx. Those that choose spots are rewritten as filter terms, so they mix with real ones.</summary>
internal sealed partial class SpotQuery
{
    // Above this, a pair of numbers that touches a band is kHz.
    private const int HighestRowNumber = 1000;

    private static readonly string[] Options =
        ["real", "rt", "realtime", "filter", "exact", "day", "days", "from", "qsl", "iota", "qra", "rbn", "skimmer"];

    private readonly string text;
    private readonly Queue<Token> input;
    private readonly List<Token> terms = [];
    private readonly bool exact;
    private readonly BandTable bands;
    private readonly DateTime today;

    /// <exception cref="RefusalException">An option is faulty; the message shows where.</exception>
    public SpotQuery(string text, FilterLanguage language, BandTable bands, DateTime today, int privilege = 0)
    {
        (this.text, this.bands, this.today) = (text, bands, today);
        input = new Queue<Token>(Token.Split(text));
        exact = input.Any(token => token.Is("exact"));
        IsOfSkimmers = NamesSkimmers([.. input]);
        while (input.TryDequeue(out var token))
        {
            Read(token);
        }

        (Condition, LacksStates) = terms.Count == 0
            ? (Condition.Always, false)
            : language.Parse(text, terms, FilterKind.Spots, privilege: privilege);
    }

    public Condition Condition { get; }

    public bool LacksStates { get; }

    public int Skip { get; private set; }

    /// <summary>Null if the options do not say how many.</summary>
    public int? CountGiven { get; private set; }

    public int Count => CountGiven ?? 10;

    /// <summary>It asks for what skimmers have heard, in place of the history.</summary>
    public bool IsOfSkimmers { get; }

    public Period Period { get; private set; } = Period.Always;

    public bool AsLive { get; private set; }

    public bool UsesOwnFilter { get; private set; }

    private static bool IsReserved(Token token) =>
        FilterParser.IsOperator(token) || token.Is("all") || token.Is(Options) || FilterKind.Spots.Terms.ContainsKey(token.Text);

    // After a keyword the word is a value, as in "channel rbn".
    private static bool NamesSkimmers(List<Token> tokens)
    {
        for (var at = 0; at < tokens.Count; at += FilterKind.Spots.Terms.ContainsKey(tokens[at].Text) ? 2 : 1)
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

    private void Read(Token token)
    {
        switch (token.Text.ToLowerInvariant())
        {
            case "real" or "rt" or "realtime":
                AsLive = true;
                break;
            case "filter":
                UsesOwnFilter = true;
                break;
            case "exact" or "rbn" or "skimmer":
                break;
            case "db" when !IsOfSkimmers:
            case "ip" when !(input.TryPeek(out var value) && (value.Text.Contains(':') || value.Text.Count('.') > 1)):
                // These are prefixes too.
                ReadBareWord(token);
                break;
            case "day" or "days" or "from":
                ReadDays();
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
            case var keyword when FilterKind.Spots.Terms.ContainsKey(keyword):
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
        var word = token.Text.ToLowerInvariant();
        if (NumberPair(word) is var (from, to) && (to <= HighestRowNumber || !TouchesABand(from, to)))
        {
            (Skip, CountGiven) = to >= Math.Max(from, 1)
                ? (Math.Max(from, 1) - 1, to - Math.Max(from, 1) + 1)
                : throw new FilterException(text, token.Start, "Give the lower row number first.");
        }
        else if (Frequency.TryParse(word, out var frequency)
            && frequency.Hertz > 2_000_000 && bands.BandOf(frequency) is not null)
        {
            AddTerm("on", token);
        }
        else if (UserText.TryNumber(word, out var count))
        {
            CountGiven = count > 0 ? count : throw new FilterException(text, token.Start, "Ask for one spot or more.");
        }
        else if (word is [>= '0' and <= '9', >= '0' and <= '9', ..])
        {
            // No prefix starts with two digits, so this is 20m or 14000-14033. 2M and 6M are prefixes.
            AddTerm("on", token);
        }
        else if (TakeTrailingDxcc())
        {
            AddTerm("dxcc", token);
        }
        else if (exact)
        {
            var test = new TextTest(Party.Call, [.. token.Items().Select(item => new Wildcard(item.Text))])
            {
                Leads = TextTest.LeadsOf(token.Items()),
            };
            terms.Add(token with { Ready = test });
        }
        else
        {
            AddTerm("call", token);
        }
    }

    private bool TouchesABand(long low, long high) => bands.Bands.SelectMany(band => band.Ranges)
        .Any(range => range.Low.Hertz <= high * 1000 && range.High.Hertz >= low * 1000);

    /// <summary>In "by W dxcc" the word looks back; in "by W dxcc G" it is a keyword with its own list.</summary>
    private bool TakeTrailingDxcc()
    {
        var looksBack = input.TryPeek(out var next) && next.Is("dxcc") && (input.Count == 1 || IsReserved(input.ElementAt(1)));
        return looksBack && input.TryDequeue(out _);
    }

    private void ReadDays()
    {
        const int MostDays = 36_500;
        input.TryDequeue(out var days);
        var (newest, oldest) = UserText.TryNumber(days?.Text, out var start) ? (start, MostDays)
            : NumberPair(days?.Text ?? "") is var (a, b) ? (Math.Min(a, b), Math.Max(a, b))
            : throw new FilterException(text, days?.Start ?? text.Length, "Give the days ago here, such as 3 or 3-7.");
        Period = new Period(today.AddDays(-Math.Min(oldest, MostDays)), today.AddDays(1 - Math.Min(newest, MostDays)));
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
