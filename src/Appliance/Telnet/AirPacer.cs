using DxNode.Appliance.Sockets;
using DxNode.Ax25.Channel;
using DxNode.Ax25.Link;
using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Telnet;

/// <summary>
/// Shares another node's radio among the callers of one listener. That node would queue all that it is given, so it is given
/// only what its channel can have carried by an estimate. The rest waits in the outboxes, where replies overtake and spots are
/// chosen.
/// </summary>
internal sealed class AirPacer : IEntryPort
{
    private const int FrameHeader = 16;
    private const int ReplyBurstsInARow = 2;

    // A reply is handed over a little early, so that the channel does not wait for it.
    private static readonly TimeSpan ReplyLead = TimeSpan.FromSeconds(2);

    // Replies and spots each go to whoever has had none for longest.
    private readonly Dictionary<IPacedTransport, Turns> callers = [];
    private readonly EventLoop loop;
    private readonly LoopTimer timer;
    private TimeSpan busyUntil;
    private TimeSpan pauseUntil;
    private int replyBursts;
    private bool wasOutOfTurn;

    public AirPacer(AirSettings settings, EventLoop loop) =>
        (Settings, this.loop, timer) = (settings, loop, loop.CreateTimer(Serve));

    public AirSettings Settings { get; set; }

    public bool HasRadio => true;

    public bool IsTerse => Settings.IsTerse;

    /// <summary>Notes that a caller may have something to send.</summary>
    public void Offer(IPacedTransport caller)
    {
        if (callers.TryAdd(caller, new Turns()))
        {
            caller.Connection.Closed += _ => callers.Remove(caller);
        }

        timer.Start(TimeSpan.Zero);
    }

    private static bool HasReply(IPacedTransport caller) =>
        caller.Connection is var line && (line.Outbox.Holds(Lane.Control) || (line.Outbox.HasReplies && !line.RepliesAreBulk));

    private static bool HasNotice(IPacedTransport caller) =>
        caller.Connection.Outbox is var outbox && (outbox.HasReplies || outbox.Holds(Lane.Bulletin) || outbox.HoldsFavouredSpot);

    private static bool HasBulk(IPacedTransport caller) =>
        !HasReply(caller) && (caller.Connection.Outbox.Holds(Lane.Spot) || HasNotice(caller));

    private void Serve()
    {
        var ready = callers.Keys.Where(caller => caller.AwaitsTurn).ToList();
        var readers = ready.Where(HasBulk).OrderBy(caller => callers[caller].LastBulk).ToList();
        var (replier, reader) = (ready.Where(HasReply).MinBy(caller => callers[caller].LastReply), readers.FirstOrDefault());
        if (replier is null && reader is null)
        {
            return;
        }

        // A long listing gives way to spots now and then.
        var isReply = replier is not null && (reader is null || replyBursts < ReplyBurstsInARow || pauseUntil > loop.Now);
        var due = replier is not null ? busyUntil - ReplyLead : busyUntil > pauseUntil ? busyUntil : pauseUntil;
        if (due > loop.Now)
        {
            timer.StartAt(due);
            return;
        }

        if (isReply)
        {
            replyBursts = reader is null ? 0 : replyBursts + 1;
            callers[replier!].LastReply = busyUntil;
            SendBurst(replier!, replier!.Connection.RepliesAreBulk ? Lane.Control : Lane.Reply);
        }
        else
        {
            // Announcements and watched spots go out of turn, but never twice running.
            var chosen = wasOutOfTurn ? reader! : readers.Find(HasNotice) ?? reader!;
            (replyBursts, wasOutOfTurn) = (0, chosen != reader);
            callers[chosen].LastBulk = busyUntil;
            var airtime = SendBurst(chosen, Lane.Spot);
            pauseUntil = busyUntil + (airtime * ((1 / Settings.SpotShare) - 1));
        }

        timer.Start(TimeSpan.Zero);
    }

    /// <summary>Sends one window of frames, and returns their time on the channel with that of the acknowledgement.</summary>
    private TimeSpan SendBurst(IPacedTransport caller, Lane last)
    {
        var (timing, link) = (ChannelTiming.ForBaud(Settings.Baud), LinkOptions.ForBaud(Settings.Baud));
        var room = new SpotRoom(link.Paclen * Math.Min(link.Window, timing.FramesInShortBurst(link.Paclen)), IsUnused: true);
        var burst = new List<byte>();
        for (; room.Bytes > 0 && caller.Connection.Outbox.TryTake(last, room, out var item); room = room.After(item))
        {
            burst.AddRange(caller.Escape(item.Text));
            burst.AddRange(item.EndsLine ? "\r\n"u8 : []);
        }

        // In one write, which the other node can pack into full frames.
        caller.Send([.. burst]);
        var frames = (burst.Count / link.Paclen) + 2;
        var airtime = (timing.AccessTime * 2) + timing.FrameTime(burst.Count) + (timing.FrameTime(FrameHeader) * frames);
        busyUntil = (busyUntil > loop.Now ? busyUntil : loop.Now) + airtime;
        return airtime;
    }

    private sealed class Turns
    {
        public TimeSpan LastReply { get; set; }

        public TimeSpan LastBulk { get; set; }
    }
}
