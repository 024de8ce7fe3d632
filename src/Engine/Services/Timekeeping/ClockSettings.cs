namespace DxNode.Engine.Timekeeping;

/// <summary>What the node can know about its clock. The daemon supplies the facts of the machine.</summary>
public sealed record ClockSettings
{
    /// <summary>The partners whose time the node takes by itself while its own is in doubt.</summary>
    public IReadOnlyList<string> Sources { get; init; } = [];

    /// <summary>A time that had passed when the program was built.</summary>
    public DateTime Built { get; init; } = DateTime.UnixEpoch;

    /// <summary>Differs after each boot.</summary>
    public Func<string> BootId { get; init; } = () => "";

    /// <summary>Whether NTP or the like keeps the system's clock.</summary>
    public Func<bool> IsSynchronised { get; init; } = () => false;

    /// <summary>The machine is known to have no real-time clock, as a Pi before the 5 has none.</summary>
    internal bool StopsWithoutPower { get; init; }
}
