using System.Text;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Languages;

[TestClass]
public sealed class WordingTests : NodeTest
{
    [TestMethod]
    [DataRow("latin", "4772FCDF65203F20E9")]
    [DataRow("ISO-8859-1", "4772FCDF65203F20E9")]
    [DataRow("ibm", "477281E165203F2082")]
    [DataRow("din", "47727D7E65203F2065")]
    [DataRow("ascii", "47727565737365203F2065")]
    [DataRow("utf8", "4772C3BCC39F6520E697A520C3A9")]
    public void ACharacterSetRecodesAndKeepsTheColumnsOfASpot(string set, string bytes)
    {
        User.Run($"set/charset {set}");
        User.Send("echo Grüße 日 é\r\n");
        Assert.AreEqual(bytes, Convert.ToHexString(User.ReadBytes()[0]));
        Node.Spot(14025, "K1ABC", comment: "Grüße Щ 日 äöüäöüäöüäöüäöüäöüäöüäöü");
        Assert.AreEqual("0316Z", Encoding.ASCII.GetString(User.ReadBytes()[0][70..]));
    }

    [TestMethod]
    public void InputIsReadInTheUsersSetUnlessItIsUtf8()
    {
        User.Run("set/charset ibm");
        User.Send([.. "set/name J"u8, 0x81, .. "rgen\r\n"u8]);
        Assert.Contains("Jürgen", Node.Sysop.Run("show/station G4AAA"));
    }

    [TestMethod]
    public void MacrosWorkInPromptsAndGreetings()
    {
        Node.Files.Write("motd", @"Gr&uuml;&szlig;e, \call: \nodecall\tv\version\n\ucntr on, \ncntr node, C:\\new \zzz");
        Node.Files.Write("motd_new", "First time, \\hcall?");
        Assert.EndsWith(
            $"Grüße, G4BBB: GB7DUT\tv{NodeSettings.Version}\n1 on, 1 node, C:\\new \\zzz\nFirst time, G4BBB?",
            Node.Telnet().Run("G4BBB"));
        Assert.DoesNotContain("First time", Node.Telnet().Run("G4BBB-2"));
        User.Run("acc/spots on 2m");
        Assert.EndsWith(
            "\nG4AAA@GB7DUT 21-Dec 0316Z ON OFF spots utf8>",
            User.Run(@"set/prompt %C@\nodecall \shrtdate \time \udx \ubeep \udxf \uchs>"));
    }

    [TestMethod]
    public void TheMessageOfTheDayIsTypedOrEditedAndAFaultKeepsTheOld()
    {
        Node.Sysop.Run("set/motd\r\n  Net at eight\r\n/exit");
        Assert.EndsWith("\n  Net at eight", Node.Telnet().Run("G4BBB"));
        Node.Files.Write("motd", new string('x', 20_000));
        Assert.AreEqual("  Net at eight", User.Run("sh/motd"));
        Assert.ContainsSingle(Node.Log.Where(line => line.Contains("motd is over the limit")));
        Node.Files.Write("motd.de", "Runde um acht");
        Assert.EndsWith("Runde um acht", User.Run(@"set/language de\nsh/motd"));
    }
}
