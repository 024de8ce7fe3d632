using DxNode.Engine.Bands;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Spots;

[TestClass]
public sealed class ModeTests : LinkTest
{
    [TestMethod]
    [DataRow("14074.8", "", Modes.Ft8)]
    [DataRow("7048.5", "tnx", Modes.Ft4)]
    [DataRow("14090", "ft-8 -11", Modes.Ft8)]
    [DataRow("14074", "QSY CW, now RTTY", Modes.Rtty)]
    [DataRow("14021", "up 2", Modes.Cw)]
    [DataRow("14021", "left84 CWops", Modes.Cw)]
    [DataRow("14090", "", Modes.OtherData)]
    [DataRow("14070", "BPSK31", Modes.Psk)]
    [DataRow("144370", "MSK144 <MS>", Modes.OtherData)]
    [DataRow("14200", "I am fm Berlin", Modes.Ssb)]
    [DataRow("29600", "FM", Modes.Fm)]
    [DataRow("28200", "beacon cw 559", Modes.Beacon)]
    [DataRow("21144", "", Modes.Ft2)]
    [DataRow("28185.2", "", Modes.Ft2)]
    [DataRow("7030", "ft2 -11", Modes.Ft2)]
    [DataRow("28055", "", Modes.Cw)]
    [DataRow("28070", "", Modes.OtherData)]
    [DataRow("10131", "", Modes.Ft8)]
    [DataRow("18095", "", Modes.Ft8)]
    [DataRow("29600", "", Modes.Fm)]
    [DataRow("7048", "cq test", Modes.Cw)]
    [DataRow("14075", "28wpm", Modes.Cw)]
    [DataRow("7055", "SKCC 1234", Modes.Cw)]
    [DataRow("21074", "CQWWCW", Modes.Cw)]
    [DataRow("7048", "cq test -12 dB", Modes.Ft4)]
    [DataRow("7048", "FT4 cq test", Modes.Ft4)]
    [DataRow("14250", "cq test", Modes.Ssb)]
    [DataRow("14074", "greatest focus", Modes.Ft8)]
    [DataRow("7090", "", Modes.None)]
    [DataRow("12345", "", Modes.None)]
    public void TheCommentBeatsTheFrequencyAndADoubtfulSpotHasNoMode(string kilohertz, string comment, Modes mode)
    {
        Assert.IsTrue(Frequency.TryParse(kilohertz, out var frequency));
        Assert.AreEqual(mode, ModeNames.Guess(frequency, comment, BandTable.BuiltIn));
    }

    [TestMethod]
    public void AUserWhoTurnsFt8AndFt4OffIsSparedThemOnEveryVisitAndNobodyElseIs()
    {
        Node.LogIn("G4AAA").Run(@"unset/ft8\nset/noft4");
        Node.Restart();
        var (quiet, other, two, fed) = (User, Node.LogIn("G4BBB"), LinkPc9x("GB7TWO"), LinkPc9x("GB7FED"));
        two.Read();
        foreach (var (kilohertz, dx, comment) in new[] { (14074.8, "K1A", " "), (50313, "K1B", " "), (14090, "K1C", "FT8 -11"), (14021, "K1D", "up 2") })
        {
            fed.Send($"PC11^{kilohertz:0.0}^{dx}^{fed.Now}^{comment}^G3FED^GB7FED^H9^~");
        }

        Assert.AreEqual(("K1D", "K1A K1B K1C K1D"), (Client.CallsIn(quiet.Text()), Client.CallsIn(other.Text())));
        Assert.HasCount(4, two.Read().Split('\n'));
        Assert.AreEqual("K1D", Client.CallsIn(quiet.Run("sh/mydx")));
        quiet.Run("set/digi");
        Assert.AreEqual("K1D K1C K1B K1A", Client.CallsIn(quiet.Run("sh/mydx")));
    }

    [TestMethod]
    public void ShowFilterNamesTheModesThatAreOff()
    {
        User.Run(@"unset/cw\nunset/digi\nset/ft8");
        Assert.AreEqual(
            "No filters defined for G4AAA\nModes switched off: cw, rtty, psk, ft4, digi. To switch one on: set/cw",
            User.Run("sh/filter"));
        User.Run(@"set/cw\nset/digi");
        Assert.AreEqual("No filters defined for G4AAA", User.Run("sh/filter"));
    }

    [TestMethod]
    public void TheModeTermWorksInFiltersAndOnStoredSpots()
    {
        User.Run("acc/spots mode cw,phone");
        Array.ForEach([14021, 14074, 14200], kilohertz => Node.Spot(kilohertz, $"K{kilohertz}A"));
        Assert.AreEqual("K14021A K14200A", Client.CallsIn(User.Text()));
        Assert.Contains("'morse' is not a mode", User.Run("acc/spots mode morse"));
        Node.Restart();
        Assert.AreEqual("K14074A", Client.CallsIn(Node.Sysop.Run("sh/dx mode digi")));
    }
}
