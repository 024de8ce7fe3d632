using DxNode.Engine.Bands;
using DxNode.Engine.Spots;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Spots;

[TestClass]
public sealed class BandMapTests : NodeTest
{
    [TestMethod]
    public void EachStationStandsOnceByFrequencyWhereItWasLast()
    {
        Node.Spot(14200, "K1ABC");
        Node.Spot(14025, "3Y0K", comment: "up 2");
        Node.Spot(7025, "3Y0K");
        Node.Spot(50100, "G4SIX");
        World.Advance(120);
        Node.Spot(14010, "K1ABC", by: "DL1AA");
        Offer(14300, "K1ABC", minutesAgo: 20);

        Assert.AreEqual(
            "  14010.0 K1ABC       0318Z                                           <DL1AA>\n"
            + "  14025.0 3Y0K        0316Z up 2                                      <W6XYZ>",
            User.Run("show/bandmap 20m"));
        Assert.AreEqual("3Y0K K1ABC 3Y0K", Calls("hf"));
        Assert.AreEqual("3Y0K G4SIX", Calls("on 40m,6m"));
        Assert.AreEqual("G4SIX", Calls("6m"));
        Assert.AreEqual("3Y0K 3Y0K", Calls("3Y0K"));
        Assert.AreEqual("K1ABC", Calls("20m/cw by DL"));
        Assert.AreEqual("No station in the last 30 minutes", User.Run("sh/bandmap 14150-14350"));
        Assert.StartsWith("40m:1 20m:2 6m:1\nName a band", User.Run("sh/bandmap"));
        Assert.StartsWith("DX de DL1AA:", User.Run("sh/bandmap 20m real"));
        Assert.Contains("is not a band", User.Run("sh/bandmap 21m"));
        Assert.Contains("show/dx searches other days", User.Run("sh/bandmap 20m day 3"));

        World.Advance(28 * 60);
        Assert.AreEqual("K1ABC", Calls("hf"));
    }

    [TestMethod]
    public void TheUsersFilterAndModesApplyUnlessAllIsAsked()
    {
        Node.Spot(14025, "K1ABC");
        Node.Spot(14074, "JA1FT");
        Node.Spot(14200, "JA1SSB");
        User.Run("accept/spots call JA");
        User.Run("unset/ft8");
        Assert.AreEqual("JA1SSB", Calls("20m"));
        Assert.AreEqual("K1ABC JA1FT JA1SSB", Calls("20m all"));
        Assert.Contains("passes your filter", User.Run("sh/bandmap 20m/cw"));
    }

    [TestMethod]
    public void ARadioUserGetsTheLatestThirtyInShortLines()
    {
        for (var n = 0; n < 40; n++)
        {
            Node.Spot(14040 - n, $"K{n}AB", comment: "a very long comment about this");
        }

        var lines = Node.CallByRadio("G4RAD").Run("sh/bandmap 20m").Split('\n');
        Assert.AreEqual("14001.0 K39AB 0316Z a very long comm", lines[0]);
        Assert.StartsWith("14030.0 K10AB", lines[29]);
        Assert.StartsWith("30 of 40 stations", lines[30]);
        Assert.AreEqual("K39AB K38AB", Calls("20m 2"));
    }

    [TestMethod]
    public void ABusyHalfHourIsWholeAlsoAfterARestart()
    {
        Node.Spot(14025, "VP8NEAR", by: "G4ABC", comment: "Grüße");
        Node.Spot(14026, "VP8GONE");
        var before = User.Run("sh/bandmap 14025 real");
        Flood(SpotHistory.KeptInMemory + 500);
        Assert.AreEqual(before, User.Run("sh/bandmap 14025 real"));
        Assert.AreEqual("VP8NEAR", Calls("20m by_zone 14 and info grü and origin GB7FED"));

        Node.Sysop.Run("delete/spots VP8GONE");
        Assert.AreEqual("VP8NEAR", Calls("20m"));

        Node.Restart();
        Assert.AreEqual(before, Node.LogIn("G4BBB").Run("sh/bandmap 20m real"));
    }

    [TestMethod]
    public void ItHoldsNothingOnAnOrdinaryDayAndABoundedLotInAFlood()
    {
        int Held() => Retained.By<CompactSpot>(Node.Cluster.RecentSpots).Count;
        for (var hour = 0; hour < 3; hour++)
        {
            Flood(SpotHistory.KeptInMemory / 2);
            World.Advance(30 * 60);
        }

        Assert.AreEqual(0, Held());

        Flood(SpotHistory.KeptInMemory);
        World.Advance(10 * 60);
        Flood(RecentSpots.MostKept + 1000);
        Assert.AreEqual(RecentSpots.MostKept, Held());
        Assert.AreEqual("No station in the last 10 minutes", Node.Sysop.Run("sh/bandmap 20m"));

        World.Advance(30 * 60);
        Flood(1);
        Assert.AreEqual(0, Held());
    }

    [TestMethod]
    [DataRow("sh/b")]
    [DataRow("sh/ba")]
    [DataRow("sh/ban")]
    [DataRow("sh/band")]
    [DataRow("show/band")]
    public void TheShortFormsOfShowBandsStay(string name) => Assert.AreEqual(User.Run("show/bands 20m"), User.Run($"{name} 20m"));

    private string Calls(string options) => Client.CallsIn(User.Run($"sh/bandmap {options}"));

    private void Flood(int count)
    {
        for (var n = 0; n < count; n++)
        {
            Offer(7000 + (n % 300), $"K{n}AB", minutesAgo: 0);
        }

        World.Settle();
    }

    private void Offer(int kilohertz, string dx, int minutesAgo)
    {
        var (atlas, time) = (Node.Cluster.Atlas, ClusterTime.StartOfMinute(World.Loop.UtcNow).AddMinutes(-minutesAgo));
        var spot = new Spot(new Frequency(kilohertz * 1000L), atlas.Place(dx), atlas.Place("W6XYZ"), time, "", "GB7FED");
        Assert.AreEqual(SpotVerdict.Accepted, Node.Cluster.Spots.Offer(spot));
    }
}
