using DxNode.Engine.Scheduling;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Scheduling;

[TestClass]
public sealed class EventLoopTests : NodeTest
{
    [TestMethod]
    public void TimersFireInOrderAndARestartCancelsTheOldDeadline()
    {
        var fired = new List<string>();
        LoopTimer Timer(string name) => World.Loop.CreateTimer(() => fired.Add($"{name}@{World.Loop.Now.TotalSeconds}"));

        var (moved, stopped) = (Timer("moved"), Timer("stopped"));
        moved.Start(TimeSpan.FromSeconds(1));
        stopped.Start(TimeSpan.FromSeconds(2));
        Timer("plain").Start(TimeSpan.FromSeconds(3));
        moved.Start(TimeSpan.FromSeconds(5));
        stopped.Stop();
        World.Advance(10);
        Assert.AreEqual("plain@3 moved@5", string.Join(' ', fired));
        Assert.IsNull(World.Loop.NextDeadline);
    }

    [TestMethod]
    public void SettingTheDateMovesNoTimer()
    {
        var delay = World.Loop.Delay(TimeSpan.FromMinutes(1));
        World.StepClock(TimeSpan.FromDays(90));
        World.Advance(59);
        Assert.IsFalse(delay.IsCompleted);
        World.StepClock(TimeSpan.FromDays(-91));
        World.Advance(1);
        Assert.IsTrue(delay.IsCompleted);
    }

    [TestMethod]
    public void WorkOnAnotherThreadResumesOnTheLoop()
    {
        var loop = new EventLoop(TimeProvider.System);
        using var worker = new WorkerThread("test");
        var (workedOn, resumedOn) = (0, 0);
        loop.Spawn(async () =>
        {
            workedOn = await worker.RunAsync(() => Environment.CurrentManagedThreadId);
            resumedOn = Environment.CurrentManagedThreadId;
            loop.Stop();
        });
        loop.Run();
        Assert.AreEqual(Environment.CurrentManagedThreadId, resumedOn);
        Assert.AreNotEqual(resumedOn, workedOn);
    }

    [TestMethod]
    public void AFaultInUnawaitedWorkReachesTheHandlerAndTheLoopGoesOn()
    {
        var seen = new List<string>();
        World.Loop.FaultHandler = fault => seen.Add(fault.Message);
        World.Loop.Spawn(async () =>
        {
            await Task.Yield();
            throw new InvalidOperationException("late");
        });
        World.Loop.CreateTimer(() => seen.Add("next")).Start(TimeSpan.FromSeconds(1));
        World.Advance(1);
        Assert.AreEqual("late next", string.Join(' ', seen));
    }

    [TestMethod]
    public void AnIdleNodeSetsNoTimer()
    {
        User.Run("dx 14025 K1ABC");
        User.Run("bye");

        // Until the daily copy of what has just changed is made, and the spotter's address has been deleted.
        World.Advance(TimeSpan.FromDays(8));
        Assert.IsNull(World.Loop.NextDeadline);
    }
}
