using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Automation;

/// <param name="Condition">A call that must be connected here, or must not be, for the job to run.</param>
public sealed record CronJob(int Line, CronSchedule Schedule, string Command, (string Call, bool IsConnected)? Condition);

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

        var (schedule, action) = (new CronSchedule(words[..5]), words[5].Split(" # ")[0].TrimEnd(';', ' '));
        var condition = ((string, bool)?)null;
        if (Condition().Match(action) is { Success: true } match)
        {
            condition = (match.Groups["call"].Value.ToUpperInvariant(), match.Groups["if"].Success);
            action = action[..match.Index];
        }

        return new CronJob(number, schedule, PerlStart().IsMatch(action) ? FromPerl(action) : action, condition);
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
                + "rcmd('...', '...'), perhaps followed by unless connected('...')"),
        };
    }

    [GeneratedRegex(@" (unless|(?<if>if)) +connected *\( *['""](?<call>[A-Za-z0-9-]{1,20})['""] *\)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Condition();

    [GeneratedRegex(@"^([A-Za-z_:]+\(|[a-z]+_[a-z]+ +\()")]
    private static partial Regex PerlStart();

    [GeneratedRegex(@"^(?<name>[A-Za-z_]+) *\((?> *('(?<text>(?>[^'\\]|\\.)+)'|""(?<text>(?>[^""\\]|\\.)+)"") *,?)+\)\z")]
    private static partial Regex PerlCall();

    [GeneratedRegex(@"\\(['""\\$@])")]
    private static partial Regex Escape();
}
