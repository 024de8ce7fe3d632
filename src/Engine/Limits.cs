using DxNode.Engine.Shares;

namespace DxNode.Engine;

/// <summary>The bounds on what one peer can cost. Past one, the answer is a quick refusal that names it.</summary>
public sealed record Limits
{
    public int LineBytes { get; init; } = 4 * 1024;

    public int SentenceBytes { get; init; } = 64 * 1024;

    /// <summary>Unsent output of one connection.</summary>
    public int OutputBytes { get; init; } = 1024 * 1024;

    /// <summary>How long a spot may wait for a radio link. With a burst at 1200 baud, it arrives within half a minute.</summary>
    public TimeSpan RadioSpotWait { get; init; } = TimeSpan.FromSeconds(20);

    /// <summary>How long what a radio user has missed is kept for their next login.</summary>
    internal TimeSpan RadioKeepTime { get; init; } = TimeSpan.FromMinutes(10);

    public int TelnetSessions { get; init; } = 5000;

    public int SessionsPerAddress { get; init; } = 20;

    public TimeSpan LoginTime { get; init; } = TimeSpan.FromSeconds(60);

    public int SpotsPerMinute { get; init; } = 30;

    /// <summary>Announcements, chat and talk from one user.</summary>
    public int MessagesPerMinute { get; init; } = 30;

    /// <summary>Nodes in the routing table.</summary>
    public int NetworkNodes { get; init; } = 3000;

    /// <summary>Users in the routing table.</summary>
    public int NetworkUsers { get; init; } = 100_000;

    /// <summary>Stored records past which neither a login nor the network's word makes a new one.</summary>
    public int UserRecords { get; init; } = 250_000;

    public int FilterDepth { get; init; } = 32;

    /// <summary>Regular expressions in all stored filters together, past which a stranger can add none.</summary>
    public int FilterPatterns { get; init; } = 1000;

    /// <summary>How long a local command may run.</summary>
    public TimeSpan ProgramTime { get; init; } = TimeSpan.FromSeconds(10);

    public int ProgramOutputBytes { get; init; } = 64 * 1024;

    /// <summary>A file that <c>type</c> shows.</summary>
    public int FileBytes { get; init; } = 256 * 1024;

    /// <summary>Rows in one show/dx.</summary>
    public int SpotsShown { get; init; } = 100;

    /// <summary>A call's work in a minute. This and the rest size the shares; see <see cref="Share"/>.</summary>
    internal long WorkSteps { get; init; } = 250_000_000;

    internal int FilterSteps { get; init; } = 40_000;

    /// <summary>Null to go by the mail that is allowed.</summary>
    internal long? FlashBytes { get; init; }

    /// <inheritdoc cref="FlashBytes"/>
    internal long? MailBytes { get; init; }

    internal int NewsBytes { get; init; } = 2048;

    internal long FilterBytes { get; init; } = 256 * 1024;

    /// <summary>This and the next two are for all callers together.</summary>
    internal long MemoryBytes { get; init; } = 8 << 20;

    internal long BacklogBytes { get; init; } = 48 << 20;

    internal long ScriptBytes { get; init; } = 8 << 20;
}
