using System.Net;
using DxNode.Engine.Access;
using DxNode.Engine.Connections;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Access;

[TestClass]
public sealed class AdmissionTests : LinkTest
{
    public AdmissionTests() =>
        Configure(settings => settings with { Network = Network, Access = new AccessSettings { PasswordRounds = 10 } });

    // Field case 5.
    [TestMethod]
    public void SpoofedSpottersAreHeldBackByAddress()
    {
        string Visit(char letter, string address = "203.0.113.9")
        {
            var client = Node.Telnet(address);
            client.Send($"G9AA{letter}\r\ndx 140{letter - 'A':00}.0 K1AB{letter}\r\nbye\r\n");
            World.Advance(3);
            Assert.IsTrue(client.Connection.IsClosed);
            return client.Text();
        }

        Node.Sysop.Run("set/password G9AAB not-for-you");
        User.Read();
        var visits = "ABCDEFGHIJKLMNOPQRST".Select(letter => Visit(letter)).ToList();
        Assert.EndsWith("password: \nSorry, that is not right", visits[1]);
        Assert.AreEqual("K1ABA K1ABC K1ABD K1ABE K1ABF", Client.CallsIn(User.Text()));
        Assert.EndsWith("the limit is 5 callsigns from one address in ten minutes", visits[^1]);
        Assert.Contains("DX de G9AAU", Visit('U', "198.51.100.1"));

        Assert.Contains("Many callsigns post from 203.0.113.9", Node.Sysop.Run("show/log 203.0.113.9 100"));
        Assert.Contains("G9AAT connected from 203.0.113.9", Node.Sysop.Run("show/log G9AAT"));
        Node.Sysop.Run("set/badip 203.0.113.0/24");
        Assert.AreEqual("Sorry, your address is blocked on this node", Visit('V'));
        Node.Sysop.Run("set/var $main::reqreg = 1");
        Assert.Contains("only registered users", Visit('W', "198.51.100.1"));
    }

    [TestMethod]
    public void PostsAndLoginsAreCountedByAddressAndIpv6ByItsNetwork()
    {
        var users = Enumerable.Range(1, 5).Select(n => Node.LogIn($"G{n}ABC", $"2001:db8::{n}")).ToList();
        var answers = users.SelectMany((user, n) => Enumerable.Range(0, 25).Select(line => user.Run($"ann line {n} {line}")))
            .ToList();
        Assert.AreEqual(5, answers.Count(answer => answer.EndsWith("120 a minute from one address", StringComparison.Ordinal)));

        var greetings = Enumerable.Range(0, 56).Select(n => Node.Telnet("2001:db8::99").Run($"G{n}X")).ToList();
        Assert.StartsWith("Hello", greetings[^2]);
        Assert.AreEqual("The limit is 60 visits a minute from one address", greetings[^1]);
    }

    [TestMethod]
    [DataRow(false, 7)]
    [DataRow(true, 5)]
    public void ProgramsOnThisMachineAreExemptButAProxyIsNot(bool isProxied, int sent)
    {
        var peer = new Peer(Medium.Telnet, "127.0.0.1") { Address = IPAddress.Loopback, IsProxied = isProxied };
        Assert.AreEqual(
            sent, Enumerable.Range(1, 7).Count(n => Node.Connect(peer).Run($"G{n}ABC\r\ndx 14025 K{n}A").Contains("DX de")));
    }

    [TestMethod]
    public void AnUnregisteredUserReadsAndWritesOnlyToTheSysop()
    {
        Node.Files.Write("motd", "For members");
        Node.Files.Write("motd_nor", "Ask to be registered");
        Node.Sysop.Run("set/var $main::regreq = 1");
        var (sysop, other, user) = (Node.LogIn("G0SYS-2"), Node.LogIn("G4BBB"), Node.CallByRadio("G4ABC-1"));
        Assert.EndsWith("Ask to be registered", user.Text());
        string[] posts = ["dx 14025 K1A", "ann hi", "wx full fog", "chat FOC hi", "ann/foc hi", "t G4BBB hi", "t G4BBB\r\nhi"];
        foreach (var command in posts)
        {
            Assert.Contains("Sorry, only registered users can send that. Ask with: send G0SYS", user.Run(command));
        }

        user.Run("/ex\r\ntalk G0SYS-2 please");
        Assert.AreEqual("", other.Text());
        Assert.Contains("please", sysop.Text());

        Node.Sysop.Run("set/register G4ABC");
        Assert.StartsWith("DX de G4ABC", user.Run("dx 14025 K1A"));
        Assert.AreEqual("For members", user.Run("show/motd"));
        Node.Restart();
        Assert.AreEqual("G4ABC\nCalls registered: 1", Node.Sysop.Run("show/register g4"));
    }

