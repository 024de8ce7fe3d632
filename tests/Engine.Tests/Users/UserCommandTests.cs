using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Users;

[TestClass]
public sealed class UserCommandTests : NodeTest
{
    [TestMethod]
    public void AProfileSurvivesARestartAndTextStaysText()
    {
        User.Run(@"set/name Al'); DROP TABLE users;--\nset/qth Norwich\nset/qra jo02pp\nset/home gb7dut\nset/address 1 High St");
        User.Run(@"set/beep\nunset/dx\nset/page 30\nset/prompt %C at %M %T>");
        Node.Restart();
        var again = Node.Telnet();
        Assert.StartsWith("Hello Al'); DROP TABLE users;--, this", again.Run("G4AAA"));
        Assert.AreEqual(
            """
            Callsign     : G4AAA
            Name         : Al'); DROP TABLE users;--
            QTH          : Norwich
            Locator      : JO02PP
            Position     : 52 39 N 1 17 E
            Home Node    : GB7DUT
            Last connect : 21-Dec-2026 0316Z
            Switched on  : Beep, Announcements, TalkLikeAnnouncements, Talk, Weather, Wwv, Wcy, Copies
            Page length  : 30
            Prompt       : %C at %M %T>
            Address      : 1 High St
            Privilege    : 0
            G4AAA at GB7DUT 0316Z>
            """,
            again.Run("stat/user"));
    }

    [TestMethod]
    public void AddressesArePrivate()
    {
        User.Run("set/address 1 High St");
        var other = Node.LogIn("G4BBB", "192.0.2.7");
        Assert.DoesNotContain("High St", other.Run("stat/user g4aaa"));
        Assert.Contains("High St", Node.Sysop.Run("stat/user g4aaa"));
        Assert.DoesNotContain("192.0.2.1", other.Run("who"));
        Assert.Contains("     G4AAA USER EXT  21-Dec-2026 0316Z                  192.0.2.1", Node.Sysop.Run("who"));
    }

    [TestMethod]
    public void ShowStationGivesThePathFromTheAsker()
    {
        Node.LogIn("K1ABC").Run("set/qra FN42AB");
        User.Run("set/location 52 39 N 1 17 E");
        Assert.EndsWith(
            "Location     : 42 4 N 71 58 W (FN42AB)\nHeading      : 288 Deg. 3352 Mi. 5395 Km.", User.Run("sh/st k1abc"));
        Assert.Contains("(JO02PP)", User.Run("sh/st"));
        Assert.AreEqual("G9ZZZ is not known here", User.Run("sh/st g9zzz"));
    }

    [TestMethod]
    public void ANewSsidStartsWithTheProfileOfTheBareCall()
    {
        User.Run("set/name Alan");
        Assert.StartsWith("Hello Alan", Node.CallByRadio("G4AAA-15").Text());
    }

    [TestMethod]
    [DataRow("set/qra JO02ZZ", "'JO02ZZ' is not a locator")]
    [DataRow("set/qra G4BBB JO02", "Not Allowed")]
    [DataRow("set/location 95 0 N 0 0 E", "is not a position")]
    [DataRow("set/location JO02PP", "use set/qra JO02PP")]
    [DataRow("set/name", "Usage: set/name <name>")]
    [DataRow("set/homenode here", "'here' is not a callsign")]
    [DataRow("set/page -1", "Usage: set/page")]
    [DataRow("sh/station all", "Not Allowed")]
    public void BadInputIsRefusedWithItsCause(string command, string cause) => Assert.Contains(cause, User.Run(command));

    [TestMethod]
    public void LongRepliesArePagedOnlyOnRequest()
    {
        const string FiveLines = @"echo 1\n2\n3\n4\n5";
        Assert.AreEqual("1\n2\n3\n4\n5", User.Run(FiveLines));
        User.Run("set/page 2");
        Assert.AreEqual("1\n2\nPress Enter to continue, A to abort (3 lines) >", User.Run(FiveLines));
        Assert.AreEqual("3\n4\nPress Enter to continue, A to abort (1 lines) >", User.Run(""));
        Assert.AreEqual("5", User.Run(""));
        User.Run(FiveLines);
        Assert.AreEqual("", User.Run("A"));
        Assert.AreEqual("", User.Run(""));
        User.Run(FiveLines);
        Assert.AreEqual("other", User.Run("echo other"));
    }

    [TestMethod]
    public void BeingAwayShowsInThePromptAndTheList()
    {
        User.Send("set/nohere\r");
        Assert.AreEqual("(G4AAA) de GB7DUT 21-Dec-2026 0316Z dxnode >", User.Read()[^1]);
        Assert.EndsWith("(G4AAA)", User.Run("sh/users"));
    }

    [TestMethod]
    public void EchoAndBlankPrintWhatIsAsked()
    {
        Assert.AreEqual("a\tb\a", User.Run(@"echo a\tb\a"));
        Assert.AreEqual($"{new string('-', 79)}\n{new string('-', 79)}", User.Run("blank - 2"));
        Assert.AreEqual(new string('\n', 8), User.Run("blank 50"));
        User.Run("set/echo");
        Assert.AreEqual("echo x\nx", User.Run("echo x"));
    }

    [TestMethod]
    [DataRow("set/password G4ABC example-123", "set/password")]
    [DataRow("se/pass  example-123", "se/pass")]
    [DataRow("set/pasword example-123", "set/pasword")]
    [DataRow("set/password/G4ABC/example-123", "")]
    [DataRow("spoof G4ABC set/password G4ABC example-123", "spoof G4ABC set/password")]
    [DataRow(@"echo x\nset/passphrase G4ABC example-123", @"echo x\nset/passphrase")]
    [DataRow("echo G4ABC/P has a password", "echo G4ABC/P has a password")]
    public void TheEchoOfALineEndsWhereAPasswordMayBegin(string line, string echo)
    {
        User.Run("set/echo");
        Assert.AreEqual(echo, User.Run(line).Split('\n')[0]);
    }
}
