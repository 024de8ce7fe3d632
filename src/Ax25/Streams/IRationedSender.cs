namespace DxNode.Ax25.Streams;

/// <summary>The kinds of data that a sender has waiting, most urgent first.</summary>
[Flags]
public enum Urgency
{
    None = 0,

    /// <summary>What keeps a link alive.</summary>
    Control = 1,

    /// <summary>What somebody is waiting for. Like control, it is not held to the port's budget.</summary>
    Reply = 2,

    /// <summary>Bulk that may go a little ahead of its sender's fair turn.</summary>
    Notice = 4,

    /// <summary>What comes faster than the channel carries it, and so goes within the budget.</summary>
    Bulk = 8,

    Prompt = Control | Reply,
    Rationed = Notice | Bulk,
}

/// <summary>
/// A sender whose data is not all equally urgent. An <see cref="IStreamUser"/> that is not one of these sends only replies.
/// </summary>
public interface IRationedSender
{
    Urgency Waiting { get; }

    /// <summary>How many shares of the budget it has a claim to: one for each reader behind it.</summary>
    int Shares => 1;

    /// <summary>
    /// Gives the size of the burst that is about to be pulled, or 0 once that is done. Only in between may
    /// <see cref="Pull"/> start on rationed data.
    /// </summary>
    void Allow(int bytes);

    /// <inheritdoc cref="IStreamUser.Pull"/>
    ReadOnlyMemory<byte> Pull(int size);
}
