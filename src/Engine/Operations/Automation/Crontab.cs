using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Automation;

/// <param name="Condition">A call that must be connected here, or must not be, if that alone decides whether it runs.</param>
public sealed record CronJob(int Line, CronSchedule Schedule, string Command, (string Call, bool IsConnected)? Condition)
{
    /// <summary>The whole condition, which may name several calls.</summary>
    internal CronCondition? Test { get; init; }
}

/// <summary>The file <c>crontab</c>: five time fields, then a command, either bare or in one of DXSpider's Perl calls.</summary>
public sealed partial record Crontab(IReadOnlyList<CronJob> Jobs)
{
    public const string FileName = "crontab";

    private const int MostJobs = 200;

    /// <exception cref="RefusalException">Names the file and line.</exception>
    public static Crontab Parse(TextFile file) => new(
    [
        .. file.Lines().Select((line, count) => file.At(line.Number, () => count < MostJobs
            ? ReadJob(line.Number, UserText.Clean(line.Text))
            : throw new RefusalException($"there can be at most {MostJobs} jobs"))),
    ]);

    internal static CronJob ReadJob(int number, string text)
    {
        var words = text.Split(' ', 6, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (words.Length < 6)
        {
            throw new RefusalException("write minute, hour, day, month, weekday and a command, such as: 0 3 * * * export_users");
        }

        var schedule = new CronSchedule(words[..5]);
        var (action, test) = SplitCondition(Comment().Replace(words[5], "").TrimEnd(';', ' '));
        var command = PerlStart().IsMatch(action) ? FromPerl(action) : action;
        return new CronJob(number, schedule, command, test?.Single) { Test = test };
    }

    // The words "if" and "or" also occur in announcements, so they count only beside a sound condition.
    private static (string Action, CronCondition? Test) SplitCondition(string job)
    {
        static CronCondition? Read(string text, Group word) =>
            CronCondition.Parse(text, isNegated: word.Value.ToLowerInvariant() is "unless" or "or" or "||");

        if ((Block().Match(job) is { Success: true } block ? block : Guarded().Match(job)) is { Success: true, Groups: var parts }
            && Read(parts["test"].Value, parts["word"]) is { } leading)
        {
            return (parts["action"].Value.Trim(';', ' '), leading);
        }

        return Modifier().Matches(job).TakeLast(5)
            .Select(word => (job[..word.Index].TrimEnd(), Test: Read(job[(word.Index + word.Length)..], word)))
            .FirstOrDefault(split => split.Test is not null, (job, null));
    }

    private static string FromPerl(string action)
    {
        var call = PerlCall().Match(action);
        var arguments = string.Join(' ', call.Groups["text"].Captures.Select(text => Escape().Replace(text.Value, "$1")));
        return call.Groups["name"].Value.ToLowerInvariant() switch
        {
            "run_cmd" or "spawn_cmd" => arguments,
            "start_connect" => $"connect {arguments}",
            ("disconnect" or "rcmd") and var same => $"{same} {arguments}",
            _ => throw new RefusalException(
                "this node runs no Perl. Write a command, or run_cmd('...'), start_connect('...'), disconnect('...') or "
                + "rcmd('...', '...'), perhaps followed by if or unless and a test of connected('...')"),
        };
    }

    [GeneratedRegex(@"( # |(?<=\);?) *#(?=[^'""]*\z)).*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"(?<=[ )])(if|unless)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Modifier();

    [GeneratedRegex(@"^(?<word>if|unless) *(?<test>\([^{]*)\{(?<action>.*)\}\z")]
    private static partial Regex Block();

    // connected('a') or start_connect('a')
    [GeneratedRegex(
        @"^(?<test>[^;]{1,400}?)(?<word>\bor\b|\band\b|\|\||&&) *(?<action>(?!connected|present|not\b)[a-z_]+ *\(.*)\z")]
    private static partial Regex Guarded();

    [GeneratedRegex(@"^([A-Za-z_:]+\(|[a-z]+_[a-z]+ +\()")]
    private static partial Regex PerlStart();

    [GeneratedRegex(@"^(?<name>[A-Za-z_]+) *\((?> *('(?<text>(?>[^'\\]|\\.)+)'|""(?<text>(?>[^""\\]|\\.)+)"") *,?)+\)\z")]
    private static partial Regex PerlCall();

    [GeneratedRegex(@"\\(['""\\$@])")]
    private static partial Regex Escape();
}
