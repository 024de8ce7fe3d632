using System.Text;
using System.Text.Unicode;
using DxNode.Engine.Spots;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Spots;

/// <summary>The expected lines have the columns that DXSpider 1.57 gives the same spots, but for the time, which stays.</summary>
[TestClass]
public sealed class SpotLineTests : NodeTest
{
    private const string Long = "13 456789012345678901234567890123456789012345678901234567890";

    [TestMethod]
    [DataRow(14025.0, "K1ABC", "W6XYZ-2", "up 2", "DX de W6XYZ:     14025.0  K1ABC        up 2                           0316Z")]
    [DataRow(136.5, "DL1ABC", "G3FED", "", "DX de G3FED:       136.5  DL1ABC                                      0316Z")]
    [DataRow(
        144300.0,
        "EA8/DL1ABC/P",
        "DL1ABCD",
        "tropo",
        "DX de DL1ABCD:  144300.0  EA8/DL1ABC/P tropo                          0316Z")]
    [DataRow(
        432200.0, "PA0ABC", "GB100ABC", "eight", "DX de GB100ABC: 432200.0  PA0ABC       eight                          0316Z")]
    [DataRow(10368100.0, "PA0ABC", "G3FED", "3cm", "DX de G3FED:  10368100.0  PA0ABC       3cm                            0316Z")]
    [DataRow(
        10368100.0, "PA0ABC", "DL1ABCD", "3cm", "DX de DL1ABCD: 10368100.0  PA0ABC      3cm                            0316Z")]
    [DataRow(
        14025.0,
        "VP2E/WA1ABCD/QRP",
        "EA8/DL1ABCD",
        "",
        "DX de EA8/DL1ABCD:  14025.0  VP2E/WA1ABCD/QRP                         0316Z")]
    [DataRow(
        7013.0, "SV9/DL9ZZZ/QRP", "F-12345", "up", "DX de F-12345:    7013.0  SV9/DL9ZZZ/QRP up                           0316Z")]
    public void ALiveSpotKeepsTheClassicColumns(double kilohertz, string dx, string by, string comment, string line)
    {
        var user = User;
        Node.Spot(kilohertz, dx, by, comment);
        Assert.AreEqual(line, user.Text());
    }

    [TestMethod]
    [DataRow("set/dxgrid", "13 4567890123456789012345 FN42 0316Z DM06")]
    [DataRow("set/dxcq", "13 456789012345678901234567  5 0316Z  3")]
    [DataRow(@"set/dxcq\nset/dxitu", "13 456789012345678901234567  8 0316Z  6")]
    [DataRow(@"set/dxitu\nset/dxcq", "13 456789012345678901234567  5 0316Z  3")]
    [DataRow(@"set/usstate\nset/dxcq", "13 456789012345678901234567 MA 0316Z  3")]
    [DataRow("set/width 100", "13 45678901234567890123456789012345678901234567890 0316Z")]
    [DataRow("set/beep", "13 456789012345678901234567890 0316Z\a\a")]
    public void ExtrasTakeTheirPlacesForThatUserOnly(string settings, string ending)
    {
        Node.Sysop.Run(@"set/qra K1ABC FN42AB\nset/qra W6XYZ DM06\nset/usdb K1ABC MA Boston");
        var plain = Node.LogIn("G4BBB");
        User.Run(settings);
        Node.Spot(14025, "K1ABC", comment: Long);
        Assert.AreEqual("DX de W6XYZ:     14025.0  K1ABC        " + ending, User.Text());
        Assert.EndsWith("13 456789012345678901234567890 0316Z", plain.Text());
    }

    [TestMethod]
    public void StoredSpotsHaveTheirOwnColumns()
    {
        World.Advance(TimeSpan.FromDays(12));
        Node.Spot(14025, "K1ABC", comment: Long);
        Node.Spot(10368100, "PA0ABC", "DL1ABCD", "3cm");
        Assert.AreEqual(
            """
            10368100.0 PA0ABC       2-Jan-2027 0316Z 3cm                        <DL1ABCD>
              14025.0 K1ABC        2-Jan-2027 0316Z 13 456789012345678901234567890<W6XYZ>
            """,
            User.Run("sh/dx"));
    }

    [TestMethod]
    public void Ve7ccLinesCarryEveryFieldAndNoBell()
    {
        const string Line = "CC11^7005.0^JA1XYZ^21-Dec-2026^0316Z^a~b^G4AAA^95^61^GB7FED^45^25^27^14^^^Japan-JA^England-G^^JO02";
        User.Run(@"set/beep\nset/qra JO02PP\nset/ve7cc");
        Node.Spot(7005, "JA1XYZ", "G4AAA", "a^b");
        Assert.AreEqual(Line, User.Text());
        Assert.AreEqual(Line, User.Run("sh/dx"));
    }

    [TestMethod]
    public void ALatin1CommentIsShownOnceAsValidTextWithTheTimeInPlace()
    {
        var (listener, poster) = (User, Node.LogIn("G4BBB"));
        poster.Send(Encoding.Latin1.GetBytes("dx 14025.0 ZL9ZZZ grüße 20°\r\n"));
        Assert.AreEqual(SpotVerdict.Duplicate, Node.Spot(14025, "ZL9ZZZ", "G4BBB", "grüße 20°"));
        var line = listener.ReadBytes().Single();
        Assert.Contains("grüße 20°", Encoding.UTF8.GetString(line));
        Assert.AreEqual("0316Z", Encoding.ASCII.GetString(line[70..]));
    }

    [TestMethod]
    public void ACommentIsNeverCutInsideACharacterAndCarriesNoControls()
    {
        var listener = User;
        Node.LogIn("G4BBB").Run("dx 14025 K1ABC x\e[2J\a\u009B\u202E" + string.Concat(Enumerable.Repeat("€😀", 10)));
        var line = listener.ReadBytes().Single();
        Assert.IsTrue(Utf8.IsValid(line));
        Assert.Contains(" x€😀€😀€😀€😀  0316Z", Encoding.UTF8.GetString(line));
        Assert.HasCount(75, line);
    }

    [TestMethod]
    public void UsersWithTheSameStyleShareOneRendering()
    {
        var (one, other) = (User, Node.LogIn("G4BBB"));
        Node.Spot(14025, "K1ABC");
        Assert.AreSame(one.ReadBytes().Single(), other.ReadBytes().Single());
    }

    [TestMethod]
    [DataRow("unset/dxcq")]
    [DataRow("set/dxcq")]
    public void TheTimeKeepsItsColumnWhateverTheLengthOfTheCalls(string setting)
    {
        User.Run(setting);
        for (var length = 4; length <= 24; length++)
        {
            var (dx, by) = ("K1".PadRight(length, 'A'), "G4".PadRight(length, 'B'));
            Node.Spot(10368100, dx, by, "grüße " + Long);
            var line = User.ReadBytes().Single();
            Assert.AreEqual(" 0316Z", Encoding.ASCII.GetString(line[69..75]), dx);
            Assert.MatchesRegex($"^DX de {by}: +10368100.0  {dx} ", Encoding.UTF8.GetString(line));
        }
    }
}
