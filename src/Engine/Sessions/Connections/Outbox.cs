using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;

namespace DxNode.Engine.Connections;

/// <summary>
/// What waits to be sent on one connection. The transport pulls the most urgent item when it has room. A fast link gets every
/// spot in order, and a slow one a choice. When the outbox is full, spots go first and then the oldest bulletins.
/// </summary>
public sealed class Outbox
{
    /// <summary>What an item holds in memory beyond its text.</summary>
    internal const int BytesPerItem = 64;

    private const int UsualItems = 256;

    private static readonly TimeSpan SlowNoticeInterval = TimeSpan.FromMinutes(1);

    private readonly Queue<(OutboxItem Item, TimeSpan Since)>[] lanes = [new(), new(), new(), new()];
    private readonly SpotChooser? chooser;
    private readonly SkipTally skipped;
    private readonly EventLoop loop;
    private readonly Action changed;
    private Queue<OutboxItem>? held;
    private int mostHeld;
    private int missedWhileHeld;
    private int queuedBytes;
    private Hold? backlogCost;

    internal Outbox(EventLoop loop, Limits limits, bool isSlow, Action changed)
    {
        (this.loop, Limits, this.changed) = (loop, limits, changed);
        chooser = isSlow ? new SpotChooser(loop, OnDropped) : null;
        skipped = new SkipTally(loop, isSlow ? SlowNoticeInterval : TimeSpan.Zero, changed);
    }

    /// <summary>The size of all that waits.</summary>
    public int Bytes => queuedBytes + (chooser?.Bytes ?? 0);

    public bool IsEmpty => Bytes == 0 && !NoticeIsDue;

    /// <summary>Whether a reply, or something more urgent still, is waiting.</summary>
    public bool HasReplies => UrgentBytes > 0;

    /// <summary>Whether a spot waits that its reader has asked to get first.</summary>
    public bool HoldsFavouredSpot => OpenChooser is { HoldsFavoured: true };

    /// <summary>Words the notice that so many lines were dropped. Without it the peer is not told.</summary>
    public Func<int, string>? SkipNotice { get; set; }

    /// <summary>Called for each item that is dropped.</summary>
    public Action<OutboxItem>? Dropped { get; set; }

    internal Limits Limits { get; set; }

    /// <summary>Turns a line of UTF-8 into the reader's character set. The control lane is not text, and is left alone.</summary>
    internal Func<byte[], byte[]>? Recode { get; set; }

    /// <summary>The size of what may not be dropped.</summary>
    internal int UrgentBytes { get; private set; }

    internal long BytesTaken { get; private set; }

    internal bool IsOverfull => UrgentBytes > Limits.OutputBytes;

    internal bool IsSealed { get; private set; }

    internal bool HasToldOfSkips => skipped.HasTold;

    /// <summary>Called when the transport has taken the last reply.</summary>
    internal Action? RepliesTaken { get; init; }

    /// <summary>Who may take a spot without its being queued.</summary>
    internal ITransport? Shortcut { get; init; }

    /// <summary>Whoever adds replies raises this, and it is given back when they have all been taken.</summary>
    internal Hold? ReplyCost { get; private set; }

    /// <summary>The transport calls <see cref="OutboxItem.Delivered"/> itself.</summary>
    internal bool AwaitsAcknowledgement { get; set; }

    /// <summary>A link that packs spots has room for nearly all, so none replaces another, and each may wait longer.</summary>
    internal bool KeepsEverySpot { get; set; }

    /// <summary>All that waits, each with the time at which it was queued.</summary>
    internal IEnumerable<(OutboxItem Item, TimeSpan Since)> Waiting =>
        lanes.SelectMany(lane => lane).Concat(chooser?.Waiting ?? []);

    private Queue<(OutboxItem Item, TimeSpan Since)> Spots => lanes[(int)Lane.Spot];

    // While spots are held back they wait in the chooser as ever, where they grow old and are replaced.
    private SpotChooser? OpenChooser => held is null ? chooser : null;

    private bool NoticeIsDue => held is null && skipped.Count > 0 && skipped.IsDue(isIdle: Bytes == 0);

