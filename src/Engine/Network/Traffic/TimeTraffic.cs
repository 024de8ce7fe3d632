using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Timekeeping;

namespace DxNode.Engine.Network.Traffic;

/// <summary>The protocol has no way to ask for the time, but spots and stamps give it away.</summary>
internal sealed class TimeTraffic(EventLoop loop, ClockKeeper keeper)
{
    // A spot's time is cut to the minute.
    private static readonly TimeSpan HalfMinute = TimeSpan.FromSeconds(30);

    public void Note(Link link, Sentence sentence)
    {
        if (sentence.Number is 11 or 61)
        {
            keeper.Hear(link.Call, sentence.DateAndTime(3) + HalfMinute, hasDate: true);
        }
        else if (sentence.Number is 92 or 93)
        {
            keeper.Hear(link.Call, Stamps.Read(sentence, loop.UtcNow), hasDate: false);
        }
    }
}
