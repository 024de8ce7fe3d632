namespace DxNode.Engine.Connections;

/// <summary>
/// What waits to be sent on one connection. The transport pulls the most urgent item when it has room. When the
/// outbox is full, the oldest spots go first and then the oldest bulletins.
/// </summary>
public sealed class Outbox
{
    // On a channel that is always behind, a notice for every loss would crowd out the spots.
    private const int LinesBetweenNotices = 20;

    private readonly Queue<OutboxItem>[] lanes = [new(), new(), new(), new()];
    private readonly int mostBytes;
    private readonly int mostSpots;
    private readonly Action changed;
    private int skipped;
    private int linesUntilNotice;

    internal Outbox(int mostBytes, int mostSpots, Action changed) =>
        (this.mostBytes, this.mostSpots, this.changed) = (mostBytes, mostSpots, changed);

    /// <summary>The size of all that waits.</summary>
    public int Bytes { get; private set; }

    public bool IsEmpty => Bytes == 0 && !NoticeIsDue;

    /// <summary>Whether a reply, or something more urgent still, is waiting.</summary>
    public bool HasReplies => UrgentBytes > 0;

    /// <summary>Words the notice that so many lines were dropped. Without it the peer is not told.</summary>
    public Func<int, string>? SkipNotice { get; set; }

    /// <summary>Called for each item that is dropped for lack of room.</summary>
    public Action<OutboxItem>? Dropped { get; set; }

    /// <summary>The size of what may not be dropped.</summary>
    internal int UrgentBytes { get; private set; }

    internal bool IsOverfull => UrgentBytes > mostBytes;

    internal bool IsSealed { get; private set; }

    /// <summary>Called when the transport has taken the last reply.</summary>
    internal Action? RepliesTaken { get; set; }

    private bool NoticeIsDue =>
        skipped > 0 && SkipNotice is not null && UrgentBytes == 0 && (linesUntilNotice <= 0 || Bytes == 0);

    /// <summary>Queues items and wakes the transport once, so that they can share a packet.</summary>
    public void Add(params ReadOnlySpan<OutboxItem> items)
    {
        if (IsSealed)
        {
            return;
        }

        foreach (var item in items)
        {
            lanes[(int)item.Lane].Enqueue(item);
            Count(item, +1);
        }

        while (lanes[(int)Lane.Spot].Count > mostSpots)
        {
            DropOldest(Lane.Spot);
        }

        while (Bytes > mostBytes && (DropOldest(Lane.Spot) || DropOldest(Lane.Bulletin)))
        {
        }

        changed();
    }

    public bool TryTake(out OutboxItem item)
    {
        if (NoticeIsDue)
        {
            item = OutboxItem.Line(Lane.Bulletin, SkipNotice!(skipped));
            (skipped, linesUntilNotice) = (0, LinesBetweenNotices);
            return true;
        }

        foreach (var lane in lanes)
        {
            if (lane.TryDequeue(out item))
            {
                Count(item, -1);
                linesUntilNotice = Math.Max(0, linesUntilNotice - 1);
                if (item.Lane <= Lane.Reply && UrgentBytes == 0)
                {
                    RepliesTaken?.Invoke();
                }

                return true;
            }
        }

        item = default;
        return false;
    }

    /// <summary>Takes no more items, and discards those of this lane and the less urgent ones.</summary>
    internal void Seal(Lane discardFrom)
    {
        (IsSealed, skipped) = (true, 0);
        foreach (var lane in lanes[(int)discardFrom..])
        {
            while (lane.TryDequeue(out var item))
            {
                Count(item, -1);
            }
        }
    }

    private bool DropOldest(Lane lane)
    {
        if (!lanes[(int)lane].TryDequeue(out var item))
        {
            return false;
        }

        Count(item, -1);
        skipped++;
        Dropped?.Invoke(item);
        return true;
    }

    private void Count(OutboxItem item, int sign)
    {
        Bytes += sign * item.Size;
        UrgentBytes += item.Lane <= Lane.Reply ? sign * item.Size : 0;
    }
}
