using DxNode.Engine.Commands;
using DxNode.Engine.Filters;

namespace DxNode.Appliance.Tests.Shares;

/// <summary>
/// Makes up what a caller at level 0 might send to spend the most: every open command with arguments of every kind, filters from
/// the grammar up to the length of a line, and requests to the web routes.
/// </summary>
internal sealed class GreedyCaller(int seed, IEnumerable<Command> table)
{
    private const int LongestLine = 4000;

    private static readonly string[] Atoms = [".", "(.?)", "[a-m]", "[^e]", @"\w", @"\b", "(a|.)", "(.*)", "é", "e"];
    private static readonly string[] Words =
        "all nodes full from to * 1-9999 100 20 1 9 G K EA8 JO02LQ G0SYS hf é".Split(' ');

    private readonly Random random = new(seed);
    private readonly string[] names =
        [.. table.Where(command => command.Privilege == 0 && command.Name is not ("bye" or "//q"))
            .Select(command => command.Name)];

    public static IReadOnlyList<string> Routes { get; } =
    [
        "GET /api/spots", "GET /api/events", "GET /api/bands", "GET /api/status", "GET /api/graphs", "GET /metrics",
        "GET /api/terminal", "POST /api/terminal", "POST /api/login", "POST /api/logout",
        "GET /api/log", "POST /api/log", "DELETE /api/log",
    ];

    /// <summary>One line or several. The last leaves any text or dialogue, but not a page.</summary>
    public string NextLines() => random.Next(20) switch
    {
        < 4 => $"{Pick("sh/dx", "sh/mydx", "sh/dx exact", "sh/dx 100")} {Expression(FilterKind.Spots)}",
        < 8 when Pick([.. FilterKind.All]) is var any && Pick(FilterKind.Spots, any) is var kind =>
            $"{Pick("accept", "reject", "reject")}/{kind.Name} {random.Next(10)} {Expression(kind)}",
        8 => $"set/page {Pick(0, 20)}\nread {Several(10, ' ', () => $"{random.Next(1, 3)}")}",
        9 => $"send copy {random.Next(1, 3)} {Several(20, ' ', () => $"G0SYS-{random.Next(1, 99)}")}",
        10 => $"{Pick("sb all", "sp G0SYS", "set/startup")}\nread 1\n"
            + $"{Several(300, '\n', () => Text(Pick(1, 3000)))}\n/ex\n/abort",
        11 => $"set/watch {Several(100, ' ', () => $"*{Text(3)}?*{Text(16)}")}\nunset/watch all",
        12 => $"dx {14000 + random.Next(300)} K{random.Next(9999)}ABC {Text(200)}",
        13 => $"{Pick("dir", "kill")} {Pick("to", "from")} {Pattern()}",
        14 => Several(20, ' ', () => $@"set/qth {Text(9)}\n"),
        _ => $"{Pick(names)} {Arguments()}\n/abort",
    };

    /// <summary>A route with a query.</summary>
    public string NextRequest() => Pick(Routes[0], Routes[1], Pick([.. Routes])) switch
    {
        var route when route == Routes[0] => $"{route}?limit=1000&filter={Query()}&search={Query()}",
        var route when route == Routes[1] => $"{route}?recent=500&stations={Pick(0, 1)}&filter={Query()}",
        var route => route,
    };

    private string Query() => Uri.EscapeDataString(random.Next(4) == 0 ? "" : Expression(FilterKind.Spots));

    private string Arguments() => random.Next(4) switch
    {
        0 => Several(2, ' ', () => Pick(Words)),
        1 => Several(700, ' ', () => Pick(Pick(Words), $"K{random.Next(999)}AB")),
        2 => Pick(Text(random.Next(LongestLine)), Pattern(), Wildcard()),
        _ => "",
    };

    private string Expression(FilterKind kind) => Fill(Pick(" or ", " and not ", " "), Pick(1, 4, 400), () =>
        random.Next(8) == 0 ? $"({Term(kind)} or not {Term(kind)})" : Term(kind));

    private string Term(FilterKind kind)
    {
        var keyword = Pick(kind.Terms.ContainsKey("info") ? "info" : "by", Pick([.. kind.Terms.Keys]));
        Func<string> item = kind.Terms[keyword].Aspect switch
        {
            Aspect.Text => Pick<Func<string>>(Wildcard, () => Text(5) + Pick("", "é"), () => $"{{{Pattern()}}}"),
            Aspect.Call => Pick<Func<string>>(() => Wildcard().TrimEnd('~'), () => Text(4), () => $"{{{Pattern()}}}"),
            Aspect.Frequency => () => Pick("hf", "vhf", "cw", $"{random.Next(9999)}/{random.Next(9999, 99_999)}"),
            Aspect.Mode => () => "digi",
            Aspect.State => () => "NH",
            Aspect.Weather => () => "1",
            _ => () => Pick("K", "UA", "VE", "14"),
        };
        return $"{keyword} {Fill(",", item()[0] == '{' ? 2 : Pick(1, 30, 390), item)}";
    }

    private string Pattern() => random.Next(3) == 0
        ? "((.?){9}[a-m](.?){9}[^e]){4}~"
        : $"({Several(5, null, () => Pick(Atoms) + Pick("", "?", "{9}", "{1,9}"))}){{{random.Next(1, 9)}}}~";

    private string Wildcard() => $"*{Several(15, null, () => Pick("?*", "??", "e*"))}e*~";

    private string Text(int length) => new(random.GetItems<char>("abcdefghijklmnop", length));

    private string Several(int most, char? separator, Func<string> next) =>
        string.Join($"{separator}", Enumerable.Range(0, random.Next(1, most + 1)).Select(_ => next()));

    private static string Fill(string separator, int most, Func<string> next)
    {
        var text = next();
        for (var count = 1; count < most && next() is var more && text.Length + more.Length < LongestLine - 100; count++)
        {
            text += separator + more;
        }

        return text;
    }

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
}
