namespace DxNode.Ax25.Channel;

/// <summary>Timers are stored deadlines; one that is not running is null.</summary>
internal static class Deadline
{
    public static TimeSpan? Earliest(TimeSpan? first, TimeSpan? second) => second is null || first < second ? first : second;

    public static TimeSpan Latest(TimeSpan first, TimeSpan second) => first > second ? first : second;
}