    [TestMethod]
    public void AnUnregisteredUsersMailGoesOnlyToTheSysopWhoseReadingOfOthersIsLogged()
    {
        User.Run("send G4BBB\r\nearly\r\ntext\r\n/ex");
        Node.Sysop.Run("set/var $main::reqreg = 1");
        foreach (var command in new[] { "send G4BBB", "send G0SYS G4BBB", "sb ALL", "send copy 1 G4BBB" })
        {
            Assert.Contains("only registered users", User.Run(command), command);
        }

        Assert.EndsWith("saved and directed to G0SYS", User.Run("send SYSOP\r\nplease\r\nlet me in\r\n/ex"));
        Node.Sysop.Run(@"read 2\nread 1");
        Assert.AreEqual("G0SYS from console, privilege 9: read 1", Node.Log.Single(line => line.Contains(": read ")));
    }

    [TestMethod]
    public void APasswordCanBeDemandedForPostingOrForComingInButNeverOnTheRadio()
    {
        Node.Sysop.Run(@"set/var $main::passwdpost = 1\nset/password G4ABC long-enough");
        Assert.Contains("only users with a password", User.Run("dx 14025 K1A"));
        Assert.Contains("DX de G4ABC", Node.Telnet().Run("G4ABC\r\nlong-enough\r\ndx 14025 K1B"));
        Node.Sysop.Run("set/var $main::passwdreq = 1");
        Node.Sysop.Run("set/var $main::passwdpost = 1");
        Assert.AreEqual("Sorry G4BBB has no account here; ask the sysop, G0SYS", Node.Telnet().Run("G4BBB"));
        Assert.Contains("DX de G4BBB", Node.CallByRadio("G4BBB").Run("dx 14025 K1C"));
    }

    [TestMethod]
    public void ALockoutHoldsForEverySsidAndMediumAndForNodes()
    {
        var user = Node.LogIn("G4BAD-3");
        Assert.AreEqual("G4BAD Locked out\nGB7FED Locked out", Node.Sysop.Run("set/lockout G4BAD GB7FED"));
        Assert.IsTrue(user.Connection.IsClosed);
        Node.Restart();
        Assert.AreEqual("Sorry G4BAD-1 is locked out of this node", Node.CallByRadio("G4BAD-1").Text());
        Assert.IsTrue(CallIn("GB7FED").IsClosed);
        Assert.AreEqual("G4BAD        GB7FED\nCalls locked out: 2", Node.Sysop.Run("show/lockout all"));
        Node.Sysop.Run("unset/lockout G4BAD");
        Assert.StartsWith("Hello", Node.Telnet().Run("G4BAD"));
    }

    [TestMethod]
    public void ABlockDropsThoseWhoAreOnAndLasts()
    {
        var (inside, outside) = (Node.LogIn("G4ABC", "2001:db8:1::7"), Node.LogIn("G4BBB", "2001:db8:2::7"));
        Assert.AreEqual(
            "2001:db8:1::/48 is blocked\n192.0.2.0/28 is blocked", Node.Sysop.Run("set/badip 2001:DB8:1::/48 192.0.2.9/28"));
        Assert.AreEqual((true, false), (inside.Connection.IsClosed, outside.Connection.IsClosed));
        Node.Restart();
        Assert.IsTrue(Node.Telnet().Connection.IsClosed);
        Node.Sysop.Run("unset/badip 192.0.2.0/28");
        Assert.IsFalse(Node.Telnet().Connection.IsClosed);
        Assert.AreEqual("2001:db8:1::/48", Node.Sysop.Run("show/badip"));
    }

    [TestMethod]
    [DataRow("192.168.1")]
    [DataRow("10")]
    [DataRow("192.0.2.010")]
    [DataRow("192.0.2.0/33")]
    [DataRow("example.org")]
    public void WhatIsNotClearlyARangeIsRefused(string word) =>
        Assert.Contains("is not an address or a range", Node.Sysop.Run($"set/badip {word}"));

    [TestMethod]
    public void ANodesLevelIsSetByCommandAndNeverPassesEight()
    {
        var partner = LinkPc9x("GB7TWO");
        string Ask(string command, string from = "GB7TWO")
        {
            partner.Send($"PC34^GB7DUT^{from}^{command}^~");
            return partner.Read();
        }

        Assert.Contains("Not Allowed", Ask("show/badip"));
        Node.Sysop.Run("set/privilege 9 GB7TWO GB7FAR");
        Assert.Contains("is blocked", Ask("set/badip 203.0.113.1"));
        Assert.Contains("Not Allowed", Ask("show/debug"));
        Assert.Contains("GB7ISO", Ask("show/isolate", from: "GB7FAR"));
        Assert.Contains("Not Allowed", Ask("show/badip", from: "GB7FAR"));
        Assert.Contains("GB7TWO from the network, privilege 8: set/badip 203.0.113.1", Node.Log);
    }
}
