using DxNode.Engine.Filters;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Filters;

[TestClass]
public sealed class FilterWordTests : NodeTest
{
    [TestMethod]
    [DataRow("call_cont eu", "TA1A I1A G4ABC/P")]
    [DataRow("call_cont af,oc", "IG9A KH6A")]
    [DataRow("not cont asia", "TA1A IG9A I1A KH6A G4ABC/P")]
    [DataRow("by_cont eu", "G4ABC/P")]
    [DataRow("call_zone 14-16,31", "I1A KH6A G4ABC/P")]
    [DataRow("self", "G4ABC/P")]
    [DataRow("not self and call_itu 39-28", "TA1A TA2A IG9A I1A")]
    public void ContinentsZoneRangesAndSelfSpots(string expression, string expected)
    {
        User.Run("acc/spots " + expression);
        Array.ForEach(["TA1A", "TA2A", "IG9A", "I1A", "KH6A"], dx => Node.Spot(14025, dx));
        Node.Spot(14025, "G4ABC/P", "G4ABC-2");
        Assert.AreEqual(expected, Client.CallsIn(User.Text()));
    }

    [TestMethod]
    [DataRow("Minnesota QSO party", "")]
    [DataRow("Sarasota potato, iotas as 100 EU 599 up-1000 FT8 FF51 db-14 1965 Hz", "")]
    [DataRow("US-1044 Lake Guntersville", "pota")]
    [DataRow("tnx K-0001 73", "pota")]
    [DataRow("[POTA] 9A-0012", "pota")]
    [DataRow("G/LD-001", "sota")]
    [DataRow("W7O/NA-001", "sota")]
    [DataRow("sota/pota", "pota sota")]
    [DataRow("VKFF-3992", "wwff")]
    [DataRow("KFF-1234 US-12022", "pota wwff")]
    [DataRow("AF020 FT8", "iota")]
    [DataRow("eu-005", "iota")]
    [DataRow("B/G-0123", "bota")]
    [DataRow("WCA DL-01234", "wca")]
    [DataRow("GMA DA/NW-001", "gma")]
    [DataRow("ILLW", "lighthouse")]
    public void AnActivityGoesByItsWordOrItsReference(string comment, string expected)
    {
        string[] names = ["pota", "sota", "wwff", "iota", "bota", "wca", "gma", "lighthouse"];
        bool Has(string name) => Activities.Tests(name).Any(test => test.IsMatch(comment));
        Assert.AreEqual((expected, expected != ""), (string.Join(' ', names.Where(Has)), Has("any")));
    }

    [TestMethod]
    public void AnActivityCanBeOneReference()
    {
        User.Run("acc/spots activity us-1044,sota");
        string[] comments = ["US-1044", "US-10441", "SOTA", "POTA"];
        Array.ForEach(comments, comment => Node.Spot(14025, $"K{comment.Length}{comment[0]}", comment: comment));
        Assert.AreEqual("K7U K4S", Client.CallsIn(User.Text()));
        Assert.Contains("'parks' is none of pota sota", User.Run("acc/spots activity parks"));
    }

    [TestMethod]
    [DataRow("by_dxcc ea8,61 or call_dxcc IT9", " by_dxcc ea8,61 = Canary Islands, England\n call_dxcc IT9 = Italy")]
    [DataRow("by_zone 14-16,JA", " by_zone 14-16,JA = 14, 15, 16, 25")]
    [DataRow("by_zone EU", " by_zone EU = 16\nNote: EU is read as a prefix of Belarus. For the continent, use by_cont eu")]
    [DataRow("call af", "Note: AF is read as a prefix of United States. For the continent, use call_cont af")]
    public void TheReplyNamesWhatWasChosen(string expression, string expected) =>
        Assert.AreEqual($"Filter 1 updated for G4AAA\n{expected}", User.Run("acc/spots " + expression));

    [TestMethod]
    public void ARejectAfterAnAcceptIsWarnedOfAndStillMeansWhatItDid()
    {
        User.Run("acc/spots on 20m");
        Assert.DoesNotContain("Note", User.Run("rej/spots 1 info pota"));
        Assert.Contains("the last line is a reject, so all that no line matches passes", User.Run("rej/spots 2 info pota"));
        Node.Spot(7025, "K1ABC");
        Assert.AreEqual("K1ABC", Client.CallsIn(User.Text()));
        Assert.DoesNotContain("Note", User.Run("rej/spots 9 all"));
    }
}
