using DxNode.Appliance.Panel.Hardware;

namespace DxNode.Appliance.Panel.Power;

/// <summary>
/// Keeps a node that has stopped on a flat battery from starting before that is charged. A file remembers the stop, since
/// the power may go altogether meanwhile.
/// </summary>
internal static class Recharge
{
    public const string MarkerName = "battery-flat";

    /// <returns>Why the stop will not be remembered, or null.</returns>
    public static string? Remember(string directory) =>
        Attempt(() => File.WriteAllBytes(Path.Combine(directory, MarkerName), []));

    /// <summary>Blocks while the battery is known to be too low. Without a reading there is no waiting.</summary>
    /// <param name="pause">Lets time pass, and is given what is waited for.</param>
    public static void Await(string directory, SupplySettings? supply, Func<Ina219> open, Action<string> pause)
    {
        var marker = Path.Combine(directory, MarkerName);
        while (File.Exists(marker) && supply?.Limits is { } limits && Read(open) is { } volts
            && BatteryGauge.IsBelievable(volts, limits) && volts < limits.Resume)
        {
            pause($"The battery is at {volts:0.00} V; the node waits for {limits.Resume:0.00} V, or for {marker} to be removed");
        }

        _ = Attempt(() => File.Delete(marker));
    }

    private static double? Read(Func<Ina219> open)
    {
        // A single error on the bus must not put a load on a flat battery.
        double? volts = null;
        for (var tries = 0; tries < 3 && volts is null; tries++)
        {
            _ = Attempt(() =>
            {
                using var monitor = open();
                volts = monitor.ReadVolts();
            });
        }

        return volts;
    }

    private static string? Attempt(Action job)
    {
        try
        {
            job();
            return null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return fault.Message;
        }
    }
}
