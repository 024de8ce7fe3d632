using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Links;

/// <summary>
/// Pings a neighbour, times its answers, and ends the link when too many stay out. Other traffic does not count.
/// </summary>
internal sealed class Pinger
{
    private static readonly TimeSpan FirstPing = TimeSpan.FromSeconds(5);

    private readonly Link link;
    private readonly EventLoop loop;
    private readonly LoopTimer timer;
    private readonly Action send;
    private TimeSpan sentAt;
    private TimeSpan dueAt;

    public Pinger(Link link, EventLoop loop, Action send)
    {
        (this.link, this.loop, this.send) = (link, loop, send);
        timer = loop.CreateTimer(OnDue);
        link.Connection.Closed += _ => timer.Stop();
    }

    /// <summary>The neighbour has answered a ping, whoever had it sent.</summary>
    public event Action? Answered;

    public int Unanswered { get; private set; }

    /// <summary>The smoothed round trip, once there has been an answer.</summary>
    public TimeSpan? RoundTrip { get; private set; }

    public TimeSpan? UntilNext => timer.IsRunning ? dueAt - loop.Now : null;

    /// <summary>Starts afresh, as the link comes up or its interval changes.</summary>
    public void Restart() => Schedule(FirstPing);

    public void Stop() => timer.Stop();

    public void OnAnswer()
    {
        // With several outstanding there is no telling which one this answers.
        if (Unanswered == 1)
        {
            var sample = loop.Now - sentAt;
            RoundTrip = RoundTrip is { } average ? average + ((sample - average) / 4) : sample;
        }

        Unanswered = 0;
        Answered?.Invoke();
    }

    private void OnDue()
    {
        if (Unanswered >= link.Partner.Obscount)
        {
            link.Close($"no answer to {Plural.Of(Unanswered, "ping")}");
            return;
        }

        (Unanswered, sentAt) = (Unanswered + 1, loop.Now);
        Schedule(link.Partner.PingInterval);
        send();
    }

    private void Schedule(TimeSpan delay)
    {
        timer.Stop();
        if (link.Partner.PingInterval > TimeSpan.Zero)
        {
            timer.StartAt(dueAt = loop.Now + delay);
        }
    }
}
