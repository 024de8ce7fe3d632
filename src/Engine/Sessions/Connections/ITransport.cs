namespace DxNode.Engine.Connections;

/// <summary>The side of a <see cref="Connection"/> that moves bytes. Everything here happens on the loop.</summary>
public interface ITransport
{
    /// <summary>
    /// Something has changed: the outbox has items, <see cref="Connection.WantsInput"/> has come back, or the
    /// connection has closed. The transport may take items now or later. Once the connection is closed, it sends
    /// what the outbox still holds and then hangs up. The engine may be in the middle of a broadcast, so this call
    /// must not feed it input.
    /// </summary>
    void Wake();

    /// <summary>
    /// Offers a spot's line when nothing waits in the outbox. With thousands of users, the way through the outbox costs more in
    /// cache misses than all the rest of the node.
    /// </summary>
    /// <returns>False to have it queued as usual.</returns>
    bool TrySendAtOnce(byte[] line) => false;

    /// <summary>Gives back the items worth keeping that it has taken, and that the peer has not acknowledged.</summary>
    internal IEnumerable<OutboxItem> RecallUnacknowledged() => [];

    /// <summary>Forgets what it has taken and not yet begun to send, and gives back what of that is worth keeping.</summary>
    internal IEnumerable<OutboxItem> DropUnsent() => [];

    /// <summary>The dialogue is about to take a line, which is null if it passed the limit.</summary>
    internal void OnLineBegun(byte[]? line)
    {
    }

    /// <summary>The dialogue is ready for its next line.</summary>
    internal void OnStepEnded()
    {
    }
}
