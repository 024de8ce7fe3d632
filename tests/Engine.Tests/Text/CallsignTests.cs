using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Text;

[TestClass]
public sealed class CallsignTests
{
    [TestMethod]
    [DataRow("DL1ABC", "DL1ABC-2 EA8/DL1ABC/P DL1ABC/EA8 EA8/DL1ABC-2")]
    [DataRow("K1AB", "VP2E/K1AB K1AB/VP2E VP2E/K1AB/P UA9X/K1AB K1AB/UA9X")]
    [DataRow("AA1K", "VP2E/AA1K AA1K/VP2E VK9X/AA1K")]
    [DataRow("K1A", "KH6/K1A VP2V/K1A K1A/QRPP K1A/4")]
    [DataRow("VK9X", "VK9X VK9X/P")]
    [DataRow("TM2024", "TM2024/P F/TM2024")]
    [DataRow("k1ab", "vp2e/k1ab")]
    public void TheHomeCallIsFoundOnEitherSideOfTheStroke(string home, string calls)
    {
        foreach (var call in calls.Split(' '))
        {
            Assert.AreEqual(home, Callsign.Home(call), call);
        }
    }

    [TestMethod]
    [DataRow("G4ABC-2", "G4ABC")]
    [DataRow("EA8/DL1ABC-15", "EA8/DL1ABC")]
    [DataRow("F-12345", "F-12345")]
    [DataRow("NL-99", "NL-99")]
    [DataRow("ONL-123", "ONL-123")]
    [DataRow("UA3-170-84", "UA3-170-84")]
    [DataRow("W3LPL-#", "W3LPL-#")]
    public void AListenersNumberIsNoSsid(string call, string bare) => Assert.AreEqual(bare, Callsign.WithoutSsid(call));
}
