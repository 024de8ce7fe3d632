using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;

namespace DxNode.Ax25.NetRom;

/// <summary>NODES broadcasts on one port, out and in.</summary>
internal sealed class Broadcaster(Port port, NetRomPortOptions portOptions, NetRomOptions options, RoutingTable table)
{
    // Frames from one neighbour that come closer together than this are one round.
    private static readonly TimeSpan RoundLength = TimeSpan.FromSeconds(45);

    // Leaves the channel to the rest of the neighbour's round.
    private static readonly TimeSpan ReplyDelay = TimeSpan.FromSeconds(5);

    private TimeSpan? lastSent;

    public int Quality => portOptions.Quality;

    /// <summary>Null until the port has been announced.</summary>
    public TimeSpan? NextDeadline { get; private set; }

    public void SendBy(TimeSpan time) => NextDeadline = Deadline.Earliest(NextDeadline, time);

    public void Advance(TimeSpan now)
    {
        if (!(NextDeadline <= now))
        {
            return;
        }

        (lastSent, NextDeadline) = (now, now + options.BroadcastInterval);
        var entries = options.Relay ? table.Advertise(portOptions.AdvertisedQuality) : [];
        foreach (var part in entries.Chunk(NodesBroadcast.MaxEntries).DefaultIfEmpty([]))
        {
            port.SendUnproto(NodesBroadcast.Destination, [], Pid.NetRom, new NodesBroadcast(options.Alias, part).Encode());
        }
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
        if (gap < RoundLength)
        {
            return;
        }

        // A neighbour ages our route once for each of its own broadcasts, so we must keep up with one that is faster than we are.
        // A newcomer is answered too. Staying silent just after our own round keeps two such nodes from answering each other.
        neighbour.LastBroadcast = now;
        var quiet = now - lastSent;
        if (gap is null ? quiet > RoundLength : gap < options.BroadcastInterval && quiet > gap / 2)
        {
            SendBy(now + ReplyDelay);
        }
    }
}
