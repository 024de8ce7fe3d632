using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Propagation;

[TestClass]
public sealed class OpeningsTests : NodeTest
{
    [TestMethod]
    public void OnlyTheLastHoursPathsFromNearbyCount()
    {
        Node.Spot(28010, "PY2AA", by: "G3AAA");
        World.Advance(3700);
        Assert.AreEqual("No spot of the last hour shows a path from near England-G", User.Run("sh/open"));
        Node.Spot(14010, "JA1AA", by: "G3AAA");
        Node.Spot(14020, "GM3AA", by: "VK2AA");
        Node.Spot(14030, "EA1AA", by: "ON4AA");
        Node.Spot(21010, "JA1AA", by: "W6XYZ");
        Node.Spot(7010, "K1AA", by: "PA0AA");
        Node.Spot(7020, "G3BBB", by: "G3AAA");
        Node.Spot(144120, "W5UN", by: "G3AAA", comment: "EME -21");
        Assert.AreEqual("Open from near England-G, by the last hour's spots:\n40m(1) K  20m(3) VK JA EA", User.Run("sh/open"));
        Assert.EndsWith("\n15m(1) JA", User.Run("sh/open cm97"));
        User.Run("set/qra PM95");
        Assert.EndsWith("\n20m(1) G  15m(1) K", User.Run("sh/open"));
    }

    /// <summary>Italy, whose calls may start with IN8, is 1,400 km from that square.</summary>
    [TestMethod]
    public void ALocatorIsNotTakenForAPrefix()
    {
        Node.Spot(14010, "JA1AA", by: "I2AAA");
        Node.Spot(21010, "JA1AA", by: "G3AAA");
        Assert.EndsWith("\n15m(1) JA", User.Run("sh/open in88"));
    }

    [TestMethod]
    public void AContestHourFitsInFiveLinesAndIsCountedWhole()
    {
        double[] bands = [1810, 3510, 5360, 7010, 10110, 14010, 18080, 21010, 24900, 28010, 50100, 70100, 144100, 432100];
        var countries =
            "K1 JA1 VK2 PY2 ZS6 UA9 EA8 LU1 VE3 9A1 OH2 I2 YB0 BY1 VP8 KH6 4X1 ZL1 CE3 HL1 VU2 A61 5B4 TF3".Split(' ');
        for (var n = 0; n < 3500; n++)
        {
            var suffix = $"{(char)('A' + (n % 26))}{(char)('A' + (n / 26 % 26))}{(char)('A' + (n / 676))}";
            Node.Spot(bands[n % 14], countries[n / 14 % countries.Length] + suffix, by: "G3AAA");
            World.Advance(n == 699 ? 4000 : 0.5);
        }

        var reply = User.Run("sh/open");
        Console.WriteLine(reply);
        Assert.IsTrue(reply.Split('\n') is { Length: <= 5 } lines && lines.All(line => line.Length <= 78), reply);
        Assert.AreEqual(14, reply.Split("m(200) ").Length - 1, reply);
    }
}
