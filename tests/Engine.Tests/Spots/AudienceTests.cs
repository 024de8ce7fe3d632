using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Spots;

[TestClass]
public sealed class AudienceTests : NodeTest
{
    [TestMethod]
    [DataRow("set/width 100")]
    [DataRow("set/ve7cc")]
    [DataRow("set/dxcq")]
    [DataRow("unset/dx")]
    [DataRow("reject/spots on 20m")]
    public void AChangeHoldsFromTheNextSpotAndForThatUserAlone(string change)
    {
        var (changer, twin, third) = (Node.LogIn("G4AAA"), Node.LogIn("G4BBB"), Node.LogIn("G4CCC"));
        Node.Spot(14025, "K1ABC");
        var before = changer.Text();
        Assert.AreEqual((before, before), (twin.Text(), third.Text()));

        changer.Run(change);
        Node.Spot(14025, "K1ABD");
        Assert.AreEqual(before.Replace("K1ABC", "K1ABD"), twin.Text());
        Assert.AreNotEqual(third.Text(), changer.Text());
    }
}
