using DxNode.Engine.Geography;
using DxNode.Engine.Needs;
using DxNode.Engine.Network.Traffic;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Needs;

[TestClass]
public sealed class NeedTests : NodeTest
{
    private const string Log = """
        <CALL:5>JA1AB<BAND:3>20m<MODE:2>CW<QSL_RCVD:1>Y<EOR>
        <CALL:5>JA2AB<BAND:3>40m<MODE:3>SSB<EOR>
        <CALL:4>VK2A<BAND:3>20m<MODE:2>CW<EOR>
        <BAND:3>20m<EOR>
        """;

    [TestMethod]
    [DataRow("dxcc", "P5A")]
    [DataRow("band", "P5A JA4A")]
    [DataRow("mode", "P5A JA3A JA5A")]
    [DataRow("qsl", "P5A VK1A")]
    [DataRow("band_qsl", "P5A JA2A JA4A JA5A VK1A")]
    [DataRow("mode_qsl", "P5A JA2A JA3A JA5A VK1A")]
    [DataRow("band,qsl and not call P5", "JA4A VK1A")]
    public void EachKindOfNeedWorksLiveAndInSearches(string kinds, string expected)
    {
        Load();
        var other = Node.LogIn("G4BBB");
        Assert.AreEqual("Filter 1 updated for G4AAA", User.Run($"acc/spots need {kinds}"));
        Assert.Contains("G4BBB has marked no country as worked", other.Run($"acc/spots need {kinds}"));
        SpotEachKind();
        Assert.AreEqual(expected, Client.CallsIn(User.Text()));
        Assert.Contains("JA1A", other.Text());
        foreach (var search in new[] { $"sh/dx need {kinds}", "sh/mydx" })
        {
            Assert.AreEqual(expected, string.Join(' ', Enumerable.Reverse(Client.CallsIn(User.Run(search)).Split(' '))));
        }
    }

    [TestMethod]
    public void ALogIsSummedUpAddedToReplacedAndKeptForEverySsid()
    {
        Assert.AreEqual(
            """
            Contacts: 3 counted, 0 with no country of today, 1 faulty and skipped
            Record 4, line 4: it has no call
            G4AAA has worked 2 of 340 countries, and has 1 confirmed
            """,
            Load());
        Assert.Contains("worked 3 of 340", Load("<CALL:4>F5AB<EOR>"));
        Assert.StartsWith("Nothing is changed", Load("Dear sysop"));
        Assert.StartsWith("Nothing is changed", Node.Sysop.Run("load/adif G4AAA ../log.adi"));
        Node.Restart();
        var program = Node.LogIn("G4AAA-2");
        Assert.AreEqual(
            "JA (Japan): worked cw phone 40m 20m; confirmed cw 20m\nP5 (DPR of Korea): needed", program.Run("sh/needs ja p5"));
        Assert.Contains("worked 1 of 340", Load("<CALL:4>F5AB<EOR>", "replace"));
        Node.Spot(14025, "JA1A");
        Assert.AreEqual("JA1A", Client.CallsIn(program.Run("sh/dx need dxcc")));
        program.Run("bye");
        Node.Sysop.Run("delete/user G4AAA-2");
        Assert.Contains("worked 2 of 340", Load("<CALL:4>G3AB<EOR>"));
        Node.Sysop.Run("delete/user G4AAA");
        Assert.Contains("no country as worked", User.Run("sh/needs"));
    }