    /// <summary>Queues items and wakes the transport once, so that they can share a packet.</summary>
    public void Add(params ReadOnlySpan<OutboxItem> items)
    {
        if (IsSealed)
        {
            return;
        }

        foreach (var item in items)
        {
            if (held is null || item.Lane <= Lane.Reply)
            {
                lanes[(int)item.Lane].Enqueue((item, loop.Now));
                Count(item, +1);
            }
            else
            {
                held.Enqueue(item);
                if (held.Count > mostHeld)
                {
                    OnDropped(held.Dequeue());
                }
            }
        }

        TrimAndWake();
    }

    /// <summary>Queues a spot with what a slow link needs to choose among them.</summary>
    /// <param name="station">The call that is spotted.</param>
    /// <param name="isFavoured">It goes before other spots, and may wait longer.</param>
    public void AddSpot(byte[] text, string station, bool isFavoured = false) =>
        AddSpot(new OutboxItem(Lane.Spot, text) { Interest = isFavoured ? Interest.Watched : Interest.None }, station);

    /// <summary>Keeps spots and bulletins back until <see cref="Release"/>, and of them only the latest.</summary>
    public void HoldBack(int most) => (held, mostHeld) = (held ?? new(), most);

    public void Release() => EndHold();

    /// <summary>Whether a lane has anything to take. The notice of skipped spots counts as a spot.</summary>
    public bool Holds(Lane lane)
    {
        if (lane != Lane.Spot)
        {
            return lanes[(int)lane].Count > 0;
        }

        chooser?.Expire();
        return Spots.Count > 0 || OpenChooser?.Bytes > 0 || NoticeIsDue;
    }

    public bool TryTake(out OutboxItem item) => TryTake(Lane.Spot, SpotRoom.Unlimited, out item);

    /// <summary>Takes the most urgent item from the lanes up to <paramref name="last"/>; a spot only if it fits.</summary>
    public bool TryTake(Lane last, SpotRoom room, out OutboxItem item)
    {
        var isTaken = TryTakeUnicode(last, room, out item);
        item = isTaken && Recode is not null && item.Lane != Lane.Control
            ? item with { Text = Recode(item.Text), Original = item.Text }
            : item;
        (AwaitsAcknowledgement ? null : item.Delivered)?.Invoke();
        return isTaken;
    }

    /// <summary>Queues an item that has its spot.</summary>
    internal void AddSpot(in OutboxItem item) => AddSpot(item, item.Spot!.Dx.Call);

    /// <returns>How many spots and bulletins were lost while they were held back.</returns>
    internal int EndHold()
    {
        chooser?.Expire();

        // All in one lane, which keeps their order.
        OutboxItem[] items = [.. (held ?? []).Select(item => item with { Lane = Lane.Bulletin })];
        (var missed, missedWhileHeld, held) = (missedWhileHeld, 0, null);
        Add(items);
        return missed;
    }

    /// <summary>Has what waits here count against a user's shares. Past that of unread spots, the oldest go.</summary>
    internal void ChargeTo(Spender user) => (ReplyCost, backlogCost) = (user.Hold(Share.Memory), user.Hold(Share.Backlog));

    /// <summary>Whether so much more would leave half the room for what may not be dropped.</summary>
    internal bool CanSpare(int bytes) => UrgentBytes + bytes <= Limits.OutputBytes / 2;

    /// <summary>Removes the waiting items of some kind, wherever they are, and returns them.</summary>
    internal List<OutboxItem> Extract(Func<OutboxItem, bool> isMeant)
    {
        List<OutboxItem> found =
            [.. lanes.SelectMany(lane => Sift(lane, entry => isMeant(entry.Item)), (_, entry) => entry.Item)];
        found.ForEach(item => Count(item, -1));
        return [.. found, .. Sift(held ?? [], isMeant), .. chooser?.Extract(isMeant) ?? []];
    }

    /// <summary>Takes no more items, and discards those of this lane and the less urgent ones.</summary>
    internal void Seal(Lane discardFrom)
    {
        IsSealed = true;
        skipped.Reset();
        chooser?.Clear();
        Extract(item => item.Lane >= discardFrom).ForEach(item => item.Watch?.Note(DeliveryState.Lost));
    }

