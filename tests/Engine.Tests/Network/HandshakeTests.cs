using System.Net;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Network;

[TestClass]
public sealed class HandshakeTests : LinkTest
{
    [TestMethod]
    public void APc9xCallerGetsOurBannerOurRecordsAndThenOurUsers()
    {
        User.Run("unset/here");
        var fed = CallIn("GB7FED");
        Assert.MatchesRegex(@"^PC18\^dxnode [0-9.]+ pc9x\^5457\^$", fed.Read());
        fed.SendStamped(92, "A^^5GB7DUT");
        fed.Send("PC20^");
        Assert.AreEqual(
            """
            PC92^GB7DUT^T^A^^5GB7FED^H99^
            PC92^GB7DUT^T^K^5GB7DUT:5457:1^1^1^H99^
            PC22^
            PC92^GB7DUT^T^C^5GB7DUT:5457^5GB7FED^0G4AAA^H99^
            """,
            fed.Read());
        Assert.StartsWith("Nodes: 1/2 ", User.Run("sh/cl"));
    }

    [TestMethod]
    public void ASilentCallerIsNudgedAndThenDropped()
    {
        var fed = CallIn("GB7FED");
        fed.Read();
        World.Advance(2);
        Assert.AreEqual("", fed.Client.Read().Single());
        World.Advance(58);
        Assert.IsTrue(fed.IsClosed);
        Assert.Contains("The link with GB7FED did not come up: no handshake within 60 s", Node.Log);
    }

    [TestMethod]
    public void APartnersCallFromAnotherAddressIsRefusedAndTheRemedyLogged()
    {
        var stranger = Node.Telnet("203.0.113.5");
        Assert.StartsWith("Sorry GB7FED is a node here", stranger.Run("GB7FED"));
        Assert.IsTrue(stranger.Connection.IsClosed);
        Assert.Contains("add from = [\"203.0.113.5\"] or a password to its [[link]]", Node.Log[^1]);
        Assert.IsTrue(Node.CallByRadio("GB7FED").Connection.IsClosed);
        Assert.Contains("add \"radio\" to from", Node.Log[^1]);
    }

    [TestMethod]
    public void WrongPasswordsLockOutAWholeIpv6Site()
    {
        Network = Network with { Partners = [new("GB7CCC") { Password = "Secret" }] };
        for (var host = 1; host <= 5; host++)
        {
            Node.Telnet($"2001:db8::{host}").Run("GB7CCC\r\nguess");
            World.Advance(3);
        }

        Assert.DoesNotContain("PC18^", Node.Telnet("2001:db8::6").Run("GB7CCC\r\nSecret"));
        Assert.Contains("PC18^", Node.Telnet("2001:db8:0:1::6").Run("GB7CCC\r\nSecret"));
    }

    [TestMethod]
    public void ARangeAHostNameAPasswordOrRadioEachAdmitAPartner()
    {
        Network = Network with
        {
            Partners =
            [
                new("GB7AAA") { FromNetworks = [IPNetwork.Parse("44.0.0.0/9")] },
                new("GB7BBB") { FromHosts = ["other.example.org", "fed.example.org"] },
                new("GB7CCC") { Password = "Secret" },
                new("GB7DDD"),
            ],
        };
        Assert.StartsWith("PC18^", Node.Telnet("44.1.2.3").Run("GB7AAA"));
        Assert.StartsWith("Sorry", Node.Telnet("198.51.100.8").Run("GB7BBB"));
        Assert.StartsWith("PC18^", Node.Telnet("198.51.100.7").Run("GB7BBB"));
        Assert.StartsWith("password: \nPC18^", Node.Telnet().Run("GB7CCC\r\nSecret"));
        Assert.StartsWith("Sorry", Node.Telnet().Run("GB7DDD"));
        Assert.StartsWith("PC18^", Node.CallByRadio("GB7DDD").Text());
    }

