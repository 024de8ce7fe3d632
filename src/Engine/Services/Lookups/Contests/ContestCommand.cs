using System.Globalization;
using System.Text.RegularExpressions;
using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Lookups.Online;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups.Contests;

internal sealed partial class ContestCommand(NodeSettings settings, EventLoop loop, IWorker background, Log log)
{
    private const int MostRows = 300;
    private static readonly TimeSpan KeptFor = TimeSpan.FromHours(6);

    private WebService? service;
    private ContestCalendar? calendar;
    private TimeSpan fetched;

    private WebService? Service => service ??= settings.Lookups.Contests is not { } address ? null
        : new(address.Host, address, settings.Lookups.TimeLimit, loop, log)
        {
            MostBytes = ContestCalendar.MostMiB << 20,
            FollowsRedirects = true,
        };

    public void ForgetCalendar() => (service, calendar) = (null, null);

    public Command Declare() => new("show/contest [<month> [<year>]]", "Lists a month's contests.", ShowAsync)
    {
        Help = """
            Alone, it lists what is left of this month. Times are UTC.
            Examples: show/contest sep2027    show/contest 27 march
            """,
    };

    private static string Row(Contest contest)
    {
        var (start, end) =
            (contest.Start, contest.IsAllDay && contest.End > contest.Start ? contest.End.AddDays(-1) : contest.End);
        string When(DateTime time) =>
            $"{time:ddd} {time.Day,2} {time:MMM} {(contest.IsAllDay ? "     " : ClusterTime.Time(time))}";

        return $"{When(start)} - {When(end)}  {contest.Name}";
    }

    private static DateTime ReadMonth(Request request, DateTime now)
    {
        var (month, year) = Part().Matches(request.Text).Select(part => part.Value).ToArray() switch
        {
            [var only] => (only, null),
            [var first, var second] when first.Length == 4 && first[0] <= '9' || second[0] > '9' => (second, first),
            [var first, var second] => (first, second),
            _ => ("", (string?)null),
        };
        var number = UserText.TryNumber(month, out var given) ? given
            : 1 + Array.FindIndex(DateTimeFormatInfo.InvariantInfo.MonthNames, name =>
                month.Length >= 3 && name.StartsWith(month, StringComparison.OrdinalIgnoreCase));

        // A month alone is the next of that name.
        var full = year is null ? now.Year + (number < now.Month ? 1 : 0)
            : UserText.TryNumber(year, out var digits) ? digits + (digits < 100 ? 2000 : 0) : 0;
        return number is >= 1 and <= 12 && full is >= 1970 and < 2100
            ? new DateTime(full, number, 1)
            : throw new RefusalException($"'{UserText.Excerpt(request.Text)}' is not a month such as sep2027 or 27 march");
    }

    [GeneratedRegex(@"[0-9]+|\p{L}+")]
    private static partial Regex Part();

    private async Task ShowAsync(Request request)
    {
        var now = loop.UtcNow;
        var month = request.Text.Length == 0 ? new DateTime(now.Year, now.Month, 1) : ReadMonth(request, now);
        var current = await CurrentAsync(request);
        var contests = await background.RunAsync(() => current.In(month));
        contests.RemoveAll(contest => request.Text.Length == 0 && contest.End < now);
        request.Reply(contests.Take(MostRows).Select(Row));
        if (contests.Count == 0)
        {
            request.Say($"The calendar has no contests for {month:MMM-yyyy}");
        }
        else if (contests.Count > MostRows)
        {
            request.Say($"The table stops at its limit of {MostRows} lines");
        }

        if (current.Faults.Count > 0)
        {
            log.Recurring(current.Faults[0]);
            request.Say($"Events in the calendar that could not be read: {current.Faults.Count}");
        }
    }

    private async Task<ContestCalendar> CurrentAsync(Request request)
    {
        try
        {
            if (Service is not { } source)
            {
                return calendar = await background.RunAsync(ReadFile);
            }

            return IsFresh() ? calendar! : await source.InTurnAsync(async limit =>
            {
                if (!IsFresh())
                {
                    calendar = await source.AskAsync(
                        [], posts: false, bytes => new ContestCalendar(TextFile.Of("its answer", bytes)), limit);
                    fetched = loop.Now;
                }

                return calendar!;
            });
        }
        catch (RefusalException) when (calendar is not null)
        {
            request.Say($"The calendar cannot be renewed just now, so this is an older copy");
            return calendar;
        }
    }

    private bool IsFresh() => calendar is not null && loop.Now - fetched < KeptFor;

    private ContestCalendar ReadFile()
    {
        var path = settings.DataFile(ContestCalendar.FileName);
        try
        {
            return new ContestCalendar(TextFile.Read(path, ContestCalendar.MostMiB));
        }
        catch (RefusalException) when (!Path.Exists(path))
        {
            throw new RefusalException("The sysop has not set up a contest calendar on this node");
        }
        catch (RefusalException fault)
        {
            loop.Post(() => log.Recurring(fault.Message));
            throw new RefusalException("The contest calendar cannot be read. The sysop's log says why.");
        }
    }
}
