using DxNode.Engine.Scheduling;
using Microsoft.Extensions.Time.Testing;

namespace DxNode.Engine.Tests.Harness;

/// <summary>A fake clock and one loop that any number of nodes share, so a run is the same every time.</summary>
internal sealed class World : IDisposable
{
    private readonly List<TestNode> nodes = [];
    private readonly SteppableClock clock;
    private bool settling;

    public World(DateTime? start = null)
    {
        clock = new SteppableClock(start ?? new DateTime(2026, 12, 21, 3, 16, 0, DateTimeKind.Utc));
        Loop = new EventLoop(clock);
    }

    public EventLoop Loop { get; }

    public TestNode AddNode(string call = "GB7DUT", Func<NodeSettings, NodeSettings>? configure = null)
    {
        nodes.Add(new TestNode(this, call, configure));
        return nodes[^1];
    }

    /// <summary>Runs all that is ready. Called from a job, it leaves that to the loop that is running already.</summary>
    public void Settle()
    {
        if (!settling)
        {
            settling = true;
            Loop.RunUntilIdle();
            settling = false;
        }
    }

    /// <summary>Moves the clock, stopping at each timer on the way.</summary>
    public void Advance(TimeSpan span)
    {
        var end = Loop.Now + span;
        Settle();
        while (Loop.Now < end)
        {
            clock.Advance((Loop.NextDeadline is { } next && next < end ? next : end) - Loop.Now);
            Settle();
        }
    }

    public void Advance(double seconds) => Advance(TimeSpan.FromSeconds(seconds));

    /// <summary>Lets time pass inside a job, as slow work does.</summary>
    public void Elapse(TimeSpan span) => clock.Advance(span);

    /// <summary>Sets the date as NTP would, without any time passing.</summary>
    public void StepClock(TimeSpan step) => clock.Offset += step;

    public void Dispose() => nodes.ForEach(node => node.Dispose());

    private sealed class SteppableClock(DateTime start) : TimeProvider
    {
        private readonly FakeTimeProvider inner = new(start);

        public TimeSpan Offset { get; set; }

        public override long TimestampFrequency => inner.TimestampFrequency;

        public void Advance(TimeSpan span) => inner.Advance(span);

        public override long GetTimestamp() => inner.GetTimestamp();

        public override DateTimeOffset GetUtcNow() => inner.GetUtcNow() + Offset;
    }
}
