using DxNode.Engine.Network;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Spots;

[TestClass]
public sealed class SkimmerTests : LinkTest
{
    [TestInitialize]
    public void Connect()
    {
        Network = Network with { Feeds = [new FeedSettings("RBN", new TelnetTarget("rbn", 7000), "GB7DUT")] };
        Assert.AreEqual("RBN/Skimming set to CW, RTTY, PSK, FT, BEACON for G4AAA", User.Run("set/skimmer"));
        World.Advance(2);
    }

    [TestMethod]
    public void ReportsBecomeOneSpotForThoseWhoAskAndGoNowhereElse()
    {
        var (plain, fed) = (Node.LogIn("G4BBB"), LinkPc9x("GB7FED"));
        Report("DL1AAA", 14033.1, "ZS6ABC", "CW    20 dB  25 WPM  CQ");
        Report("W3LPL-2", 14033.0, "ZS6ABC", "CW     9 dB  25 WPM  CQ");
        World.Advance(9);
        Report("OK1BBB", 14032.8, "ZS6ABC", "CW    15 dB  25 WPM  CQ");
        Assert.IsEmpty(User.Read());
        World.Advance(1);
        Assert.AreEqual("DX de W3LPL-#:   14033.0  ZS6ABC       CW   9dB Q:3 Z:14,15           0316Z", User.Text());
        Assert.AreEqual(("", ""), (plain.Text(), fed.Read()));
        Assert.AreEqual("sh/dx: no spots yet", User.Run("sh/dx"));
    }

    [TestMethod]
    public void LoneBustedAndRepeatedReportsAreDroppedAndCounted()
    {
        Heard("K1LON", 7010, "W1AAA", "W1AAA-2");
        Heard("K1ABH", 7020.1, "W1AAA", "W2AAA");
        Heard("K1ABS", 7020, "W3AAA", "W4AAA", "W5AAA");
        Heard("K1ABH", 7030, "W1AAA", "W2AAA");
        World.Advance(100);
        Heard("K1ABS", 7020.4, "W3AAA", "W4AAA");
        World.Advance(91);
        Assert.AreEqual("K1ABS K1ABH", Client.CallsIn(User.Text()));
        Assert.MatchesRegex("2 in  duplicate\n.*1 in  lone skimmer\n.*1 in  busted call", Node.Sysop.Run("sh/drops"));
        Heard("K1ABS", 7020, "W3AAA");
        World.Advance(40);
        Heard("K1ABS", 7020, "W4AAA");
        World.Advance(0.1);
        Assert.AreEqual("K1ABS", Client.CallsIn(User.Text()));
    }

    [TestMethod]
    [DataRow("set/skimmer ft8 bcn", "FT8 -12dB|DXF 24dB")]
    [DataRow(@"set/skimmer\nunset/ft8", "RTT 18dB|PSK  5dB|DXF 24dB")]
    [DataRow(@"rej/spots all\nacc/rbn mode rtty", "RTT 18dB")]
    [DataRow("acc/spots on 40m", "PSK  5dB")]
    [DataRow("unset/sk", "")]
    public void KindsModesAndFiltersChoose(string settings, string expected)
    {
        User.Run(settings);
        foreach (var skimmer in (string[])["W1AAA", "W2AAA"])
        {
            Report(skimmer, 14074, "K1AAA", "FT8  -12 dB  FN42    CQ");
            Report(skimmer, 14085, "K1BBB", "RTTY  18 dB  45 BPS  CQ");
            Report(skimmer, 7040, "K1CCC", "PSK31  5 dB  31 BPS  CQ");
            Report(skimmer, 14100, "4U1UN", "CW    24 dB  22 WPM  NCDXF B");
        }

        World.Advance(10);
        Assert.AreEqual(
            expected, string.Join('|', User.Read().Select(line => line[39..line.IndexOf(" Q:", StringComparison.Ordinal)])));
    }

    [TestMethod]
    public void AFilterOnTheSpotterPicksAmongTheSkimmersAndBarredOnesDoNotCount()
    {
        Node.Sysop.Run("set/badspotter W9BAD");
        User.Run("acc/rbn by_zone 14");
        Report("W1AAA", 7020, "K1ABC", "CW     3 dB  25 WPM  CQ");
        Report("W9BAD-1", 7020, "K1ABC", "CW     1 dB  25 WPM  CQ");
        Report("DL8LAS-3", 7020, "K1ABC", "CW    12 dB  25 WPM  CQ");
        World.Advance(10);
        Assert.StartsWith("DX de DL8LAS-#:   7020.0  K1ABC        CW  12dB Q:2 Z:5 ", User.Text());
    }

    [TestMethod]
    public void AnotherClustersMergedSpotPassesAndAPersonsReportIsAnOrdinarySpot()
    {
        Report("W3LPL", 7020, "K1ABC", "CW   9dB Q:3 Z:14,15");
        Node.Dialler.Far.Send("DX de G3FED:     14074.0  K2ABC        FT8 -12dB                      0316Z\r\n");
        World.Advance(10);
        Assert.AreEqual("K2ABC K1ABC", Client.CallsIn(User.Text()));
        Assert.AreEqual("K2ABC", Client.CallsIn(User.Run("sh/dx")));
    }

    private void Heard(string dx, double kilohertz, params string[] skimmers) =>
        Array.ForEach(skimmers, skimmer => Report(skimmer, kilohertz, dx, "CW    10 dB  25 WPM  CQ"));

    // A long skimmer call leaves no space before the frequency.
    private void Report(string skimmer, double kilohertz, string dx, string comment) =>
        Node.Dialler.Far.Send(
            $"DX de {skimmer + "-#:",-11}{kilohertz,7:0.0}  {dx,-14} {comment,-28} {World.Loop.UtcNow:HHmm}Z\r\n");
}
