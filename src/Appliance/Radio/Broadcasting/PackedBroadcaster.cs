using System.Text;
using DxNode.Ax25.Link;
using DxNode.Ax25.Streams;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Packing;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Radio.Broadcasting;

/// <summary>
/// Fills a port's UI frames with packed spots, their repairs, the time and a word in clear. As many spots as the channel soon
/// carries wait here, in order. Only the rest stay in the outbox, where a spot gives way to a newer one of the same call.
/// </summary>
internal sealed class PackedBroadcaster : IRationedSender
{
    // Each transmission and each frame has its price, so after one burst of spots the next are gathered for a moment.
    private static readonly TimeSpan Gathering = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan TimeInterval = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan NoticeInterval = TimeSpan.FromMinutes(10);

    private readonly List<(PackedSpot Spot, TimeSpan Since)> next = [];
    private readonly BroadcastPacker packer = new();
    private readonly string name;
    private readonly Port port;
    private readonly Outbox outbox;
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly LoopTimer timer;
    private TimeSpan spotsAt;
    private TimeSpan timeAt;
    private TimeSpan noticeAt;
    private int room;
    private int skipped;

    /// <param name="wake">Called when something may have become due.</param>
    public PackedBroadcaster(string name, Port port, SpotBroadcasts broadcasts, EventLoop loop, Log log, Action wake)
    {
        (this.name, this.port, this.loop, this.log, timer) = (name, port, loop, log, loop.CreateTimer(wake));
        outbox = broadcasts.Open(name, () =>
        {
            Refill();
            wake();
        });
        (outbox.SkipNotice, outbox.Dropped) = (null, _ => skipped++);
        timeAt = loop.Now + Gathering;
    }

    public Urgency Waiting
    {
        get
        {
            Refill();
            var repairAt = packer.RepairAt;
            var due = next.Count > 0 ? spotsAt : repairAt < timeAt ? repairAt.Value : timeAt;
            if (due <= loop.Now)
            {
                return Urgency.Bulk;
            }

            timer.StartAt(due);
            return Urgency.None;
        }
    }

    // What the port's budget carries in about ten seconds, at 16 bytes on the air for each spot.
    private int Capacity => port.Options.Timing.Baud is > 0 and var baud
        ? (int)Math.Clamp(baud / 8 * Math.Min(port.Options.BulkShare, port.Options.DutyCycle) * 10 / 16, 4, 1000)
        : 1000;

    public void Allow(int bytes) => room = bytes;

    public ReadOnlyMemory<byte> Pull(int size)
    {
        if (room <= 0)
        {
            return default;
        }

        room -= size;
        var now = loop.Now;
        if (noticeAt <= now && (next.Count > 0 || !loop.Clock.IsInDoubt))
        {
            return Notice();
        }

        // A repair that is nearly due shares this transmission, unless spots need the room.
        if ((next.Count > 0 ? packer.OwesRepair : packer.RepairAt <= now + Gathering / 2) && packer.Repair(now) is { } repair)
        {
            return repair;
        }

        return next.Count > 0 || timeAt <= now ? Pack(size) : default;
    }

    private byte[] Pack(int size)
    {
        var now = loop.Now;
        (timeAt, spotsAt) = (now + TimeInterval, next.Count > 0 ? now + Gathering : spotsAt);
        DateTime? time = loop.Clock.IsInDoubt ? null : loop.UtcNow;
        if (next.Count == 0 && time is null)
        {
            return [];
        }

        var spots = next.ConvertAll(waiting => waiting.Spot);
        var frame = packer.Pack(spots, time, size, now);
        next.RemoveRange(0, next.Count - spots.Count);
        Refill();
        return frame;
    }

    /// <summary>
    /// Tells anyone who monitors the channel whose frames these are and how to read them, whatever id_minutes says.
    /// </summary>
    private byte[] Notice()
    {
        noticeAt = loop.Now + NoticeInterval;
        if (skipped > 0)
        {
            log.Warning($"Port {name} has left {Plural.Of(skipped, "spot")} out of its broadcast, for lack of room; a filter "
                + $"for {SpotBroadcasts.NameOf(name).ToLowerInvariant()} would choose which");
            skipped = 0;
        }

        return Encoding.ASCII.GetBytes(
            $"{port.Options.Call} DX spots in dxnode packed format {Tables.Version}; see dxnode listen\r");
    }

    private void Refill()
    {
        skipped += next.RemoveAll(waiting => loop.Now - waiting.Since > LongestWait);
        while (next.Count < Capacity && outbox.TryTake(Lane.Spot, Free(), out var item))
        {
            var spot = item.Spot!;
            var packed = new PackedSpot(spot.Frequency.Hertz, spot.Dx.Call, spot.Spotter.Call, spot.Comment, spot.Time);
            if (packed.Fits)
            {
                next.Add((packed, loop.Now));
            }
        }

        // The outbox measures its room in lines of text.
        SpotRoom Free() => new((Capacity - next.Count) * 76, IsUnused: true);
    }
}
