using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups.Contests;

/// <summary>An RRULE of RFC 5545 section 3.3.10, as far as calendars of contests use it: rules that pick days.</summary>
internal sealed class Recurrence
{
    private static readonly string[] DayNames = ["SU", "MO", "TU", "WE", "TH", "FR", "SA"];
    private static readonly string[] KnownParts =
        ["FREQ", "INTERVAL", "COUNT", "UNTIL", "WKST", "BYMONTH", "BYMONTHDAY", "BYDAY", "BYSETPOS"];

    private readonly string frequency;
    private readonly int interval;
    private readonly int count;
    private readonly DayOfWeek weekStart;
    private readonly int[] months;
    private readonly int[] monthDays;
    private readonly int[] positions;
    private readonly (int Ordinal, DayOfWeek Day)[] weekdays;

    /// <exception cref="FormatException">The rule is faulty, or has a part that is not supported.</exception>
    public Recurrence(string rule)
    {
        var parts = rule.ToUpperInvariant().Split(';', StringSplitOptions.RemoveEmptyEntries)
            .Select(part => part.Split('=', 2)).ToLookup(part => part[0], part => part[^1]);
        IEnumerable<string> Items(string name) => parts[name].SelectMany(value => value.Split(',')).Take(400);
        int[] Numbers(string name) => [.. Items(name).Select(Number)];

        frequency = parts["FREQ"].FirstOrDefault() ?? "";
        if (frequency is not ("DAILY" or "WEEKLY" or "MONTHLY" or "YEARLY") || parts.Any(part => !KnownParts.Contains(part.Key)))
        {
            throw new FormatException($"the rule {UserText.Excerpt(rule)} is not supported");
        }

        interval = Math.Clamp(Numbers("INTERVAL").FirstOrDefault(1), 1, 1000);
        (count, Until) = (Numbers("COUNT").FirstOrDefault(int.MaxValue), parts["UNTIL"].FirstOrDefault());
        (months, monthDays, positions) = (Numbers("BYMONTH"), Numbers("BYMONTHDAY"), Numbers("BYSETPOS"));
        weekStart = Weekday(parts["WKST"].FirstOrDefault("MO"));
        weekdays = [.. Items("BYDAY").Select(item => (item.Length > 2 ? Number(item[..^2]) : 0, Weekday(item)))];
    }

    /// <summary>The last time as the rule writes it, or null.</summary>
    public string? Until { get; }

    /// <summary>
    /// The starts in the event's own time, in order: all up to <paramref name="end"/>, or those from near a time on.
    /// </summary>
    public IEnumerable<DateTime> Starts(DateTime first, DateTime near, DateTime end)
    {
        var origin = frequency switch
        {
            "DAILY" => first.Date,
            "WEEKLY" => first.Date.AddDays(-((first.DayOfWeek - weekStart + 7) % 7)),
            "MONTHLY" => new DateTime(first.Year, first.Month, 1),
            _ => new DateTime(first.Year, 1, 1),
        };

        // A rule with a count must be followed from its start.
        var periods = Enumerable.Range(0, int.MaxValue).Select(step => Advance(origin, step * interval))
            .TakeWhile(start => start < end)
            .Where(start => count < int.MaxValue || Advance(start, 1) >= near);
        return periods.SelectMany(start => DaysIn(start, first)).Select(day => day + first.TimeOfDay)
            .Where(start => start > first).Prepend(first).Take(count);
    }

    private static int Number(string text) =>
        int.TryParse(text, out var number) ? number : throw new FormatException($"'{UserText.Excerpt(text)}' is not a number");

    private static DayOfWeek Weekday(string item) => Array.FindIndex(DayNames, item.EndsWith) is >= 0 and var day
        ? (DayOfWeek)day
        : throw new FormatException($"'{UserText.Excerpt(item)}' is not a day");

    // Places count from 1 at the front, and from -1 at the back.
    private static bool IsAt(int place, int fromFront, int fromBack) => place == fromFront + 1 || place == -fromBack - 1;

    private DateTime Advance(DateTime start, int periods) => frequency switch
    {
        "DAILY" => start.AddDays(periods),
        "WEEKLY" => start.AddDays(7 * periods),
        "MONTHLY" => start.AddMonths(periods),
        _ => start.AddYears(periods),
    };

    private IEnumerable<DateTime> DaysIn(DateTime period, DateTime first)
    {
        var days = Enumerable.Range(0, (Advance(period, 1) - period).Days).Select(day => period.AddDays(day))
            .Where(day => Fits(day, first)).ToList();
        return days.Where((_, at) => positions.Length == 0 || positions.Any(place => IsAt(place, at, days.Count - 1 - at)));
    }

    private bool Fits(DateTime day, DateTime first)
    {
        if (months.Length > 0 && !months.Contains(day.Month))
        {
            return false;
        }

        if (weekdays.Length + monthDays.Length == 0)
        {
            return frequency switch
            {
                "DAILY" => true,
                "WEEKLY" => day.DayOfWeek == first.DayOfWeek,
                "MONTHLY" => day.Day == first.Day,
                _ => day.Day == first.Day && (months.Length > 0 || day.Month == first.Month),
            };
        }

        var left = DateTime.DaysInMonth(day.Year, day.Month) - day.Day;
        var (before, after) = frequency == "YEARLY" && months.Length == 0
            ? (day.DayOfYear - 1, new DateTime(day.Year, 12, 31).DayOfYear - day.DayOfYear)
            : (day.Day - 1, left);
        return (monthDays.Length == 0 || monthDays.Any(place => IsAt(place, day.Day - 1, left)))
            && (weekdays.Length == 0 || weekdays.Any(
                rule => rule.Day == day.DayOfWeek && (rule.Ordinal == 0 || IsAt(rule.Ordinal, before / 7, after / 7))));
    }
}
