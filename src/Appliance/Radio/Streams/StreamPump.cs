using DxNode.Ax25.Streams;
using DxNode.Engine.Connections;

namespace DxNode.Appliance.Radio.Streams;

/// <summary>
/// Joins an AX.25 link or a NET/ROM circuit to a connection of the engine. It decides when the outbox is asked, and for how
/// much: only when the stream wants a frame. A burst of spots ends with a whole item, since the next may be long in coming.
/// The bytes are the codec's business.
/// </summary>
internal sealed class StreamPump(IStreamControl stream) : IStreamUser, IRationedSender, ITransport
{
    private const int MostEarlyBytes = 1024;

    private readonly TaskCompletionSource<CloseReason?> outcome = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly List<byte> early = [];
    private Connection? connection;
    private string? ending;

    // The items whose delivery matters, each with the count of the stream's bytes at its end.
    private readonly List<(long End, OutboxItem Item)> unacknowledged = [];
    private long bytesEncoded;
    private long bytesAcknowledged;

    // The part of an item that did not fit the last frame.
    private ReadOnlyMemory<byte> rest;
    private Lane restLane;

    // What is left of a turn for bulk, or null outside one.
    private SpotRoom? room;

    /// <summary>Null once the stream is up, or why it never came up.</summary>
    public Task<CloseReason?> Outcome => outcome.Task;

    public bool IsCarrying => connection is not null;

    public bool HasEnded => ending is not null;

    public bool CanReceive => connection?.WantsInput ?? early.Count < MostEarlyBytes;

    public Urgency Waiting => connection?.Outbox switch
    {
        null => Urgency.None,
        var outbox when Holds(outbox, Lane.Control) => Urgency.Control,
        var outbox when Holds(outbox, Lane.Reply) => connection.RepliesAreBulk ? Urgency.Notice : Urgency.Reply,
        var outbox when outbox.Holds(Lane.Bulletin) || !rest.IsEmpty => connection.IsClosed ? Urgency.Reply : Urgency.Notice,
        var outbox when outbox.Holds(Lane.Spot) => outbox.HoldsFavouredSpot ? Urgency.Notice
            : connection.Codec!.IsGathering ? Urgency.None
            : Urgency.Bulk,
        _ => Urgency.None,
    };

    public static string Explain(CloseReason reason) => reason switch
    {
        CloseReason.Closed => "we hung up",
        CloseReason.ClosedByPeer => "the station hung up",
        CloseReason.Refused => "the station is busy or refuses the call",
        CloseReason.NoAnswer => "the station does not answer",
        CloseReason.Reset => "the link was reset",
        CloseReason.Fault => "a fault in the node",
        _ => "the station takes no more data",
    };

    /// <summary>Starts to carry a connection, which gets what has arrived so far.</summary>
    public Connection Carry(Connection carried)
    {
        (connection, carried.Codec) = (carried, new TextCodec(carried));
        carried.Receive([.. early]);
        early.Clear();
        if (ending is not null)
        {
            carried.Lose(ending);
        }

        Wake();
        return carried;
    }

    /// <summary>Cancels <see cref="Outcome"/>, on the loop. WaitAsync would go by way of a pool thread.</summary>
    public void GiveUp() => outcome.TrySetCanceled();

    /// <summary>Ends the connection, but leaves the stream alone.</summary>
    public void End(string reason, bool isFade = false)
    {
        ending = reason;
        connection?.Lose(reason, isFade);
    }

    public void Wake()
    {
        if (HasEnded)
        {
            return;
        }

        if (connection is { IsClosed: true })
        {
            stream.Close();
        }
        else
        {
            stream.Wake();
        }
    }

    public void Allow(int bytes) => room = bytes > 0 ? new SpotRoom(bytes - rest.Length, IsUnused: rest.IsEmpty) : null;

    public ReadOnlyMemory<byte> Pull(int size)
    {
        if (room is null && (Waiting & Urgency.Prompt) == 0)
        {
            return default;
        }

        byte[]? frame = null;
        var length = 0;
        while (length < size && (!rest.IsEmpty || TakeItem()))
        {
            var part = rest[..Math.Min(rest.Length, size - length)];
            part.CopyTo((frame ??= new byte[size]).AsMemory(length));
            length += part.Length;
            rest = rest[part.Length..];
        }

        return frame.AsMemory(0, length);
    }

    void IStreamUser.OnConnected() => outcome.TrySetResult(null);

    void IStreamUser.OnReceived(ReadOnlySpan<byte> data)
    {
        if (connection is null)
        {
            early.AddRange(data);
        }
        else
        {
            connection.Codec!.Decode(data);
        }
    }

    void IStreamUser.OnAcknowledged(int bytes)
    {
        bytesAcknowledged += bytes;
        while (unacknowledged is [var (end, item), ..] && end <= bytesAcknowledged)
        {
            unacknowledged.RemoveAt(0);
            item.Delivered?.Invoke();
        }
    }

    IEnumerable<OutboxItem> ITransport.RecallUnacknowledged() => Recall(after: bytesAcknowledged);

    // Only a user's text is ever dropped. The cut may be in the middle of a line, which is then ended there.
    IEnumerable<OutboxItem> ITransport.DropUnsent()
    {
        if (stream.DropUnsent(this) is not (> 0 and var dropped))
        {
            return [];
        }

        var cut = bytesEncoded - rest.Length - dropped;
        (rest, restLane, bytesEncoded) = ("\r"u8.ToArray(), Lane.Reply, cut + 1);
        return Recall(after: cut);
    }

    void IStreamUser.OnClosed(CloseReason reason)
    {
        outcome.TrySetResult(reason);
        End(Explain(reason), isFade: reason is CloseReason.NoAnswer or CloseReason.Reset);
    }

    private List<OutboxItem> Recall(long after)
    {
        var recalled = unacknowledged.FindAll(entry => entry.End > after && entry.Item.IsWorthKeeping);
        unacknowledged.RemoveAll(recalled.Contains);
        return recalled.ConvertAll(entry => entry.Item with { Text = entry.Item.Original ?? entry.Item.Text, Original = null });
    }

    private bool Holds(Outbox outbox, Lane lane) => outbox.Holds(lane) || (!rest.IsEmpty && restLane == lane);

    private bool TakeItem()
    {
        var last = room is not null ? Lane.Spot : connection is { RepliesAreBulk: true } ? Lane.Control : Lane.Reply;
        if (connection?.Codec!.Encode(last, room ?? default) is not var (lane, bytes, items))
        {
            return false;
        }

        (rest, restLane, bytesEncoded) = (bytes, lane, bytesEncoded + bytes.Length);
        unacknowledged.AddRange(
            items.Where(item => item.Delivered is not null || item.IsWorthKeeping).Select(item => (bytesEncoded, item)));
        room = room is { } left ? new SpotRoom(left.Bytes - bytes.Length) : null;
        return true;
    }
}
