namespace DxNode.Appliance.Panel.Power;

internal enum BatteryLevel
{
    Good,
    Low,
    Saving,
    Flat,
}

/// <summary>Judges a battery by its readings. It moves one level at a time, so that a stop never comes unannounced.</summary>
internal sealed class BatteryGauge(BatteryLimits limits)
{
    public static readonly TimeSpan ReadingInterval = TimeSpan.FromSeconds(10);

    // A transmitter pulls the voltage down for as long as it is keyed.
    private const int ReadingsToAgree = 3;

    private readonly Queue<double> latest = new();

    public BatteryLevel Level { get; private set; }

    /// <summary>A supply that low could not run the machine, so the lead to the monitor has come off.</summary>
    public static bool IsBelievable(double volts, BatteryLimits limits) => volts >= limits.Stop / 3;

    /// <param name="volts">Null if the reading failed.</param>
    public void Take(double? volts)
    {
        if (volts is not { } reading || !IsBelievable(reading, limits))
        {
            latest.Clear();
            return;
        }

        latest.Enqueue(reading);
        if (latest.Count < ReadingsToAgree)
        {
            return;
        }

        if (Level != BatteryLevel.Flat && latest.Max() < Threshold(Level + 1))
        {
            Level++;
        }
        else if (Level is BatteryLevel.Low or BatteryLevel.Saving && latest.Min() >= Threshold(Level) * SupplySettings.Hysteresis)
        {
            Level--;
        }

        latest.Dequeue();
    }

    private double Threshold(BatteryLevel level) => level switch
    {
        BatteryLevel.Low => limits.Warn,
        BatteryLevel.Saving => limits.Save,
        _ => limits.Stop,
    };
}