    [TestMethod]
    public void CountriesAreMarkedByHand()
    {
        Assert.EndsWith("First give: set/worked all", User.Run("set/needed P5"));
        Assert.AreEqual("G4AAA has worked 340 of 340 countries, and has 340 confirmed", User.Run("set/worked all 20m cw qsl"));
        Assert.StartsWith("P5 (DPR of Korea): needed\n3Y/B (Bouvet): needed\n", User.Run("set/needed p5,3Y0K"));
        Assert.StartsWith("OE (Austria): worked cw 20m; not confirmed", User.Run("set/needed 4U1VIC qsl"));
        Assert.StartsWith("G (England): worked cw; confirmed cw", User.Run("set/needed 61 20m"));
        Assert.EndsWith("Needed (2): 3Y/B P5", User.Run("sh/needs"));
        Assert.EndsWith("Needed (4): 3Y/B G OE P5", User.Run("sh/needs 20m qsl"));
        Assert.Contains("'bouvet' is not a number or a known prefix", User.Run("set/worked P5 bouvet"));
        Assert.StartsWith("Usage:", User.Run("set/worked 20m"));
        Assert.Contains("worked 0 of 340", User.Run("clear/needs"));
    }

    [TestMethod]
    public void MarksTakeTheEndOfTheCommentAndMoveNoColumn()
    {
        User.Run("set/dxneed");
        Node.Spot(14025, "P5B");
        Assert.DoesNotContain("*", User.Text());
        User.Run("set/worked P5");
        Node.Spot(14025, "P5C");
        Assert.DoesNotContain("*", User.Text());
        User.Run("clear/needs");
        Load();
        SpotEachKind();
        var lines = User.Text().Split('\n');
        Assert.IsTrue(lines.All(line => line.Length == 75 && line.EndsWith(" 0316Z", StringComparison.Ordinal)));
        Assert.AreEqual("*DXCC,,,*MODE,*BAND,,*QSL,,", string.Join(',', lines.Select(line => line[64..69].Trim())));
        Assert.EndsWith(" *DXCC<W6XYZ>", User.Run("sh/dx P5A"));
        Assert.DoesNotContain("*", User.Run(@"set/ve7cc\nsh/dx P5A"));
    }

    [TestMethod]
    public void ALeafsListHasWhatAnyOfItsUsersNeeds()
    {
        var (japan, france) = (CountryFiles.BuiltIn.Locate("JA").Country, CountryFiles.BuiltIn.Locate("F").Country);
        var (twenty, forty) = (Slots.BandNamed("20m"), Slots.BandNamed("40m"));
        var first = WorkedCountries.None
            .Changed([japan, france], (at, _) => Credit.Of(1 | (at == japan ? twenty : forty), false));
        var second = WorkedCountries.None.Changed([japan], (_, _) => Credit.Of(1, false));
        var list = NeedList.Read(NeedList.Write([(first, NeedKinds.Band), (second, NeedKinds.None)]))!;
        NeedKinds Need(int country, int kilohertz) =>
            list.NeedOf(country, new(kilohertz * 1000L), default) & (NeedKinds.Country | NeedKinds.Band);

        Assert.AreEqual(
            (NeedKinds.None, NeedKinds.Band, NeedKinds.None, NeedKinds.Country | NeedKinds.Band),
            (Need(japan, 14025), Need(japan, 7025), Need(japan, 21025), Need(france, 7025)));
        Assert.AreEqual("", NeedList.Write([(WorkedCountries.None, NeedKinds.Country)]));
        Assert.IsTrue(((string[])["", "1:AA==", "0:?", "0:AA== 99:AA==", "0"]).All(faulty => NeedList.Read(faulty) is null));
    }

    private string Load(string text = Log, string option = "")
    {
        Node.Files.Write("log.adi", text);
        return Node.Sysop.Run($"load/adif g4aaa log.adi {option}");
    }

    private void SpotEachKind()
    {
        (double, string, string)[] spots =
        [
            (14025, "P5A", "a comment that is far too long for its place"), (14025, "JA1A", ""), (7150, "JA2A", ""),
            (14074, "JA3A", ""), (21025, "JA4A", ""), (7090, "JA5A", ""), (14025, "VK1A", ""), (14025, "K1A/MM", ""),
            (14100, "ZS6DN", "beacon"),
        ];
        Array.ForEach(spots, spot => Node.Spot(spot.Item1, spot.Item2, comment: spot.Item3));
    }
}
