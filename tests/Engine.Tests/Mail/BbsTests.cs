using DxNode.Engine.Network.Partners;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Mail;

[TestClass]
public sealed class BbsTests : NodeTest
{
    private const string Sid = "[FBB-7.0.11-AB1FHMRX$]";
    private const string Offer = "SB KEPS @ WW < W1AW $123_W1AW";

    public BbsTests() => Configure(settings => settings with
    {
        Network = new()
        {
            Bbses =
            [
                new("GB7BBS") { FromNetworks = LinkTest.Address, Password = "secret" },
                new("GB7OUT") { Connect = DialTarget.Parse("telnet://far:6300"), Password = "ours" },
            ],
        },
    });

    [TestMethod]
    public void ABbsPushesMailInAndARepeatIsRefusedByItsBid()
    {
        var bbs = Node.Telnet();
        bbs.Read();
        Assert.MatchesRegex(@"^\n\[DXNODE-[\d.]+-H\$\]\nGB7DUT>$", bbs.Run("GB7BBS"));
        Assert.AreEqual("GB7DUT>", bbs.Run(Sid));
        Assert.AreEqual("OK", bbs.Run(Offer));
        string[] route = ["R:261221/0300Z @:GB7BBS", "R:261221/0200Z @:K1BBS", "R:261221/0100Z 5@W1AW.CT.USA"];
        Assert.AreEqual("GB7DUT>", bbs.Run($"Orbits\r{string.Join('\r', route)}\r\r/bye\r last\x1A"));
        Assert.EndsWith($"Subj: Orbits\n{route[0]}\n{route[2]}\n\n/bye\n last", User.Run("read 1"));
        Assert.Contains("Origin       : W1AW", Node.Sysop.Run("stat/msg 1"));
        Assert.AreEqual("NO - BID\nGB7DUT>", bbs.Run(Offer));
        for (var round = 0; round < 2; round++)
        {
            Assert.AreEqual("OK\nGB7DUT>", bbs.Run("SP G4AAA < G3BBS\rHello\rText\r/EX"));
        }

        Assert.AreEqual("1 2", User.Listed());
        Assert.AreEqual(("*** Done", true), (bbs.Run("F>"), bbs.Connection.IsClosed));
    }

    [TestMethod]
    public void MailThatIsCutOffOrCannotBeStoredIsNotConfirmed()
    {
        Node.LogIn("GB7BBS").Run($"{Offer}\rOrbits\rhalf");
        var bbs = Node.LogIn("GB7BBS");
        Node.FillDisk();
        Assert.MatchesRegex(@"^OK\n\*\*\* Sorry, that is not saved: [^>]*$", bbs.Run($"{Offer}\rOrbits\rwhole\r\x1A"));
        Assert.IsTrue(bbs.Connection.IsClosed);
        Node.FillDisk(false);
        Assert.AreEqual("OK\nGB7DUT>", Node.LogIn("GB7BBS").Run($"{Offer}\rOrbits\rwhole\r\x1A"));
        Assert.AreEqual(1, Node.Live("Orbits"));
    }

    [TestMethod]
    public void ByTelnetABbsNeedsItsAddressOrPassword()
    {
        var stranger = Node.LogIn("GB7BBS", "198.51.100.9");
        stranger.Run("guess");
        World.Advance(5);
        Assert.AreEqual("Sorry, that password is refused", stranger.Text());
        Assert.Contains("[DXNODE", Node.LogIn("GB7BBS", "198.51.100.9").Run("secret"));

        Node.Sysop.Run("set/bbs GB7AIR");
        Node.Restart();
        Assert.Contains("not known to be it", Node.Telnet().Run("GB7AIR"));
        Assert.Contains("[DXNODE", Node.CallByRadio("GB7AIR").Text());
        Node.Sysop.Run("unset/bbs GB7AIR");
        Assert.Contains("Hello", Node.CallByRadio("GB7AIR").Text());
    }

    [TestMethod]
    public void ABbsGetsOnlyTheBulletinsThatNameItAndEachUntilItConfirms()
    {
        Node.Table("forward", "B T ALL F\nB T DX F GB7BBS");
        User.Mail("send ALL GB7BBS");
        User.Mail("sb DX", "News", "//echo /ex");
        var cut = Node.LogIn("GB7BBS");
        var offer = cut.Run("F>");
        Assert.MatchesRegex(@"^SB DX @ GB7BBS < G4AAA \$\w{12}$", offer);
        Assert.AreEqual("News\nR:261221/0316Z @:GB7DUT #:3\n\n /ex\n\x1A", cut.Run("OK"));

        var bbs = Node.LogIn("GB7BBS");
        Assert.StartsWith("NO", bbs.Run(offer));
        Assert.AreEqual(offer, bbs.Run("F>"));
        Assert.AreEqual("*** Done", bbs.Run("N - BID\rF>"));
        Assert.AreEqual("*** Done", Node.LogIn("GB7BBS").Run("F>"));
    }

    [TestMethod]
    public void TheNodeCallsABbsWhenBulletinsAreDueAndTakesItsMail()
    {
        Node.Table("forward", "B T DX F GB7OUT");
        World.Advance(120);
        Assert.IsEmpty(Node.Dialler.Calls);
        User.Mail("sb DX @ EU", "News", "Text");
        World.Advance(61);
        var bbs = Node.Dialler.Far;
        Assert.AreEqual(("GB7DUT", "ours"), (bbs.Run("Callsign : "), bbs.Run("Password : ")));
        Assert.StartsWith("[DXNODE", bbs.Run($"{Sid}\rHello\rGB7OUT BBS>"));
        Assert.StartsWith("SB DX @ EU < G4AAA $", bbs.Run(">"));
        Assert.EndsWith("Text\n\x1A", bbs.Run("OK "));
        Assert.AreEqual("F>", bbs.Run(">"));
        Assert.AreEqual("OK\nF>", bbs.Run($"{Offer}\rOrbits\r\x1A"));
        bbs.Run("*** Done");
        World.Advance(7200);
        Assert.AreEqual((1, 1, true), (Node.Dialler.Calls.Count, Node.Live("Orbits"), bbs.Connection.IsClosed));
    }
}
