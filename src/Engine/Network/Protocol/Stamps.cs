using System.Globalization;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Network.Protocol;

/// <summary>
/// The stamps of PC9x sentences: seconds since UTC midnight, with .01, .02 and so on within a second. Each node has one
/// rising sequence, and that is the network's only check for loops.
/// </summary>
internal sealed class Stamps(EventLoop loop)
{
    /// <summary>A stamp this far from the receiver's clock is dropped.</summary>
    public static readonly TimeSpan Tolerance = TimeSpan.FromMinutes(15);

    private const long Hundredth = TimeSpan.TicksPerSecond / 100;

    private long last;
    private long lastReading;

    /// <summary>The moment that a stamp means, taking the midnight that puts it closest to now.</summary>
    public static DateTime Read(Sentence sentence, DateTime now)
    {
        if (!decimal.TryParse(sentence[2], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var seconds)
            || seconds >= 86_400)
        {
            throw sentence.Fault(2, "is not a stamp");
        }

        var today = now.Date.AddTicks((long)(seconds * TimeSpan.TicksPerSecond));
        return today.AddDays(Math.Round((now - today).TotalDays));
    }

    /// <summary>Past a hundred in a second, the stamps run ahead of the clock until it catches up.</summary>
    public string Next()
    {
        var now = loop.UtcNow.Ticks / TimeSpan.TicksPerSecond * 100;

        // A lead alone may come from a burst, and starting again then would have neighbours drop ours as duplicates.
        var clockWentBack = now < lastReading && (last - now) * Hundredth > Tolerance.Ticks / 2;
        (last, lastReading) = (now > last || clockWentBack ? now : last + 1, now);
        var (seconds, serial) = Math.DivRem(last % (86_400 * 100), 100);
        return serial == 0 ? $"{seconds}" : $"{seconds}.{serial:00}";
    }
}
