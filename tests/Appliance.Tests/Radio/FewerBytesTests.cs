using DxNode.Appliance.Tests.Radio.Simulation;

namespace DxNode.Appliance.Tests.Radio;

/// <summary>Making the most of the few spots that a shared channel carries.</summary>
[TestClass]
public sealed class FewerBytesTests : SlowChannelTest
{
    [TestMethod]
    public void APortMakesItsUsersTerseAtAReloadUnlessTheyHaveAskedOtherwise()
    {
        Start();
        var (plain, program) = (Connect("G4AAA"), Connect("G4BBB"));
        program.Stream.Send("unset/terse");
        Node.Spot("K1ABC", "up");
        World.Run(30);

        Node.WriteConfiguration("terse = true");
        Node.Sysop("load/all");
        Node.Spot("K2ABC", "up");
        plain.Stream.Send("");
        World.Run(30);
        Assert.AreEqual("75 35", string.Join(' ', plain.Spots.Select(spot => spot.Text.Length)));
        Assert.AreEqual("75 75", string.Join(' ', program.Spots.Select(spot => spot.Text.Length)));
        Assert.Contains(line => line.Text == "GB7DUT>", plain.Lines);
    }

    // Five stations get a tenth of the spots, and 2,000 others the rest.
    [TestMethod]
    public void EveryUnfilteredUserHearsOfTheBigStations()
    {
        Start();
        List<SimulatedUser> users = [Connect("G4AAA"), Connect("G4BBB"), Connect("G4CCC"), Connect("G4DDD")];
        Air.BitErrorRate = 1 / 10_000.0;
        for (var n = 0; n < 1.5 * 600; n++)
        {
            var isBig = World.Random.Next(10) == 0;
            Node.Spot(isBig ? $"ZL{World.Random.Next(5)}BIG" : $"K{World.Random.Next(2000)}A", $"nr {n}");
            World.Run(1 / 1.5);
        }

        foreach (var user in users)
        {
            var big = user.Spots.Select(spot => spot.Text[26..32]).Where(call => call.EndsWith("BIG", StringComparison.Ordinal));
            Assert.HasCount(5, big.Distinct());
            Assert.IsLessThan(10, big.Count(), "Repeats must leave room for the other stations.");
        }
    }
}
