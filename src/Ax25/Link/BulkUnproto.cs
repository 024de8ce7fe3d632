using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Link;

/// <summary>A run of UI frames, such as a NODES broadcast, that goes in short bursts and has one share of the budget.</summary>
internal sealed class BulkUnproto(Airtime airtime) : IContender
{
    public Queue<Frame> Frames { get; } = new();

    public AirtimeUse AirtimeUse { get; } = new();

    public Urgency Waiting => Frames.Count > 0 ? Urgency.Notice : Urgency.None;

    public int Shares => 1;

    public bool OwesBulk => false;

    public List<Frame> TakeBurst(bool rationed)
    {
        var count = Math.Min(Frames.Count, airtime.Timing.FramesInShortBurst(Frames.Peek().Info.Length));
        return [.. Enumerable.Range(0, count).Select(_ => Frames.Dequeue())];
    }
}
