using DxNode.Appliance.Tests.Radio.Simulation;
using DxNode.Ax25.Channel;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Appliance.Tests.Radio;

/// <summary>Whole nodes among bit errors and hidden stations.</summary>
[TestClass]
public sealed class RoughChannelTests : SlowChannelTest
{
    [TestMethod]
    [DataRow(nameof(UserStack.Plain), 1000, 25)]
    [DataRow(nameof(UserStack.Plain), 2000, 12)]
    [DataRow(nameof(UserStack.NetRom), 1000, 30)]
    public void RepliesGetThroughNoiseAndNobodyIsDropped(string stack, int bitsPerError, int medianSeconds)
    {
        var trial = new ChannelTrial { Stack = Enum.Parse<UserStack>(stack), BitErrorRate = 1.0 / bitsPerError, Seconds = 600 };
        var result = (trial with { PauseSeconds = 30 }).Run(seeds: 5);
        Assert.AreEqual((0, 0), (result.Dropped, result.Unanswered));
        Assert.IsLessThanOrEqualTo(medianSeconds, result.Wait(50));
        Assert.IsGreaterThan(3, result.Spots.Average());
    }

    [TestMethod]
    [DataRow(nameof(UserStack.Plain))]
    [DataRow(nameof(UserStack.Own))]
    public void SixHiddenUsersHaveTheirRepliesAndStillGetSpots(string stack)
    {
        var trial = new ChannelTrial { Stack = Enum.Parse<UserStack>(stack), Users = 6, Hidden = true, BitErrorRate = 0.00001 };
        var result = trial.Run(seeds: 3);
        Assert.AreEqual((0, 0), (result.Dropped, result.Unanswered));
        Assert.IsLessThanOrEqualTo(30, result.Wait(90));
        Assert.IsGreaterThan(20, 6 * result.Spots.Average());
    }

    [TestMethod]
    public void AStationWhoseT1RestartsWithEachOfOurFramesGetsToRepeatItsCommandAmidSpots()
    {
        Start();
        var tnc = new PlainTnc(World, Air, "G9AAA", "GB7DUT") { T1 = TimeSpan.FromSeconds(7), CountsEveryFrameAsATry = true };
        var user = new SimulatedUser(World, tnc);
        World.Run(30);
        Air.BitErrorRate = 0.0005;
        Flood(600);
        KeepAsking(user, 600);
        Assert.IsFalse(user.Stream.HasClosed);
    }

    [TestMethod]
    [DataRow("", 256)]
    [DataRow("paclen = 128", 128)]
    public void PacketsGrowOnACleanLinkUnlessTheSysopHasSetThePaclen(string settings, int longest)
    {
        Start($"{settings}\n[netrom]\nalias = \"DUTDX\"");
        World.Run(60);
        var far = new Station(World, "GB7FAR", options => options).Join(Air);
        World.Run(120);
        Connect("G9AAA", far);
        Assert.IsLessThanOrEqualTo(128, Air.Log.Max(entry => entry.Bytes.Length - 16));
        Flood(100);
        World.Run(100);
        Assert.AreEqual(longest, Air.Log.Max(entry => entry.Bytes.Length - 16));
    }

    [TestMethod]
    [DataRow(300, "", false)]
    [DataRow(300, "netrom_advertise = 1", true)]
    [DataRow(1200, "", true)]
    public void OnHfOnlyThisNodeIsAdvertisedByDefault(int baud, string settings, bool namesOthers)
    {
        var air = new Medium(World, ChannelTiming.ForBaud(baud));
        Start($"{settings}\n[netrom]\nalias = \"DUTDX\"", air: air);
        World.Run(60);
        new Station(World, "GB7FAR", options => options).Join(air);
        World.Run(120);
        var before = air.Log.Count;
        Node.Sysop("send_nodes");
        World.Run(4);
        var broadcast = Ax25.Monitoring.FrameText.Describe(air.Log[before].Bytes);
        Assert.Contains("NODES from DUTDX", broadcast);
        Assert.AreEqual(namesOthers, broadcast.Contains("GB7FAR", StringComparison.Ordinal));
    }
}
