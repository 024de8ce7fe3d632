namespace DxNode.Engine.Shares;

internal enum ShareKind
{
    /// <summary>Spent, and given back evenly over a period.</summary>
    Rate,

    /// <summary>Kept for a while by a session or a request.</summary>
    Held,

    /// <summary>Kept on the disk, which knows what each call has. An address is charged for a day with what it adds.</summary>
    Stored,
}

/// <summary>
/// Something that all callers draw on, and how much of it each may have. The table in docs/security.md follows this list.
/// </summary>
/// <param name="Name">For the refusal and the log.</param>
/// <param name="SizeUnder">What one call may have, and then what all strangers may, or the whole of a store.</param>
internal sealed record Share(
    string Name, ShareKind Kind, Func<long, string> Describe, Func<NodeSettings, (long Call, long All)> SizeUnder)
{
    /// <summary>A user record counts in multiples of this.</summary>
    public const int RecordBytes = 256;

    public const int StoredFilterMiB = 8;

    private const long KiB = 1024;
    private const long MiB = 1024 * KiB;

    public static Share Work { get; } =
        new("the node's time", ShareKind.Rate, steps => $"{steps} steps/min", node => Times(8, node.Limits.WorkSteps))
        {
            Period = TimeSpan.FromMinutes(1),
            Free = 100_000,
        };

    // A node that allows much mail must allow the writing of it.
    public static Share Flash { get; } = new("disk writes", ShareKind.Rate, bytes => $"{InKiB(bytes)}/h",
        node => Times(32, node.Limits.FlashBytes ?? Math.Max(4 * MiB, node.Mail.MessagesPerHour * 64 * KiB)))
    {
        Period = TimeSpan.FromHours(1),
    };

    /// <summary>Sentences about a user. Spots, lines of text and mail have rates of their own.</summary>
    public static Share Sentences { get; } =
        new("news to other nodes", ShareKind.Rate, bytes => $"{bytes} B/h", node => Times(512, node.Limits.NewsBytes))
        {
            Period = TimeSpan.FromHours(1),
        };

    /// <summary>Replies that have not gone yet, and text that is being typed.</summary>
    public static Share Memory { get; } = new("memory", ShareKind.Held, InKiB, node =>
        Math.Max(3L * node.Limits.OutputBytes, 8L * Math.Max(node.Limits.FileBytes, node.Mail.MessageBytes)) is var call
            ? (call, Math.Max(call, node.Limits.MemoryBytes))
            : default)
    {
        Free = 8 * KiB,
    };

    /// <summary>Spots and bulletins that wait for a slow reader. Readers share most of the text.</summary>
    public static Share Backlog { get; } = new("unread spots", ShareKind.Held, InKiB, node =>
        (2L * node.Limits.OutputBytes, Math.Max(2L * node.Limits.OutputBytes, node.Limits.BacklogBytes)))
    {
        Free = 16 * KiB,
    };

    /// <summary>What the filters and watch lists in force cost for each item. About the cost of sending a line is free.</summary>
    public static Share Filtering { get; } =
        new("filtering", ShareKind.Held, steps => $"{steps} steps", node => Times(5, node.Limits.FilterSteps)) { Free = 1500 };

    // A mailbox of 1 MiB has its reserves on top, or a stranger could hardly write at all.
    public static Share Mail { get; } = new("the mailbox", ShareKind.Stored, InKiB, node => (
        node.Limits.MailBytes ?? Math.Max(8L * node.Mail.MessageBytes, Math.Max(2 * MiB, node.Mail.MessagesPerHour * 32 * KiB)),
        Math.Max(2, node.Mail.MailboxMiB) * MiB));

    public static Share Filters { get; } =
        new("stored filters", ShareKind.Stored, InKiB, node => (node.Limits.FilterBytes, StoredFilterMiB * MiB));

    // Logins and the network stop at user_records. The rest is for those who save a setting.
    public static Share Records { get; } =
        new("user records", ShareKind.Stored, InKiB, node => (64 * KiB, ((node.Limits.UserRecords * 3L / 2) + 16) * RecordBytes));

    public static Share Scripts { get; } =
        new("stored scripts", ShareKind.Stored, InKiB, node => (128 * KiB, node.Limits.ScriptBytes));

    public static Share Needs { get; } = new("worked countries", ShareKind.Stored, InKiB, _ => (128 * KiB, 64 * MiB));

    public static Share ChatGroups { get; } = new("chat groups", ShareKind.Stored, InKiB, _ => (64 * KiB, 3 * MiB));

    public static Share EmailAddresses { get; } = new("e-mail addresses", ShareKind.Stored, InKiB, _ => (64 * KiB, 4 * MiB));

    /// <summary>In which a whole share comes back.</summary>
    public TimeSpan Period { get; init; } = TimeSpan.FromDays(1);

    /// <summary>One command or one holding of up to this size is not counted.</summary>
    public long Free { get; init; }

    private static (long, long) Times(int calls, long size) => (size, calls * size);

    private static string InKiB(long bytes) => $"{bytes / KiB} KiB";
}
