using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Bands;

[TestClass]
public sealed class BandTableTests : NodeTest
{
    [TestMethod]
    public void AnEditedTableGovernsSpotsAndExistingFilters()
    {
        var poster = Node.LogIn("G4BBB");
        User.Run("acc/spots on hf");
        Assert.Contains("not in a band", poster.Run("dx 27555 K1ABC"));
        Node.Files.Write(
            "bands", Node.Sysop.Run("show/bands file").Replace("group hf ", "group hf 11m ") + "\nBAND 11m 26965-27600 # CB");
        Node.Sysop.Run("load/bands");
        poster.Run("dx 27.555 K1ABC");
        Assert.AreEqual("K1ABC", Client.CallsIn(User.Text()));
    }

    [TestMethod]
    public void AFilterLineWhoseBandHasGoneIsPassedOverAndShownAsSuch()
    {
        User.Run("acc/spots on 40m");
        Node.Files.Write("bands", "band 20m 14000-14350");
        Node.Sysop.Run("load/bands");
        Node.Spot(14025, "K1ABC");
        Assert.AreEqual("K1ABC", Client.CallsIn(User.Text()));
        Assert.Contains("is passed over: '40m' is not a band", User.Run("sh/filter"));
    }

    [TestMethod]
    [DataRow("band 20m 14350-14000", "bands:1: '14350-14000' is not a range")]
    [DataRow("\nband 20m 14000-14350 cw", "bands:2: 'cw' is not a sub-band")]
    [DataRow("band 20m 1-2\nband 20m 3-4", "bands:2: '20m' is used twice")]
    [DataRow("group hf 21m\nband 20m 1-2", "bands:1: there is no band '21m'. Did you mean 20m?")]
    [DataRow("# nothing", "holds no bands")]
    public void AFaultyTableIsRefusedWithItsLineAndTheOldOneStays(string text, string fault)
    {
        Node.Files.Write("bands", text);
        Assert.Contains(fault, Node.Sysop.Run("load/bands"));
        Assert.Contains("       40m: 7000 -> 7400", User.Run("sh/bands"));
    }

    [TestMethod]
    [DataRow("630m", 475)]
    [DataRow("2200m", 137)]
    [DataRow("2190M", 137)]
    [DataRow("1.25m", 222100)]
    [DataRow("24g/cw", 24048100)]
    public void ABandGoesByItsOtherNames(string name, int kilohertz)
    {
        User.Run($"acc/spots on {name}");
        Node.Spot(kilohertz, "K1ABC");
        Node.Spot(14025, "K2ABC");
        Assert.AreEqual("K1ABC", Client.CallsIn(User.Text()));
        Assert.AreEqual("K1ABC", Client.CallsIn(User.Run($"sh/dx on {name}")));
    }

    [TestMethod]
    public void TheOtherNamesHoldInASysopsTableAndGiveWayToItsOwn()
    {
        Node.Files.Write("bands", "band 630m 472-479\nband 600m 501-504\ngroup mf 500khz 600m");
        Node.Sysop.Run("load/bands");
        Assert.AreEqual("      630m: 472 -> 479\n      600m: 501 -> 504", User.Run("sh/bands mf"));
    }
}
