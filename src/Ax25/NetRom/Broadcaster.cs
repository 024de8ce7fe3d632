using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;

namespace DxNode.Ax25.NetRom;

/// <summary>NODES broadcasts on one port, out and in.</summary>
internal sealed class Broadcaster(Port port, NetRomPortOptions portOptions, NetRomOptions options, RoutingTable table)
{
    // No two rounds of a node start closer together than this.
    private static readonly TimeSpan RoundLength = TimeSpan.FromSeconds(45);

    // A long round is spread out by the sender's budget, but does not pause for this long.
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(3);

    // Leaves the channel to the rest of the neighbour's round.
    private static readonly TimeSpan ReplyDelay = TimeSpan.FromSeconds(5);

    private TimeSpan? lastSent;

    public int Quality => portOptions.Quality;

    /// <summary>Null until the port has been announced.</summary>
    public TimeSpan? NextDeadline { get; private set; }

    public void SendBy(TimeSpan time) => NextDeadline = Deadline.Earliest(NextDeadline, time);

    public void Advance(TimeSpan now)
    {
        var isSending = port.BulkUnproto.Count > 0;
        lastSent = isSending ? now : lastSent;
        if (!(NextDeadline <= now))
        {
            return;
        }

        // Starting over would keep the end of a long table from ever going out.
        if (isSending)
        {
            NextDeadline = now + RoundLength;
            return;
        }

        (lastSent, NextDeadline) = (now, now + options.BroadcastInterval);
        var entries = options.Relay ? table.Advertise(portOptions.AdvertisedQuality) : [];
        var blank = new Frame(NodesBroadcast.Destination, options.Call, FrameKind.UI) { Pid = Pid.NetRom };
        var parts = entries.Chunk(NodesBroadcast.EntriesWithin(port.Options.Link.Paclen)).DefaultIfEmpty([])
            .Select(part => new NodesBroadcast(options.Alias, part).Encode()).ToList();

        // The first frame goes ahead of any call of ours, which a neighbour would otherwise take for a call for text.
        port.SendUnproto(blank.Destination, [], blank.Pid, parts[0]);
        parts[1..].ForEach(part => port.BulkUnproto.Enqueue(blank with { Info = part }));
    }

    public void Receive(Frame frame, TimeSpan now)
    {
        // What comes through a digipeater says nothing about a direct link, unless the sysop has given the path.
        var usable = frame.Path.Count == 0 || table.FindNeighbour(port, frame.Source) is { Locked: true };
        if (!usable || NodesBroadcast.Decode(frame.Info.Span) is not { } broadcast
            || table.LearnNeighbour(port, frame.Source, Quality) is not { Quality: > 0 } neighbour)
        {
            return;
        }

        neighbour.Down = false;
        table.Learn(neighbour, broadcast);
        var gap = now - neighbour.LastBroadcast;
        if (!StartsRound(neighbour, broadcast, now))
        {
            return;
        }

        // A neighbour ages our route once for each of its own broadcasts, so we must keep up with one that is faster than we are.
        // Staying silent just after our own round keeps two such nodes from answering each other. A newcomer may have missed that
        // round, so its answer is only put off.
        if (lastSent is { } sent && (gap is null || (gap < options.BroadcastInterval && now - sent > gap / 2)))
        {
            SendBy(Deadline.Latest(now + ReplyDelay, gap is null ? sent + RoundLength : now));
        }
    }

    /// <summary>Nothing marks a round, but a new one comes after a silence, or names again what opened the last.</summary>
    private bool StartsRound(Neighbour neighbour, NodesBroadcast broadcast, TimeSpan now)
    {
        var (gap, pause) = (now - neighbour.LastBroadcast, now - neighbour.LastNodesFrame);
        var repeats = neighbour.RoundOpener is not { } opener || broadcast.Entries.Count == 0
            || broadcast.Entries.Any(entry => entry.Call == opener);
        neighbour.LastNodesFrame = now;
        if (gap < RoundLength || (!repeats && pause < LongestPause && gap < options.BroadcastInterval))
        {
            return false;
        }

        (neighbour.LastBroadcast, neighbour.RoundOpener) = (now, broadcast.Entries is [var first, ..] ? first.Call : null);
        return true;
    }
}
