using System.Text;
using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups.Contests;

/// <summary>The events of an iCalendar file (RFC 5545). Not changed once it is read, so any thread may use it.</summary>
public sealed partial class ContestCalendar
{
    public const string FileName = "contests.ics";
    public const int MostMiB = 2;

    private const int MostEvents = 5000;

    private readonly List<CalendarEvent> events = [];
    private readonly List<string> faults = [];

    /// <exception cref="RefusalException">It is not a whole calendar.</exception>
    public ContestCalendar(TextFile file)
    {
        var (open, properties, firstLine, isWhole) = (new Stack<string>(), new List<Property>(), 0, false);
        foreach (var (number, property) in Properties(file.Text))
        {
            if (property.Name == "BEGIN")
            {
                open.Push(property.Value.ToUpperInvariant());
                (properties, firstLine) = open.Peek() == "VEVENT" ? ([], number) : (properties, firstLine);
            }
            else if (property.Name == "END" && open.TryPop(out var closed))
            {
                isWhole = closed == "VCALENDAR";
                if (closed == "VEVENT")
                {
                    Add(file, firstLine, properties);
                }
            }
            else if (open.TryPeek(out var component) && component == "VEVENT")
            {
                properties.Add(property);
            }
        }

        if (!isWhole)
        {
            throw new RefusalException($"{file.Name} is not a calendar in iCalendar form, or is cut short");
        }

        var replaced = events.Where(moved => moved.Replaces is not null)
            .ToLookup(moved => moved.Id, moved => moved.Replaces!.Value);
        foreach (var series in events.Where(series => series is { Id: not null, Replaces: null }).DistinctBy(series => series.Id))
        {
            series.Excluded.UnionWith(replaced[series.Id]);
        }
    }

    /// <summary>A line for each event that is left out.</summary>
    public IReadOnlyList<string> Faults => faults;

    /// <summary>For <c>dxnode check</c>.</summary>
    /// <exception cref="RefusalException">The file is faulty.</exception>
    public static string Check(string path) =>
        new ContestCalendar(TextFile.Read(path, MostMiB)) is var calendar && calendar.faults is []
        ? $"{Plural.Of(calendar.events.Count, "event")} read from {path}"
        : throw new RefusalException(string.Join('\n', calendar.faults.Take(10)));

    internal List<Contest> In(DateTime month) =>
    [
        .. events.Where(entry => !entry.IsCancelled).SelectMany(entry => entry.Between(month, month.AddMonths(1)))
            .Distinct().OrderBy(contest => (contest.Start, contest.Name)),
    ];

    // A line that starts with a blank continues the one above.
    private static IEnumerable<(int Number, Property Property)> Properties(string text)
    {
        using var reader = new StringReader(text);
        for (var number = 1; reader.ReadLine() is { } first; number++)
        {
            var (start, line) = (number, new StringBuilder(first));
            for (; reader.Peek() is ' ' or '\t'; number++)
            {
                line.Append(reader.ReadLine().AsSpan(1));
            }

            if (ContentLine().Match(line.ToString().Trim()) is { Success: true, Groups: var parts })
            {
                var zone = parts["zone"].Success ? parts["zone"].Value.Trim('"') : null;
                yield return (start, new Property(parts["name"].Value.ToUpperInvariant(), zone, parts["value"].Value.Trim()));
            }
        }
    }

    [GeneratedRegex("""^(?<name>[A-Z-]+)(?>;TZID=(?<zone>"[^"]*"|[^;:"]*)|;(?>"[^"]*"|[^;:"])*)*:(?<value>.*)""",
        RegexOptions.IgnoreCase)]
    private static partial Regex ContentLine();

    private void Add(TextFile file, int line, List<Property> properties)
    {
        try
        {
            events.Add(events.Count + faults.Count < MostEvents
                ? new CalendarEvent(properties.ToLookup(property => property.Name))
                : throw new RefusalException($"{file.Name} is over the limit of {MostEvents} events"));
        }
        catch (FormatException fault)
        {
            faults.Add(file.Fault(line, $"this event is left out: {fault.Message}").Message);
        }
    }
}
