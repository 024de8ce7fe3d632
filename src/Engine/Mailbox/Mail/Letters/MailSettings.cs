namespace DxNode.Engine.Mail.Letters;

/// <summary>How much mail the node holds, and for how long.</summary>
public sealed record MailSettings
{
    public const int MostMessages = 10_000;

    public int MessageBytes { get; init; } = 256 * 1024;

    public int MailboxMiB { get; init; } = 64;

    /// <summary>From a message's arrival until it expires.</summary>
    public TimeSpan Life { get; init; } = TimeSpan.FromDays(30);

    /// <summary>From one user below level 5. Each recipient counts.</summary>
    public int MessagesPerHour { get; init; } = 60;

    /// <summary>Takes the copies by e-mail. Without it there are none.</summary>
    public IEmailCarrier? Email { get; init; }

    public int EmailsPerHour { get; init; } = 30;
}

public interface IEmailCarrier
{
    /// <returns>Null once the server has taken the copy.</returns>
    Task<EmailFailure?> SendAsync(string address, Letter letter, IReadOnlyList<string> lines);
}

/// <param name="IsFinal">The server will never take this copy, so another try is useless.</param>
public sealed record EmailFailure(string Reason, bool IsFinal)
{
    /// <summary>The server refuses the node and not this copy, which is kept however long the mending takes.</summary>
    internal bool WaitsForSysop { get; init; }
}
