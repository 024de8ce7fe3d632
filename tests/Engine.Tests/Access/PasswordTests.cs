using System.Net;
using DxNode.Engine.Access;
using DxNode.Engine.Connections;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Access;

[TestClass]
public sealed class PasswordTests : NodeTest
{
    private const string Secret = "grüne Wiese 7";

    [TestMethod]
    public void APasswordIsAskedOfEverySsidAndSurvivesARestart()
    {
        Assert.AreEqual("Password set or changed for G4ABC", Node.Sysop.Run($"set/password g4abc {Secret}"));
        Node.Restart();
        foreach (var call in new[] { "G4ABC", "G4ABC-2" })
        {
            var client = Node.Telnet();
            Assert.AreEqual("password: ", client.Run(call));
            Assert.StartsWith($"Hello {call}", client.Run(Secret));
        }

        Node.Sysop.Run("unset/password G4ABC");
        Assert.StartsWith("Hello", Node.Telnet().Run("G4ABC-3"));
    }

    [TestMethod]
    public void CallPasswordAndCommandsMayComeInOnePacket()
    {
        Node.Sysop.Run($"set/password G4ABC {Secret}");
        Assert.EndsWith("Your name is now 'Al'", Node.Telnet().Run($"G4ABC\r\n{Secret}\r\nset/name Al"));
    }

    [TestMethod]
    public void WrongPasswordsAreSlowAndThenNotLookedAt()
    {
        Node.Sysop.Run($"set/password G4ABC {Secret}");

        // All at once, as a program that guesses would.
        var guessers = Enumerable.Range(0, 8).Select(guess => Try($"G4ABC-{guess + 1}", $"wrong-{guess}")).ToList();
        Assert.IsTrue(guessers.TrueForAll(guesser => guesser.Text() == ""));
        World.Advance(3);
        Assert.AreEqual(5, guessers.Count(guesser => guesser.Text() == "Sorry, that is not right"));

        var owner = Try("G4ABC", Secret);
        World.Advance(3);
        Assert.AreEqual("Too many tries; wait ten minutes", owner.Text());
        Assert.StartsWith("Hello", Try("G4ABC-2", Secret, "198.51.100.7").Text());
        World.Advance(600);
        Assert.StartsWith("Hello", Try("G4ABC", Secret).Text());
        Assert.Contains("G4ABC-1 from 192.0.2.1 gave a wrong password", Node.Log);
    }

    [TestMethod]
    public void ALockoutCannotBeSatOutAtThePrompt()
    {
        Node.Sysop.Run($"set/password G4ABC {Secret}");
        var client = Node.LogIn("G4ABC");
        Node.Sysop.Run("set/lockout G4ABC");
        Assert.AreEqual("Sorry G4ABC is locked out of this node", client.Run(Secret));
        Assert.IsNull(Node.Cluster.Roster.Find("G4ABC"));
    }

    [TestMethod]
    public void ALoginWithNoPasswordDoesNotDisplaceOneThatGaveIt()
    {
        Node.Sysop.Run($"set/password G4ABC {Secret}");
        var byRadio = Node.CallByRadio("G4ABC");
        var proven = Try("G4ABC", Secret);
        Assert.IsTrue(byRadio.Connection.IsClosed);
        Assert.AreEqual("Sorry G4ABC is already connected here; use another SSID", Node.CallByRadio("G4ABC").Text());
        Assert.IsFalse(proven.Connection.IsClosed);
        Try("G4ABC", Secret);
        Assert.IsTrue(proven.Connection.IsClosed);
    }

    [TestMethod]
    public void AUserChangesAPasswordButNotByRadio()
    {
        Assert.StartsWith("You have none to change; ask the sysop for one", Node.CallByRadio("G4AAA").Run("set/password"));
        Node.Sysop.Run($"set/password G4ABC {Secret}");
        Assert.Contains("by telnet", Node.CallByRadio("G4ABC-1").Run("set/password"));

        var user = Try("G4ABC-2", Secret);
        user.Run("set/echo");
        Assert.AreEqual("set/password\nEnter old password: ", user.Run("set/password"));
        Assert.AreEqual("Enter new password: ", user.Run(Secret));
        Assert.AreEqual("Re-enter new password: ", user.Run("another-one"));
        Assert.AreEqual("They differ, so nothing is changed", user.Run("another-two"));
        Assert.EndsWith("Password changed", user.Run($"set/password\r\n{Secret}\r\nanother-one\r\nanother-one"));
        Assert.StartsWith("Hello", Try("G4ABC", "another-one").Text());
    }

