using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Link;

/// <summary>Bulk data in UI frames, which has one share of the port like any link.</summary>
/// <param name="blank">The frame without its data.</param>
internal sealed class Broadcast(PortOptions options, Frame blank, IRationedSender sender) : IContender
{
    public AirtimeUse AirtimeUse { get; } = new();

    public Urgency Waiting => sender.Waiting & Urgency.Rationed;

    public int Shares => sender.Shares;

    public bool OwesBulk => false;

    public List<Frame> TakeBurst(bool rationed)
    {
        var paclen = options.Link.Paclen;
        List<Frame> burst = [];
        sender.Allow(Math.Min(options.Link.Window, options.Timing.FramesInShortBurst(paclen)) * paclen);
        while (sender.Pull(paclen) is { IsEmpty: false } data)
        {
            burst.Add(blank with { Info = data });
        }

        sender.Allow(0);
        return burst;
    }
}
