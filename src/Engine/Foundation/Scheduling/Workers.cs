namespace DxNode.Engine.Scheduling;

/// <summary>Where slow work runs. Tests give the loop itself for both, which makes a run repeatable.</summary>
/// <param name="Storage">Writes and short reads of the database.</param>
/// <param name="Background">Searches and file parsing, which must not delay a login or a save.</param>
public sealed record Workers(IWorker Storage, IWorker Background)
{
    /// <summary>Password hashes, which a stranger can ask for without end and which must delay nothing else.</summary>
    public IWorker Hashing { get; init; } = Background;

    /// <summary>Hashes for those who are under no suspicion, while <see cref="Hashing"/> is busy.</summary>
    public IWorker? SpareHashing { get; init; }

    /// <summary>Short reads for a login, which must go on while the disk holds up <see cref="Storage"/>.</summary>
    internal IWorker? Standby { get; init; }
}