    [TestMethod]
    public void WrongPasswordsAreSlowedLockedOutAndNotLogged()
    {
        Network = Network with { Partners = [new("GB7FED") { Password = "Secret" }] };
        foreach (var guess in (string[])["secret", "Secre", "Secrets", "", "x", "Secret"])
        {
            var guesser = Node.Telnet();
            Assert.AreEqual("password: ", guesser.Run($"GB7FED\r\n{guess}"));
            World.Advance(3);
            Assert.StartsWith("Sorry", guesser.Text());
        }

        Assert.DoesNotContain("ecret", string.Concat(Node.Log));
        Assert.Contains("PC18^", Node.Telnet("192.0.2.2").Run("GB7FED\r\nSecret"));
    }

    [TestMethod]
    public void APasswordThatWasNotAskedForIsCountedButNotShown()
    {
        CallIn("GB7FED").Send("Secret");
        Assert.EndsWith("1 in  malformed\n  03:16:00 (not a sentence)", Node.Sysop.Run("sh/drops gb7fed"));
    }

    [TestMethod]
    public void ASecondLoginOfALinkedNodeIsRefusedOnceTheOldLinkHasAnswered()
    {
        var (fed, second) = (LinkPc9x("GB7FED"), CallIn("GB7FED"));
        Assert.AreEqual("PC51^GB7FED^GB7DUT^1^", fed.Client.Text());
        fed.Send("PC51^GB7DUT^GB7FED^0^");
        Assert.AreEqual("Sorry GB7FED you are connected to me on another port", second.Read());
        World.Advance(10);
        Assert.IsFalse(fed.IsClosed);
    }

    [TestMethod]
    [DataRow(false, 5)]
    [DataRow(true, 0.1)]
    public void ASecondLoginTakesOverFromALinkThatIsSilentOrReset(bool isReset, double seconds)
    {
        var (fed, second, third) = (LinkPc9x("GB7FED"), CallIn("GB7FED"), CallIn("GB7FED"));
        Assert.IsTrue(second.IsClosed);
        Assert.AreEqual("", third.Read());
        if (isReset)
        {
            fed.Client.Connection.Lose("reset");
        }

        World.Advance(seconds);
        Assert.StartsWith("PC18^", third.Read());
        Assert.IsTrue(fed.IsClosed);
        third.Send("PC20^");
        Assert.StartsWith("Nodes: 1/2 ", Node.Sysop.Run("sh/cl"));
    }

    [TestMethod]
    public void AStrangerWithAPartnersCallDoesNotEvenHaveItsLinkProbed()
    {
        var fed = LinkPc9x("GB7FED");
        Node.Telnet("203.0.113.5").Run("GB7FED");
        Assert.AreEqual("", fed.Client.Text());
    }

    [TestMethod]
    [DataRow("GB7CCC", "PC18^CC Cluster Version: 3.397^5457^", 0, "CCCL")]
    [DataRow("GB7FED", "PC18^CCCluster Version: 3.397 Build: 1^5457^", 0, "CCCL")]
    [DataRow("GB7FED", "PC18^cc  cluster^3.0^\r\nPC92^GB7FED^11760^K^5GB7FED:5457^1^0^H99^", 0, "CCCL")]
    [DataRow("GB7CCC", "PC92^GB7CCC^11760^K^5GB7CCC:5457^1^0^H99^", 0, "CCCL")]
    [DataRow("GB7FED", "PC92^GB7FED^11760^K^5GB7FED:5457^1^0^H99^", 5, "DXSP")]
    public void ACcClusterThatCallsNeedsNoPc20(string call, string sent, int seconds, string type)
    {
        var (user, cc) = (User, CallIn(call));
        cc.Send(sent);
        World.Advance(seconds);
        Assert.MatchesRegex(@"(?s)PC92\^GB7DUT\^T\^K.*PC92\^GB7DUT\^T\^C.*G4AAA", cc.Read());
        World.Advance(120);
        user.Run("dx 14025 K1ABC");
        Assert.Contains("^K1ABC^", cc.Read());
        Assert.Contains($"{call} {type} 21-Dec", Node.Sysop.Run("links"));
    }

