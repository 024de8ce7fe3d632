namespace DxNode.Ax25.Streams;

/// <summary>Why a link or circuit ended.</summary>
public enum CloseReason
{
    /// <summary>We closed it.</summary>
    Closed,

    /// <summary>The other station closed it.</summary>
    ClosedByPeer,

    /// <summary>The other station turned the call down.</summary>
    Refused,

    /// <summary>The retries ran out.</summary>
    NoAnswer,

    /// <summary>One end lost its state, so data may be missing.</summary>
    Reset,

    /// <summary>The other station stayed busy while we waited to close.</summary>
    Stalled,

    /// <summary>Our own code threw while it served this stream.</summary>
    Fault,
}

/// <summary>A reliable stream to another station: an AX.25 link or a NET/ROM circuit.</summary>
public interface IStreamControl
{
    /// <summary>Says that the user has new data to send, or can receive again.</summary>
    void Wake();

    /// <summary>Disconnects once the user has no more to send and all of it has been acknowledged.</summary>
    void Close();

    /// <summary>Disconnects now, dropping what is unsent.</summary>
    void Abort();

    /// <summary>
    /// Forgets what has been pulled from a user and has not begun to go out, and returns how many bytes that was. They are the
    /// last that the user gave, and may start in the middle of a line. What is on its way cannot be taken back.
    /// </summary>
    internal int DropUnsent(IStreamUser user) => 0;
}

/// <summary>
/// What sits on top of a stream. It is asked for data only when that data can go out, so nothing grows stale in between.
/// It may call the stream's methods from any of these. What it throws ends its stream and no other.
/// </summary>
public interface IStreamUser
{
    /// <summary>While false, the other station is told to wait. Data that is on its way still arrives.</summary>
    bool CanReceive { get; }

    void OnConnected();

    /// <summary>
    /// The contents of the next frame, or nothing. Text keeps within <paramref name="size"/>; a packet that cannot be split may
    /// take up to 256 bytes. The stream keeps the memory until it has been acknowledged.
    /// </summary>
    ReadOnlyMemory<byte> Pull(int size);

    void OnReceived(ReadOnlySpan<byte> data);

    /// <summary>
    /// So many more of the bytes that were pulled, in their order, have reached the other end. On a circuit that is the far node,
    /// which may still hold them for its own user.
    /// </summary>
    internal void OnAcknowledged(int bytes)
    {
    }

    /// <summary>The last call, made once.</summary>
    void OnClosed(CloseReason reason);
}
