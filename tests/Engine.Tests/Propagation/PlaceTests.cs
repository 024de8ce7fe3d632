using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Propagation;

[TestClass]
public sealed class PlaceTests : NodeTest
{
    /// <summary>DXSpider's manual has these bearings, and 6,283 km.</summary>
    [TestMethod]
    public void AHeadingGoesToWhereAUserSaysTheyAre()
    {
        Node.LogIn("W9AAA").Run(@"set/location 43 0 N 87 54 W\nset/qth Milwaukee");
        User.Run("set/location 52 41 N 0 57 E");
        Assert.AreEqual(
            "W9AAA-2 Milwaukee: 299 degs - dist: 3907 mi, 6287 km Reciprocal heading: 47 degs", User.Run("sh/h w9aaa-2"));
    }

    [TestMethod]
    public void AnSsidWithNoPositionIsWhereItsBareCallIs()
    {
        Node.LogIn("W9AAA-2").Run("set/name Ann");
        Node.LogIn("W9AAA").Run(@"set/qra EN63\nset/qth Milwaukee");
        Assert.Contains("W9AAA-2 Milwaukee: ", User.Run("sh/h w9aaa-2"));
    }

    [TestMethod]
    public void PathsStartAtTheNodesExactPosition()
    {
        Node.Sysop.Run("set/sys_location 52 40 N 0 55 E");
        Assert.Contains(" 52 40 N 0 55 E ", User.Run("sh/muf zl"));
    }

    [TestMethod]
    [DataRow("zl", "New-Zealand-ZL Auckland-ZL1 Wellington-ZL2 Christchurch-ZL3 Dunedin-ZL4")]
    [DataRow("w6 kk7abc w1aw/4 ve3/g4abc g4abc/w0", "California-W6 North-West-W7 South-East-W4 Ontario-VE3 Plains-W0")]
    [DataRow("vo1aa va7aa ua9aaa kh6aa w1aw/kh6", "Newfoundland-VO1 British-Columbia-VE7 Urals-UA9 Hawaii-KH6 Hawaii-KH6")]
    [DataRow("k1abc k1abc/2 dl jn58td", "Texas New-York-W2 Fed.-Rep.-of-Germany-DL Locator")]
    public void WideCountriesHaveDistricts(string words, string names)
    {
        Node.Sysop.Run("set/usdb K1ABC TX Austin");
        User.Run("set/qra IO91");
        Assert.AreEqual(names, string.Join(' ', User.Run($"sh/heading {words}").Split('\n')
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[1].TrimEnd(':'))));
    }

    [TestMethod]
    public void LocatorsGivePathsAndPositionsGiveLocators()
    {
        Assert.AreEqual("QRA 52 41 N 0 58 E = JO02LQ", User.Run("sh/qra 52 41 n 0 58 e"));

        // Ten degrees of a meridian are 1,112 km.
        Assert.AreEqual("JO01 -> JN01 To: 180 Fr: 0 Dst: 691Mi 1112Km", User.Run("sh/q jo01 jn01"));
        Assert.StartsWith("RJ90 -> AJ00 To: 90 Fr: 270 Dst: 138Mi 222Km", User.Run("sh/qra RJ90 AJ00"));
        Assert.MatchesRegex("^Using the position of GB7DUT.*\nIO91WM -> IO92QL To: 34\\d ", User.Run("sh/qra IO92QL"));
        Assert.StartsWith("JO01 -> 5B4AB (KM65", User.Run("sh/qra jo01 5b4ab"));
        Assert.AreEqual("'IO92Q' is not a locator such as JO02LQ", User.Run("sh/qra IO92Q"));
        Assert.StartsWith("Usage: show/qra", User.Run("sh/qra 95 0 N 0 0 E"));
        Assert.EndsWith("JO62 as a locator is LL: 52 30 N 13 0 E; nearest country centre: Fed.-Rep.-of-Germany-DL",
            User.Run("sh/prefix jo62"));
    }

    [TestMethod]
    public void TimesAreStandardTimes()
    {
        Assert.AreEqual("Local Time: 21-Dec-2026 0316, UTC 0316Z", User.Run("sh/ti").Replace(
            $"{World.Loop.Time.GetLocalNow():dd-MMM-yyyy HHmm}", "21-Dec-2026 0316"));
        Assert.AreEqual(
            """
            21-Dec-2026  0316Z
            9N        Nepal-9N             Local (standard) time: 0901 (+5.75 Hours)
            W6        California-W6        Local (standard) time: 1916 (-8.0 Hours)
            FN42      Locator FN42         Local (standard) time: 2216 (-5.0 Hours)
            G         England-G            Local (standard) time: 0316 (+0.0 Hours)
            """,
            User.Run("sh/date 9n w6 fn42 g"));
    }

    [TestMethod]
    public void WithNoPositionAtAllTheUserIsAskedForOne()
    {
        Configure(settings => settings with { Locator = null });
        Assert.AreEqual("Give your position first, with set/qra or set/location", User.Run("sh/heading ZL"));
        Assert.Contains("England-G", User.Run("sh/sun g"));
        Assert.AreEqual("The limit is 10 at a time", User.Run("sh/time a b c d e f g h i j k"));
    }
}
