using DxNode.Ax25.Channel;
using DxNode.Ax25.NetRom;
using DxNode.Ax25.Streams;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Ax25.Tests.NetRom;

/// <summary>
/// Five nodes in a ring of 1200 baud channels that lose a fifth of all frames: A-B-E, and the longer way A-C-D-E.
/// </summary>
[TestClass]
public sealed class NetworkTests(TestContext context)
{
    private const int Runs = 100;

    public enum Fault
    {
        None,
        RelayDies,
        SecondHopDies,
        FarEndDies,
    }

    [TestMethod]
    [DataRow(Fault.None)]
    [DataRow(Fault.RelayDies)]
    [DataRow(Fault.SecondHopDies)]
    [DataRow(Fault.FarEndDies)]
    public void CircuitsDeliverEveryByteInOrderOrReportFailureAndTakeTheSecondRoute(Fault fault)
    {
        var whole = Enumerable.Range(0, Runs).Count(seed => Exchange(seed, fault));
        context.WriteLine($"{whole} of {Runs} runs delivered everything; the rest reported a failure.");
        Assert.IsTrue(
            fault == Fault.FarEndDies ? whole == 0 : whole >= 0.9 * Runs, $"{whole} of {Runs} runs delivered everything.");
    }

    private static bool Exchange(int seed, Fault fault)
    {
        var world = new World(seed);
        Station a = Node("N0AAA"), b = Node("N0BBB"), c = Node("N0CCC"), d = Node("N0DDD"), e = Node("N0EEE");
        Medium[] hops = [Join(a, b), Join(b, e), Join(a, c), Join(c, d), Join(d, e)];
        Assert.IsTrue(world.RunUntil(() => HasBothRoutes(a, e) && HasBothRoutes(e, a), 86_400), $"Seed {seed} finds no routes.");

        var caller = a.OpenCircuit("N0EEE");
        byte[] up = new byte[4000], down = new byte[fault == Fault.None ? 30_000 : 10_000];
        world.Random.NextBytes(up);
        world.Random.NextBytes(down);
        caller.Send(up);
        world.RunUntil(() => e.Callers.Count > 0 || caller.Closed is not null, 3600);
        var callee = e.Callers.FirstOrDefault();
        callee?.Send(down);
        world.RunUntil(() => caller.Received.Count > 500 || caller.Closed is not null, 3600);
        var relayedBefore = d.NetRom!.Counters.Relayed;
        (b.Off, e.Off) = (fault == Fault.RelayDies, fault == Fault.FarEndDies);
        hops[1].Loss = fault == Fault.SecondHopDies ? 1 : hops[1].Loss;

        bool Arrived() => caller.Received.Count >= down.Length && callee?.Received.Count >= up.Length;
        bool Failed() => caller.Closed is not null || callee?.Closed is not null;
        Assert.IsTrue(world.RunUntil(() => Arrived() || Failed(), 5 * 3600), $"Seed {seed} hangs.");
        Assert.IsTrue(
            Arrived() || caller.Closed == CloseReason.NoAnswer || callee?.Closed == CloseReason.NoAnswer, $"Seed {seed}");
        caller.Stream.Close();
        Assert.IsTrue(world.RunUntil(() => caller.Closed is not null, 3600), $"Seed {seed} leaves a circuit open.");
        CollectionAssert.AreEqual(down[..Math.Min(down.Length, caller.Received.Count)], caller.Received, $"Seed {seed}");
        CollectionAssert.AreEqual(up[..Math.Min(up.Length, callee?.Received.Count ?? 0)], callee?.Received ?? [], $"Seed {seed}");
        if (Arrived() && fault != Fault.None)
        {
            Assert.IsGreaterThan(relayedBefore + 20, d.NetRom.Counters.Relayed, $"Seed {seed} did not take the second route.");
        }

        return Arrived();

        Station Node(string call) => new(world, call, options => options);

        Medium Join(Station first, Station second)
        {
            var air = new Medium(world, ChannelTiming.ForBaud(1200)) { Loss = 0.2 };
            first.Join(air);
            world.Run(7);
            second.Join(air);
            return air;
        }
    }

    // Fresh enough not to age out during the run.
    private static bool HasBothRoutes(Station from, Station to) =>
        from.NetRom!.Table.Find(to.Call)?.Routes.Count(route => route.Obsolescence >= Route.FreshObsolescence - 1) == 2;
}
