using System.Text.RegularExpressions;

namespace DxNode.Engine.Automation;

/// <summary>Whether a user, a node or a feed is on this node, or anywhere on the network.</summary>
internal delegate bool IsPresent(string call, bool anywhere);

/// <summary>Perl's logic over DXSpider's <c>connected</c>, <c>present</c> and <c>presentish</c>, which gates a job.</summary>
internal abstract partial record CronCondition
{
    private const int MostTokens = 100;

    // From the loosest to the tightest. Perl's word "not" lies between the words and the signs.
    private static readonly string[] Operators = ["OR", "AND", "NOT", "||", "&&"];

    /// <summary>The call and its wanted state, if that is all there is to the condition.</summary>
    public (string Call, bool IsConnected)? Single => this switch
    {
        Seen { Test: "CONNECTED", Call: var call } => (call, true),
        Not { Inner.Single: var (call, isConnected) } => (call, !isConnected),
        _ => null,
    };

    /// <returns>Null if the text is no such condition.</returns>
    public static CronCondition? Parse(string text, bool isNegated)
    {
        var tokens = new Queue<Match>(Token().Matches(text.ToUpperInvariant()).Take(MostTokens + 1));
        var condition = tokens.Count <= MostTokens ? Read(tokens, 0) : null;
        return condition is null || tokens.Count > 0 ? null : isNegated ? new Not(condition) : condition;
    }

    public abstract bool Holds(IsPresent isPresent);

    private static CronCondition? Read(Queue<Match> tokens, int level)
    {
        bool Takes(string token) => tokens.TryPeek(out var next) && next.Value == token && tokens.TryDequeue(out _);

        CronCondition? Negation(int within) => Read(tokens, within) is { } inner ? new Not(inner) : null;

        if (level == Operators.Length)
        {
            return Takes("!") ? Negation(level)
                : Takes("NOT") ? Negation(Array.IndexOf(Operators, "NOT") + 1)
                : Takes("(") ? (Read(tokens, 0) is var inner && Takes(")") ? inner : null)
                : tokens.TryDequeue(out var test) && test.Groups["call"] is { Success: true } call
                    ? new Seen(test.Groups["test"].Value, call.Value)
                : null;
        }

        var left = Read(tokens, level + 1);
        while (left is not null && Operators[level] != "NOT" && Takes(Operators[level]))
        {
            left = Read(tokens, level + 1) is { } right ? new Pair(left, right, Operators[level] is "AND" or "&&") : null;
        }

        return left;
    }

    [GeneratedRegex(@"(?<test>CONNECTED|PRESENT(ISH)?) *(?<open>\( *)?['""](?<call>[A-Z0-9-]{1,20})['""](?(open) *\))"
        + @"|[A-Z]+|&&|\|\||\S")]
    private static partial Regex Token();

    private sealed record Seen(string Test, string Call) : CronCondition
    {
        // presentish takes any SSID.
        public override bool Holds(IsPresent isPresent) => isPresent(Call, anywhere: Test != "CONNECTED")
            || (Test == "PRESENTISH" && Enumerable.Range(1, 15).Any(ssid => isPresent($"{Call}-{ssid}", anywhere: true)));
    }

    private sealed record Not(CronCondition Inner) : CronCondition
    {
        public override bool Holds(IsPresent isPresent) => !Inner.Holds(isPresent);
    }

    private sealed record Pair(CronCondition Left, CronCondition Right, bool NeedsBoth) : CronCondition
    {
        public override bool Holds(IsPresent isPresent) =>
            NeedsBoth ? Left.Holds(isPresent) && Right.Holds(isPresent) : Left.Holds(isPresent) || Right.Holds(isPresent);
    }
}
