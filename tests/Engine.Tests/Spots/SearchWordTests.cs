using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Spots;

[TestClass]
public sealed class SearchWordTests : NodeTest
{
    [TestInitialize]
    public void Fill()
    {
        Node.Spot(14195, "3Y0K", comment: "big pileup");
        World.Advance(TimeSpan.FromDays(8));
        Node.Spot(1820, "3Y0K");
        Node.Spot(50150, "W5A", comment: "POTA");
        Node.Spot(144300, "G4A", "G4A");
        Node.Spot(7150, "2M0A");
        Node.Spot(7074, "CW5W");
    }

    [TestMethod]
    [DataRow("6m", "W5A", "'6m' is read as: on 6m or call 6m")]
    [DataRow("2m", "2M0A G4A", "'2m' is read as: on 2m or call 2m")]
    [DataRow("2m0", "2M0A", "")]
    [DataRow("vhf", "G4A W5A", "")]
    [DataRow("40m/ft8", "CW5W", "")]
    [DataRow("160m 20m", "3Y0K 3Y0K", "'160m 20m' is read as: on 160m or on 20m")]
    [DataRow("W G", "G4A W5A", "'W G' is read as: call W or call G")]
    [DataRow("not W G", "G4A", "")]
    [DataRow("3Y0K cw", "3Y0K", "")]
    [DataRow("3y0k ssb exact", "3Y0K", "")]
    [DataRow("cw 5", "CW5W 3Y0K", "'cw' is read as: mode cw or call cw")]
    [DataRow("1820", "3Y0K", "")]
    [DataRow("144.3", "G4A", "")]
    [DataRow("1820,7074", "CW5W 3Y0K", "")]
    [DataRow("2000 W", "W5A", "2000 is read as how many; for kHz, give: on 2000")]
    [DataRow("pota", "W5A", "")]
    [DataRow("self 3", "G4A", "")]
    [DataRow("3Y0K pileup", "3Y0K", "'pileup' is read as: info pileup")]
    [DataRow("3Y0K today", "3Y0K", "")]
    [DataRow("3Y0K day 0-7", "3Y0K", "")]
    [DataRow("3Y0K day 7", "3Y0K", "day 7 starts that many days ago and goes back; day 0-7 is the time since, and day 7-7")]
    [DataRow("3Y0K day 0", "3Y0K 3Y0K", "day 0 starts today and goes back; for today alone, give: today")]
    [DataRow("5 1", "CW5W", "'5' has no effect here")]
    [DataRow("on 6m exact", "W5A", "'exact' has no effect here")]
    [DataRow("rbn today", "", "'today' has no effect here")]
    [DataRow("eu", "", "For the continent, use call_cont eu")]
    public void AWordDoesWhatWasMeantOrSaysHowItWasRead(string options, string calls, string note)
    {
        var reply = User.Run("sh/dx " + options);
        Assert.AreEqual((calls, note != ""), (Client.CallsIn(reply), reply.Contains("Note: ")), reply);
        Assert.Contains(note, reply);
    }

    [TestMethod]
    public void TheWebIsToldOfWordsThatItHasNoUseFor()
    {
        Assert.AreEqual("Note: '5' has no effect here", Node.Cluster.Finder.ParseSearch("3Y0K cw 5").Note);
        Assert.IsNull(Node.Cluster.Finder.ParseSearch("3Y0K 1820").Note);
    }

    [TestMethod]
    public void NothingIsDeletedByAWordWithTwoMeanings()
    {
        Assert.StartsWith("Nothing is removed", Node.Sysop.Run("delete/spots 2m"));
        Assert.AreEqual("1 spot removed", Node.Sysop.Run("delete/spots call 2m"));
    }
}
