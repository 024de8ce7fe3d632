namespace DxNode.Engine.Text;

/// <summary>Dates and times as every cluster writes them, always UTC.</summary>
public static class ClusterTime
{
    /// <summary><c>21-Dec-2026</c>; days 1 to 9 have a leading space.</summary>
    public static string Date(DateTime time) => $"{time.Day,2}-{time:MMM-yyyy}";

    /// <summary><c>0312Z</c></summary>
    public static string Time(DateTime time) => $"{time:HHmm}Z";

    public static string DateAndTime(DateTime time) => $"{Date(time)} {Time(time)}";

    public static string Duration(TimeSpan span) => span switch
    {
        { Days: > 0 } => $"{span.Days}d {span.Hours}h {span.Minutes}m",
        { Hours: > 0 } => $"{span.Hours}h {span.Minutes}m",
        { Minutes: > 0 } => $"{span.Minutes}m {span.Seconds}s",
        _ => $"{span.Seconds}s",
    };

    public static DateTime StartOfMinute(DateTime time) => time.AddTicks(-(time.Ticks % TimeSpan.TicksPerMinute));

    public static long ToUnix(DateTime time) => (time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerSecond;

    public static DateTime FromUnix(long seconds) => DateTime.UnixEpoch.AddTicks(seconds * TimeSpan.TicksPerSecond);
}