    [TestMethod]
    public void NoSecretReachesTheLogOrTheDisk()
    {
        Node.Files.Write("aliases", "pw = set/password\n");
        Node.Sysop.Run(@"load/aliases\nset/debug chan state");
        string[] lines =
        [
            "set/password G4ABC hunter2x", "set/pass hunter2x G4ABC", "pw G4ABC hunter2x", "spoof G4XYZ set/passw G4ABC hunter2x",
            "save out \"echo a\",\"pw G4ABC hunter2x\"", "set/var $Internet::qrz_pw = hunter2x", "hunter2x",
            "rcmd GB7FED set/password G4ABC hunter2x",
        ];
        Assert.DoesNotContain("hunter2x", string.Concat(lines.Select(Node.Sysop.Run)) + User.Run(lines[0]));
        Node.Sysop.Run("set/passphrase G4ABC hunter2x-and-much-more-besides");
        Try("G4ABC", "hunter2x!");
        Assert.DoesNotContain("hunter2x", string.Concat(Node.Log));
        Assert.Contains("G0SYS from console, privilege 9: spoof G4XYZ set/password ...", Node.Log);

        Node.Sysop.Run(@"unset/passphrase G4ABC\nexport_users");
        Assert.DoesNotContain("pbkdf2", File.ReadAllText(Node.Files.File("user_asc")));
        Assert.DoesNotContain("pbkdf2", Node.Sysop.Run(@"stat/user G4ABC\nshow/station G4ABC\nshow/log 100"));
    }

    [TestMethod]
    public void AHashIsSaltedAndIsPlainPbkdf2()
    {
        Assert.AreNotEqual(PasswordHash.Of("password", 10), PasswordHash.Of("password", 10));

        // RFC 7914, section 11: the first 32 bytes of its first vector.
        var hash = Convert.ToBase64String(
            Convert.FromHexString("55ac046e56e3089fec1691c22544b605f94185216dde0465e68b9d57c20dacbc"));
        Assert.IsTrue(PasswordHash.Matches($"pbkdf2-sha256$1$c2FsdA==${hash}", "passwd"));
        Assert.IsFalse(PasswordHash.Matches($"pbkdf2-sha256$1$c2FsdA==${hash}", "Passwd"));
    }

    [TestMethod]
    public void TheSysopsPortGivesNineOnlyToASysopWithAPassword()
    {
        Client Call() => Node.Connect(new Peer(Medium.Telnet, "127.0.0.1") { Address = IPAddress.Loopback, IsSysopPort = true });

        Assert.StartsWith("Sorry, this port", Call().Run("G0SYS"));
        Node.Sysop.Run($"set/password G0SYS {Secret}");
        Node.Sysop.Run($"set/password G4ABC {Secret}");
        Node.Sysop.Run(@"set/badip 127.0.0.0/8\nset/lockout G0SYS");
        Assert.StartsWith("Sorry, this port", Call().Run("G4ABC"));
        Assert.EndsWith("Debug classes: none", Call().Run($"G0SYS\r\n{Secret}\r\nshow/debug"));

        Node.Sysop.Run("set/privilege 9 G4ABC");
        Assert.EndsWith("Debug classes: none", Call().Run($"G4ABC\r\n{Secret}\r\nshow/debug"));
        Assert.AreEqual("Not Allowed", Try("G4ABC", Secret).Run("show/program"));
    }

    private Client Try(string call, string password, string address = "192.0.2.1")
    {
        var client = Node.LogIn(call, address);
        client.Send(password + "\r\n");
        return client;
    }
}
