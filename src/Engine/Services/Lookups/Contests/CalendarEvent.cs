using System.Globalization;
using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups.Contests;

/// <summary>One line of an iCalendar file, with the only parameter that matters here.</summary>
internal readonly record struct Property(string Name, string? Zone, string Value);

/// <summary>One running of a contest, in UTC. The end is not part of it.</summary>
internal readonly record struct Contest(DateTime Start, DateTime End, bool IsAllDay, string Name);

/// <summary>A VEVENT, which may repeat.</summary>
internal sealed partial class CalendarEvent
{
    private static readonly string[] TimeForms = ["yyyyMMdd", "yyyyMMdd'T'HHmmss", "yyyyMMdd'T'HHmm"];

    private readonly string name;
    private readonly DateTime localStart;
    private readonly TimeZoneInfo zone;
    private readonly TimeSpan length;
    private readonly bool isAllDay;
    private readonly Recurrence? rule;
    private readonly DateTime until = DateTime.MaxValue;
    private readonly List<DateTime> extraStarts;

    /// <exception cref="FormatException">The event cannot be understood.</exception>
    public CalendarEvent(ILookup<string, Property> properties)
    {
        Property? One(string key) => properties[key].Cast<Property?>().FirstOrDefault();
        IEnumerable<DateTime> Times(string key) =>
            properties[key].SelectMany(
                list => list.Value.Split(',').Select(value => Utc(list with { Value = value.Split('/')[0] })));

        var start = One("DTSTART") ?? throw new FormatException("it has no DTSTART");
        (localStart, zone, isAllDay) = (Local(start.Value), ZoneOf(start), start.Value.Length == 8);
        length = One("DTEND") is { } end ? Utc(end) - Utc(start) : Duration(One("DURATION")?.Value ?? (isAllDay ? "P1D" : "P"));
        length = length >= TimeSpan.Zero && length.Days <= 400
            ? length
            : throw new FormatException("its end does not fit its start");
        name = UserText.Excerpt(
            Escape().Replace(One("SUMMARY")?.Value ?? "?", match => match.Value[1] is 'n' or 'N' ? " " : match.Value[1..]), 80);
        rule = One("RRULE") is { } repeats ? new Recurrence(repeats.Value) : null;
        if (rule?.Until is { } last)
        {
            until = Utc(start with { Value = last.Length == 8 ? last + "T235959" : last });
        }

        (extraStarts, Excluded) = ([.. Times("RDATE")], [.. Times("EXDATE")]);
        (Id, Replaces) = (One("UID")?.Value, One("RECURRENCE-ID") is { } moved ? Utc(moved) : null);
        IsCancelled = "CANCELLED".Equals(One("STATUS")?.Value, StringComparison.OrdinalIgnoreCase);
    }

    public string? Id { get; }

    /// <summary>The start of the one running, of the event with the same id, that this stands in for.</summary>
    public DateTime? Replaces { get; }

    public HashSet<DateTime> Excluded { get; }

    public bool IsCancelled { get; }

    public IEnumerable<Contest> Between(DateTime from, DateTime end) =>
        (rule?.Starts(localStart, from.AddDays(-1) - length, end.AddDays(1)) ?? [localStart]).Select(start => ToUtc(start, zone))
            .Where(start => start <= until).Union(extraStarts).Except(Excluded)
            .Where(start => start < end && (start >= from || start + length > from))
            .Select(start => new Contest(start, start + length, isAllDay, name));

    private static DateTime Local(string value) =>
        DateTime.TryParseExact(
            value.ToUpperInvariant().TrimEnd('Z'), TimeForms, CultureInfo.InvariantCulture, default, out var time)
            && time.Year is >= 1900 and < 3000
            ? time
            : throw new FormatException($"'{UserText.Excerpt(value)}' is not a time");

    // Contests run on UTC, so a time without a zone is taken as that.
    private static TimeZoneInfo ZoneOf(Property time) => time.Zone is null || time.Value is { Length: 8 } or [.., 'Z' or 'z']
        ? TimeZoneInfo.Utc
        : TimeZoneInfo.TryFindSystemTimeZoneById(time.Zone, out var zone) ? zone
        : throw new FormatException($"the time zone '{UserText.Excerpt(time.Zone)}' is unknown");

    private static DateTime Utc(Property time) => ToUtc(Local(time.Value), ZoneOf(time));

    // Unlike ConvertTimeToUtc, this takes a time that the start of summer time skips.
    private static DateTime ToUtc(DateTime local, TimeZoneInfo zone) => local - zone.GetUtcOffset(local);

    private static TimeSpan Duration(string value)
    {
        var parts = DurationForm().Match(value).Groups;
        int Part(int number) => parts[number].Success ? int.Parse(parts[number].ValueSpan) : 0;

        return parts[0].Success
            ? new TimeSpan((7 * Part(1)) + Part(2), Part(3), Part(4), Part(5))
            : throw new FormatException($"'{UserText.Excerpt(value)}' is not a duration");
    }

    [GeneratedRegex(@"^\+?P(?:([0-9]{1,3})W)?(?:([0-9]{1,3})D)?T?(?:([0-9]{1,4})H)?(?:([0-9]{1,6})M)?(?:([0-9]{1,8})S)?\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex DurationForm();

    [GeneratedRegex(@"\\.")]
    private static partial Regex Escape();
}
