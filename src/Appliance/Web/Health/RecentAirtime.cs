using DxNode.Appliance.Radio;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Web.Health;

/// <summary>How much of the last minute each port's channel has been in use. The ports themselves keep only totals.</summary>
internal sealed class RecentAirtime
{
    private const int MarksKept = 7;
    private static readonly TimeSpan MarkInterval = TimeSpan.FromSeconds(10);

    private readonly Queue<(TimeSpan Time, Dictionary<RadioPort, (TimeSpan Sent, TimeSpan Heard)> Totals)> marks = new();
    private readonly Gauges gauges;
    private readonly EventLoop loop;
    private readonly LoopTimer timer;

    public RecentAirtime(Gauges gauges, EventLoop loop) =>
        (this.gauges, this.loop, timer) = (gauges, loop, loop.CreateTimer(Mark));

    public void Start()
    {
        marks.Clear();
        Mark();
    }

    public void Stop() => timer.Stop();

    public (double Sent, double Heard) PercentOf(RadioPort port)
    {
        var (time, totals) = marks.Peek();
        var (then, now) = (totals.GetValueOrDefault(port), port.Port.Airtime);
        var span = loop.Now - time > MarkInterval ? loop.Now - time : MarkInterval;
        return (Math.Min(100, 100 * (now.Sent - then.Sent) / span), Math.Min(100, 100 * (now.Heard - then.Heard) / span));
    }

    private void Mark()
    {
        timer.Start(MarkInterval);
        marks.Enqueue((loop.Now, gauges.Airtime()));
        if (marks.Count > MarksKept)
        {
            marks.Dequeue();
        }
    }
}