    [TestMethod]
    public void TwoUnansweredPingsEndTheLinkWhenTheThirdIsDue()
    {
        var (live, dead) = (LinkPc9x("GB7TWO"), LinkPc9x("GB7FED"));
        World.Advance(5.5);
        live.Read();
        World.Advance(300);
        live.Read();
        dead.Spot("K1ABC");
        World.Advance(299);
        Assert.IsFalse(dead.IsClosed);
        World.Advance(1);
        Assert.EndsWith("PC39^GB7DUT^no answer to 2 pings^H30^", dead.Client.Text());
        Assert.MatchesRegex(@"GB7TWO DXSP 21-Dec-2026 0316Z +10m 5s   0.50   1    300", Node.Sysop.Run("links"));
    }

    [TestMethod]
    public void PingSettingsTakeEffectAndAreKept()
    {
        Node.Sysop.Run(@"set/pinginterval 10s gb7fed\nset/obscount 3 gb7fed\nset/pinginterval 0 gb7two");
        Node.Restart();
        var (fed, two) = (LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        World.Advance(34);
        Assert.IsFalse(fed.IsClosed);
        World.Advance(1);
        Assert.IsTrue(fed.IsClosed);
        World.Advance(3600);
        Assert.DoesNotContain("PC51", two.Client.Text());
        Assert.AreEqual("GB7FED is now pinged every 300 s", Node.Sysop.Run("set/pinginterval 5 gb7fed"));
    }

    [TestMethod]
    public void OnlyItsOwnGoodbyeEndsALinkAndWeSayOursAtTheStop()
    {
        var (fed, two) = (LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        fed.Send("PC39^GB7TWO^Bye^H30^");
        Assert.IsFalse(fed.IsClosed || two.IsClosed);
        fed.Send("PC39^GB7FED^Bye^H30^");
        Assert.AreEqual("PC92^GB7DUT^T^D^^5GB7FED^H99^", two.Read());
        Node.Restart();
        Assert.AreEqual("PC39^GB7DUT^The node is shutting down^H30^", two.Read());
    }

    [TestMethod]
    public void InitRepeatsTheHandshakeFromEitherSide()
    {
        var old = LinkOldStyle("GB7OLD");
        Node.Sysop.Run("init gb7old");
        Assert.StartsWith("PC18^", old.Read());
        old.Send("PC20^");
        Assert.AreEqual("PC19^1^GB7DUT^0^5457^H15^\nPC22^", old.Read());
        old.Send("PC18^Example pc9x^5447^");
        Assert.AreEqual("PC19^1^GB7DUT^0^5457^H15^\nPC20^", old.Read());
    }

    [TestMethod]
    public void LinksTellsTheSysopAloneWhyAPartnersCallWasRefused()
    {
        Node.Telnet("198.51.100.8").Run("GB7FED");
        Assert.Contains("a call from 198.51.100.8 was refused: that is not its address", Node.Sysop.Run("links"));
        Assert.DoesNotContain("198.51.100.8", User.Run("links"));
    }

    [TestMethod]
    public void ACallBecomesANodeByCommandAndAUserAgain()
    {
        Assert.AreEqual("GB7NEW is now a CLX node", Node.Sysop.Run("set/clx gb7new"));
        var radio = Node.CallByRadio("GB7NEW");
        Assert.StartsWith("PC18^", radio.Text());
        Assert.Contains("GB7NEW     CLX", Node.Sysop.Run("sh/node"));
        Node.Sysop.Run("unset/node gb7new");
        Assert.IsTrue(radio.Connection.IsClosed);
        Assert.StartsWith("Hello", Node.CallByRadio("GB7NEW").Text());
        Assert.Contains("has a [[link]]", Node.Sysop.Run("unset/node gb7fed"));
    }
}
