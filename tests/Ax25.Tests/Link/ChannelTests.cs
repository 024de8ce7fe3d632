using DxNode.Ax25.Channel;
using DxNode.Ax25.Streams;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Ax25.Tests.Link;

/// <summary>Whole stations on a simulated half-duplex channel.</summary>
[TestClass]
public sealed class ChannelTests(TestContext context)
{
    [TestMethod]
    [DataRow(300, false, 0.1)]
    [DataRow(1200, false, 0.2)]
    [DataRow(1200, true, 0.2)]
    [DataRow(9600, false, 0.2)]
    [DataRow(9600, true, 0.2)]
    [DataRow(0, true, 0.2)]
    [DataRow(1200, false, 0.4)]
    [DataRow(1200, true, 0.4)]
    public void EveryByteArrivesOnceAndInOrderOrTheLinkReportsFailure(int baud, bool version22, double loss)
    {
        const int Runs = 100;
        var whole = Enumerable.Range(0, Runs).Count(seed => Exchange(seed, baud, version22, loss));
        context.WriteLine($"{whole} of {Runs} runs delivered everything; the rest reported a failure.");

        // A link that always gives up would pass every other check.
        Assert.IsGreaterThanOrEqualTo(0.9 * Runs, whole);
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void AChannelThatDiesInMidTransferIsReportedAsAFailure(bool version22)
    {
        for (var seed = 0; seed < 20; seed++)
        {
            Assert.IsFalse(Exchange(seed, 1200, version22, loss: 0.1, diesAfterFrames: 20 + seed), $"Seed {seed}");
        }
    }

    [TestMethod]
    [DataRow(300, false)]
    [DataRow(1200, false)]
    [DataRow(1200, true)]
    [DataRow(9600, true)]
    public void NoFrameIsSentTwiceOnACleanChannel(int baud, bool ackMode)
    {
        var world = new World();
        var air = new Medium(world, ChannelTiming.ForBaud(baud));
        var node = new Station(world, "N0DXC").Join(air, options => options with { AckMode = ackMode });
        var user = new Station(world, "N0USR").Join(air).Connect("N0DXC", version22: false);
        world.RunUntil(() => user.Connected, 60);
        node.Callers[0].Send(new byte[8192]);
        Assert.IsTrue(world.RunUntil(() => user.Received.Count == 8192, 1000));
        Assert.AreEqual(0, node.Port.Counters.Resent);
        Assert.AreEqual(0, node.Port.Counters.Timeouts);
    }

    [TestMethod]
    public void LostFramesAreMadeGoodOnAChannelFarFasterThanThePortWasTold()
    {
        var world = new World();
        var wire = new Medium(world, ChannelTiming.Wire) { Loss = 0.15 };
        var node = new Station(world, "N0DXC").Join(wire, options => options with { Timing = ChannelTiming.ForBaud(1200) });
        var user = new Station(world, "N0USR").Join(wire).Connect("N0DXC", version22: false);
        world.RunUntil(() => user.Connected, 60);
        node.Callers[0].Send(new byte[20_000]);
        Assert.IsTrue(world.RunUntil(() => user.Received.Count == 20_000, 3600));
    }

    [TestMethod]
    public void TwelveUsersShareOneChannelAndSomeComeThroughADigipeater()
    {
        var world = new World(3);
        var air = new Medium(world, ChannelTiming.ForBaud(1200)) { Loss = 0.05 };
        var node = new Station(world, "N0DXC").Join(air);
        new Station(world, "N0DIG").Join(air, options => options with { Digipeat = true });
        var users = Enumerable.Range(0, 12).Select(i =>
        {
            var user = new Station(world, $"G9AA-{i}").Join(air).Connect("N0DXC", i % 2 == 0, i % 4 == 0 ? ["N0DIG"] : []);
            Assert.IsTrue(world.RunUntil(() => user.Connected, 120));
            return user;
        }).ToList();
        var texts = node.Callers.ConvertAll(_ => RandomBytes(world, 3000));
        foreach (var (caller, text) in node.Callers.Zip(texts))
        {
            caller.Send(text);
            caller.Stream.Close();
        }

        Assert.IsTrue(world.RunUntil(() => node.Port.Links.Count == 0, 3600));
        foreach (var (user, text) in users.Zip(texts))
        {
            CollectionAssert.AreEqual(text, user.Received);
        }
    }

    private static byte[] RandomBytes(World world, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => (byte)world.Random.Next())];

    /// <summary>Both ends send, and stall now and then. True if all of it arrived.</summary>
    private static bool Exchange(int seed, int baud, bool version22, double loss, int diesAfterFrames = int.MaxValue)
    {
        var world = new World(seed);
        var air = new Medium(world, baud == 0 ? ChannelTiming.Wire : ChannelTiming.ForBaud(baud))
        {
            Loss = loss,
            Duplication = 0.1,
            MaxDelay = TimeSpan.FromSeconds(seed % 4),
        };
        air.Drop = _ => air.Log.Count > diesAfterFrames;
        var node = new Station(world, "N0DXC").Join(air, options => options with { AckMode = seed % 5 == 0 });
        var caller = new Station(world, "N0USR").Join(air).Connect("N0DXC", version22);
        byte[] up = RandomBytes(world, 3000), down = RandomBytes(world, version22 ? 36_000 : 6000);
        caller.Send(up);
        world.RunUntil(() => node.Callers.Count > 0 || caller.Closed is not null, 3600);
        var callee = node.Callers.FirstOrDefault();
        callee?.Send(down);
        bool Arrived() => caller.Received.Count >= down.Length && callee?.Received.Count >= up.Length;
        while (!world.RunUntil(() => Arrived() || (caller.Closed ?? callee?.Closed) is not null, 20))
        {
            Assert.IsLessThan(TimeSpan.FromHours(10), world.Now, $"Seed {seed} hangs.");
            caller.CanReceive = world.Random.Next(5) > 0;
            callee?.CanReceive = world.Random.Next(5) > 0;
        }

        caller.Stream.Close();
        Assert.IsTrue(
            world.RunUntil(() => caller.Closed is not null && callee is not { Closed: null }, 3600), $"Seed {seed} hangs.");
        var reported =
            new[] { caller, callee }.Any(end => end?.Closed is not (null or CloseReason.Closed or CloseReason.ClosedByPeer));
        Assert.IsTrue(Arrived() || reported, $"Seed {seed} lost data without a word.");
        CollectionAssert.AreEqual(down[..Math.Min(down.Length, caller.Received.Count)], caller.Received, $"Seed {seed}");
        CollectionAssert.AreEqual(up[..Math.Min(up.Length, callee?.Received.Count ?? 0)], callee?.Received ?? [], $"Seed {seed}");
        Assert.IsLessThanOrEqualTo(caller.Received.Count, callee?.Acknowledged ?? 0, $"Seed {seed}");
        return Arrived();
    }
}
