using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Panel.Power;

/// <summary>Counts the dips of a Pi's 5 V, which often last only as long as a transmission.</summary>
internal sealed class UnderVoltage(EventLoop loop, Log log)
{
    /// <summary>What the line in <c>show/panel</c> starts with. The doctor looks for it.</summary>
    public const string Label = "Under-voltage: ";

    // A weak supply dips at every transmission, and the log is on the card that it endangers.
    private static readonly TimeSpan LogInterval = TimeSpan.FromHours(1);

    private int dips;
    private bool isLow;
    private TimeSpan latest;
    private TimeSpan quietUntil;

    /// <summary>Null while there has been none.</summary>
    public string? State => dips == 0 ? null
        : $"{Label}{Plural.Of(dips, "time")} since the start, "
            + (isLow ? "and now" : $"last at {ClusterTime.DateAndTime(loop.UtcNow - (loop.Now - latest)).Trim()}");

    /// <summary>May be called on any thread.</summary>
    public void Report(bool isRaised) => loop.Post(() =>
    {
        var isNew = isRaised && !isLow;
        (latest, isLow) = (isRaised || isLow ? loop.Now : latest, isRaised);
        dips += isNew ? 1 : 0;
        if (isNew && loop.Now >= quietUntil)
        {
            quietUntil = loop.Now + LogInterval;
            log.Warning(
                $"The Pi's supply voltage is too low, which damages SD cards ({Plural.Of(dips, "time")} since the start)");
        }
    });
}
