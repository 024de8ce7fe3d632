using DxNode.Engine.Network;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Spots;

[TestClass]
public sealed class SkimmerTests : LinkTest
{
    private static readonly FeedSettings Rbn = new("RBN", new TelnetTarget("rbn", 7000), "GB7DUT");

    [TestInitialize]
    public void Connect()
    {
        Network = Network with { Feeds = [Rbn] };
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
    public void TheBandMapHasSkimmedStationsForThoseWhoTakeThem()
    {
        Node.Spot(7020, "K1ABS");
        Node.Spot(7030, "K1HUM");
        Heard("K1ABS", 7020, "W3AAA", "W4AAA");
        Heard("K1SKI", 7010, "W3AAA", "W4AAA");
        World.Advance(20);
        Assert.AreEqual("K1SKI K1ABS K1HUM", Client.CallsIn(User.Run("sh/bandmap 40m")));
        Assert.AreEqual("K1SKI K1ABS", Client.CallsIn(User.Run("sh/bandmap 40m rbn")));
        Assert.AreEqual("K1ABS K1HUM", Client.CallsIn(Node.LogIn("G4BBB").Run("sh/bandmap 40m")));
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

    [TestMethod]
    [DataRow("W1AAA-#:", "FT8  - 5 dB", "FT8 -5dB Q:1", "db -5")]
    [DataRow("W1AAA-#:", "FT8  + 9 dB  685 Hz", "FT8  9dB Q:1", "db 9 and mode ft8")]
    [DataRow("W1AAA-#:", "FT8    0 dB DE 14076268 Hz", "FT8  0dB Q:1", "type de")]
    [DataRow("W1AAA-#:", "FT4  -11 dB CQ 1050 Hz JJ40", "FT4 -11dB Q:1", "db -20--10 type cq")]
    [DataRow("W1AAA-#:", "FT8  -9 dB  FN31          CQ", "FT8 -9dB Q:1", "type cq")]
    [DataRow("W1AAA-#:", "18 dB  25 WPM  CQ", "CW  18dB Q:1", "wpm 25 and mode cw")]
    [DataRow("W1AAA-#:", "6 dB  22 WPM", "CW   6dB Q:1", "wpm <23 not type cq")]
    [DataRow("W1AAA-#:", "cw 30db 20wpm cq", "CW  30dB Q:1", "speed >=20")]
    [DataRow("W1AAA-#:", "12 dB  45 BPS  CQ", "RTT 12dB Q:1", "bps 45 not wpm >0")]
    [DataRow("W1AAA-#:", "RTTY - 8 dB CQ", "RTT -8dB Q:1", "db <0")]
    [DataRow("W1AAA-#:", "BPSK63 24 dB CQ", "PSK 24dB Q:1", "db 20/30")]
    [DataRow("W1AAA-#:", "MSK144 +3 dB", "MSK  3dB Q:1", "mode digi")]
    [DataRow("W1AAA-2-#:", "CW 19 dB 23 WPM NCDXF BCN", "DXF 19dB Q:1", "type ncdxf type beacon")]
    [DataRow("W1AAA-#:", "CW 6 dB 17 WPM BCN", "BCN  6dB Q:1", "type beacon not type ncdxf")]
    [DataRow("W1AAA-#:", "", "CW  Q:1", "not db >-99")]
    [DataRow("W1AAA-#:", "a form not known today", "CW  Q:1", "all")]
    [DataRow("W1AAA:", "CW 18 dB 25 WPM CQ", "CW  18dB Q:1", "all")]
    [DataRow("W1AAA:", "18 dB  25 WPM", "CW  18dB Q:1", "all")]
    [DataRow("W1AAA:", "CW   9dB Q:3 Z:14,15", "CW   9dB Q:3", "all")]
    [DataRow("W1AAAA-2-:", "FT8  - 5 dB", "FT8 -5dB Q:1", "all")]
    [DataRow("EA8/DF4UE-12:", "FT8  -15 dB  700 Hz", "FT8 -15dB Q:1", "by EA8/DF4UE")]
    [DataRow("EA8/DF4UE-12-#", "CW 9 dB 10 WPM", "CW   9dB Q:1", "all")]
    public void NoFormOfReportIsTakenForAPersonsSpot(string spotter, string comment, string merged, string filter)
    {
        Needing(1);
        var plain = Node.LogIn("G4BBB");
        Assert.StartsWith("Filter 1 updated", User.Run($"acc/rbn {filter}"));
        Node.Dialler.Far.Send($"DX de {spotter,-11}14025.0  K1ABC        {comment,-30} 0316Z\r\n");
        World.Advance(10);
        Assert.AreEqual(merged, User.Text()[39..69].TrimEnd());
        Assert.AreEqual(("", "sh/dx: no spots yet"), (plain.Text(), plain.Run("sh/dx")));
    }

    [TestMethod]
    [DataRow("G3FED", "FT8 -5 dB 326 Hz")]
    [DataRow("G3FED-2", "FT8 -05dB from JO22 2078Hz")]
    [DataRow("EA8/G3FED", "FT8 +6 dB 1073 Hz")]
    [DataRow("G3FED", "FT8 -15dB CQ")]
    [DataRow("G3FED", "slow CW 12 wpm")]
    [DataRow("G3FED", "59+20 dB 25 wpm CQ")]
    public void APersonMayWriteOfDecibelsAndSpeed(string spotter, string comment)
    {
        Node.Dialler.Far.Send($"DX de {spotter}: 14025.0  K1ABC        {comment,-30} 0316Z\r\n");
        Assert.Contains(comment, User.Run("sh/dx"));
    }

    [TestMethod]
    [DataRow("db >20", "K1AAA")]
    [DataRow("wpm <25", "K1BBB")]
    [DataRow("wpm 10-15,30", "K1AAA K1BBB")]
    [DataRow("type cq", "K1AAA")]
    [DataRow("type bcn", "K1BBB")]
    public void TheSignalChoosesLiveSpotsAndSearchesAlike(string terms, string expected)
    {
        User.Run($"acc/rbn {terms}");
        Report("W1AAA", 7010, "K1AAA", "CW     5 dB  30 WPM  CQ");
        Report("W2AAA", 7010, "K1AAA", "CW    25 dB  30 WPM  CQ");
        Report("W1AAA", 28200, "K1BBB", "CW    20 dB  12 WPM  BEACON");
        Report("W2AAA", 28200, "K1BBB", "CW    20 dB  12 WPM  BEACON");
        World.Advance(10);
        Assert.AreEqual(expected, Client.CallsIn(User.Text()));
        Assert.AreEqual(expected, string.Join(' ', Client.CallsIn(User.Run($"sh/dx {terms} rbn")).Split(' ').Order()));
        Assert.AreEqual(expected, string.Join(' ', Client.CallsIn(User.Run("sh/myfdx rbn")).Split(' ').Order()));
        Assert.Contains("is not a number or a range", User.Run("acc/rbn db loud"));
    }

    [TestMethod]
    [DataRow("acc/rbn by G0CLUBS", "K1LON K2LON/P")]
    [DataRow("acc/rbn by G0CLUBS-# and on 40m", "K1LON")]
    [DataRow("acc/rbn call K2LON", "K2LON/P")]
    [DataRow("acc/spots call K1LON or on 20m", "K1LON")]
    [DataRow("rej/rbn not call K1LON", "K1LON")]
    [DataRow("acc/rbn call K1,K2LO or by G0", "")]
    [DataRow("rej/rbn call K1LON", "")]
    public void ALoneReportGoesToWhoeverNamesItsSkimmerOrItsCall(string filter, string expected)
    {
        User.Run(filter);
        Heard("K1LON", 7010, "G0CLUBS-1");
        Heard("K2LON/P", 14010, "G0CLUBS");
        World.Advance(10);
        Assert.AreEqual(expected, Client.CallsIn(User.Text()));
        Heard("K1LON", 7010, "W1AAA");
        Assert.IsTrue(!expected.Contains("K1LON") || User.Text().Length == 0, "It is not sent again when it is confirmed.");
    }

    [TestMethod]
    public void EachFeedSaysHowManySkimmersItNeeds()
    {
        Needing(3);
        Heard("K1TWO", 7010, "W1AAA", "W2AAA");
        Heard("K1TRI", 7020, "W1AAA", "W2AAA", "W3AAA");
        World.Advance(10);
        Assert.AreEqual("K1TRI", Client.CallsIn(User.Text()));
        Needing(1);
        Heard("K1ONE", 7030, "W1AAA");
        World.Advance(10);
        Assert.AreEqual(("K1ONE", 1), (Client.CallsIn(User.Text()), Node.Dialler.Calls.Count));
    }

    [TestMethod]
    public void ManySkimmersNeedNoWaitAndALaterOneStillReachesThoseWhoFilterForIt()
    {
        var european = Node.LogIn("G4BBB");
        european.Run(@"set/skimmer\nacc/rbn by_zone 14");
        Heard("K1ABC", 7010, "W1AAA", "W2AAA", "W3AAA", "W4AAA");
        Assert.IsEmpty(User.Read());
        Heard("K1ABC", 7010, "W5AAA");
        Assert.Contains("K1ABC        CW  10dB Q:5", User.Text());
        Heard("K1ABC", 7010, "DL1AAA");
        World.Advance(30);
        Heard("K1ABC", 7010, "DL2AAA");
        World.Advance(200);
        Assert.StartsWith("DX de DL1AAA-#:   7010.0  K1ABC        CW  10dB Q:6", european.Read().Single());
        Assert.IsEmpty(User.Read());
    }

    [TestMethod]
    public void SeeMeBringsEachReportOfOnesOwnCallAtOnce()
    {
        var me = Node.LogIn("G4BBB-2");
        Assert.AreEqual("Reports of your call enabled for G4BBB-2", me.Run("set/seeme"));
        me.Run("rej/spots all");
        Heard("G4BBB", 7010, "W1AAA");
        Heard("G4BBBB", 7020, "W1AAA");
        Heard("EA8/G4BBB/P", 7030, "DL8LAS-3");
        Assert.AreEqual(
            """
            DX de W1AAA-#:    7010.0  G4BBB        CW  10dB **SEEME**             0316Z
            DX de DL8LAS-#:   7030.0  EA8/G4BBB/P  CW  10dB **SEEME**             0316Z
            """,
            me.Text());
        me.Run("unset/seeme");
        Heard("G4BBB", 7010, "W2AAA");
        Assert.AreEqual(("", ""), (me.Text(), User.Text()));
    }

    [TestMethod]
    public void TheLastHalfHourCanBeSearchedAndHasEachStationOnce()
    {
        Heard("K1OLD", 7010, "W1AAA", "W2AAA");
        Heard("K1ABC", 7020.4, "W1AAA", "W2AAA");
        World.Advance(600);
        Heard("K1ABC", 7020.6, "W1AAA", "W2AAA");
        World.Advance(1);
        Heard("DB1AA", 14020, "W1AAA", "W2AAA");
        Heard("K1LON", 14030, "W1AAA");
        World.Advance(10);
        User.Read();
        Assert.AreEqual("DB1AA K1ABC K1OLD", Client.CallsIn(User.Run("sh/dx rbn 500")));
        Assert.AreEqual("K1ABC", Client.CallsIn(User.Run("sh/dx rbn 1 on 40m")));
        Assert.AreEqual("K1LON", Client.CallsIn(User.Run("sh/dx rbn K1LON")));
        World.Advance(1200);
        Assert.AreEqual("DB1AA K1ABC", Client.CallsIn(User.Run("sh/dx rbn")));
        World.Advance(600);
        Assert.AreEqual("sh/dx: 'rbn' not found", User.Run("sh/dx rbn"));
    }

    [TestMethod]
    public void TheNewKeywordsAreStillPrefixesInASearch()
    {
        Node.Spot(14025, "DB1AA");
        Node.Spot(14025, "IP1AA", comment: "rbn");
        User.Read();
        Assert.AreEqual("DB1AA", Client.CallsIn(User.Run("sh/dx db 20")));
        Assert.AreEqual("IP1AA", Client.CallsIn(User.Run("sh/dx ip 14025.0")));
        Assert.AreEqual("IP1AA", Client.CallsIn(User.Run("sh/dx info rbn")));
    }

    [TestMethod]
    public void AFeedsInputFilterTestsEachReport()
    {
        Node.Sysop.Run("rej/rbn RBN input db <10");
        Heard("K1AAA", 7010, "W1AAA", "W2AAA");
        Heard("K1BBB", 7020, "W1AAA");
        Report("W2AAA", 7020, "K1BBB", "CW     3 dB  25 WPM  CQ");
        World.Advance(10);
        Assert.AreEqual("K1AAA", Client.CallsIn(User.Text()));
    }

    private void Needing(int skimmers)
    {
        var network = Network with { Feeds = [Rbn with { Skimmers = skimmers }] };
        World.Loop.Spawn(() => Node.Cluster.ApplyAsync(Node.Cluster.Settings with { Network = network }));
        World.Settle();
    }

    private void Heard(string dx, double kilohertz, params string[] skimmers) =>
        Array.ForEach(skimmers, skimmer => Report(skimmer, kilohertz, dx, "CW    10 dB  25 WPM  CQ"));

    // A long skimmer call leaves no space before the frequency.
    private void Report(string skimmer, double kilohertz, string dx, string comment) =>
        Node.Dialler.Far.Send(
            $"DX de {skimmer + "-#:",-11}{kilohertz,7:0.0}  {dx,-14} {comment,-28} {World.Loop.UtcNow:HHmm}Z\r\n");
}