    private static List<T> Sift<T>(Queue<T> queue, Func<T, bool> isMeant)
    {
        var parts = queue.ToLookup(isMeant);
        queue.Clear();
        parts[false].ToList().ForEach(queue.Enqueue);
        return [.. parts[true]];
    }

    private void AddSpot(in OutboxItem item, string station)
    {
        if (queuedBytes == 0 && !IsSealed && chooser is null && held is null
            && Recode is null && Shortcut?.TrySendAtOnce(item.Text) == true)
        {
            BytesTaken += item.Size;
        }
        else if (chooser is null)
        {
            Add(item);
        }
        else if (!IsSealed)
        {
            chooser.Add(item, station, Limits.RadioSpotWait * (KeepsEverySpot ? 3 : 1), replaces: !KeepsEverySpot);
            TrimAndWake();
        }
    }

    private bool TryTakeUnicode(Lane last, SpotRoom room, out OutboxItem item)
    {
        for (var lane = Lane.Control; lane <= last && lane < Lane.Spot; lane++)
        {
            if (lanes[(int)lane].TryPeek(out var entry))
            {
                item = entry.Item.Lines is { } lines ? new OutboxItem(lane, lines.TakeLine()) : entry.Item;
                if (entry.Item.Lines is not { Count: > 0 })
                {
                    lanes[(int)lane].Dequeue();
                }

                Count(item, -1);
                BytesTaken += item.Size;
                if (lane <= Lane.Reply && UrgentBytes == 0)
                {
                    RepliesTaken?.Invoke();
                }

                return true;
            }
        }

        item = default;
        return last == Lane.Spot && TryTakeSpot(room, out item);
    }

    private bool TryTakeSpot(SpotRoom room, out OutboxItem item)
    {
        chooser?.Expire();
        if (NoticeIsDue && OutboxItem.Line(Lane.Bulletin, SkipNotice!(skipped.Count)) is var notice && room.Fits(notice))
        {
            skipped.Reset();
            item = notice;
            return true;
        }

        item = default;
        if (Spots.TryPeek(out var oldest) && room.Fits(oldest.Item))
        {
            Count(item = Spots.Dequeue().Item, -1);
        }
        else if (OpenChooser is not { } open || !open.TryTake(room, out item))
        {
            return false;
        }

        BytesTaken += item.Size;
        skipped.OnSpotSent();
        return true;
    }

    private void TrimAndWake()
    {
        while ((Bytes > Limits.OutputBytes || IsPastShare())
            && (DropOldest(Lane.Spot) || chooser?.DropWorst() == true || DropOldest(Lane.Bulletin)))
        {
        }

        changed();
    }

    private bool IsPastShare() => backlogCost?.Reserve(
        queuedBytes - UrgentBytes + (BytesPerItem * (Spots.Count + lanes[(int)Lane.Bulletin].Count))) is not null;

    private bool DropOldest(Lane lane)
    {
        if (!lanes[(int)lane].TryDequeue(out var entry))
        {
            return false;
        }

        Count(entry.Item, -1);
        OnDropped(entry.Item);
        return true;
    }

    private void OnDropped(OutboxItem item)
    {
        if (held is not null)
        {
            missedWhileHeld++;
        }
        else if (SkipNotice is not null)
        {
            skipped.Add();
        }

        item.Watch?.Note(DeliveryState.Lost);
        Dropped?.Invoke(item);
    }

    private void Count(OutboxItem item, int sign)
    {
        queuedBytes += sign * item.Size;
        UrgentBytes += item.Lane <= Lane.Reply ? sign * item.Size : 0;
        if (lanes[(int)item.Lane] is { Count: 0 } emptied)
        {
            (item.Lane == Lane.Reply ? ReplyCost : queuedBytes == UrgentBytes ? backlogCost : null)?.Dispose();
            if (emptied.Capacity > UsualItems)
            {
                emptied.TrimExcess();
            }
        }
    }
}
