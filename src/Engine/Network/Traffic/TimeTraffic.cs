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
        var isSpot = sentence.Number is 11 or 61;
        if (isSpot || sentence.Number is 92 or 93)
        {
            var time = isSpot ? sentence.DateAndTime(3) + HalfMinute : Stamps.Read(sentence, loop.UtcNow);
            if (link.QueueDelay.HasWaited(time, loop.Now, isSpot, isPartnersOwn: !isSpot && sentence[1] == link.Call))
            {
                link.Backlog.Watch();
            }
            else
            {
                keeper.Hear(link.Call, time, hasDate: isSpot);
            }
        }
    }
}
