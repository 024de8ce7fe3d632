using DxNode.Engine.Connections;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Users;

[TestClass]
public sealed class LoginTests : NodeTest
{
    [TestMethod]
    public void TheGreetingSuitsLoggingPrograms()
    {
        var client = Node.Telnet();
        Assert.AreEqual("login: ", client.Text());
        client.Send("\r\n g4aaa-0 \r\n");
        var lines = client.Read();
        Assert.AreEqual("Hello G4AAA, this is GB7DUT in IO91WM", lines[0]);
        Assert.AreEqual("G4AAA de GB7DUT 21-Dec-2026 0316Z dxnode >", lines[^1]);
        Assert.Contains("DXSpider", string.Concat(lines.TakeWhile(line => !line.EndsWith('>'))));
        Assert.DoesNotMatchRegex(@"(?i)login|password|hello|help|call:|AR-Cluster|\bcc\b", string.Join('\n', lines[1..]));
    }

    [TestMethod]
    [DataRow("HELLO")]
    [DataRow("G4AAA/P")]
    [DataRow("G4AAA-100")]
    [DataRow("GB7DUT")]
    public void ABadCallIsRefused(string call)
    {
        var client = Node.Telnet();
        Assert.StartsWith($"Sorry {call} is an invalid callsign", client.Run(call));
        Assert.IsTrue(client.Connection.IsClosed);
    }

    [TestMethod]
    public void ARadioCallerWithoutACallsignIsRefused()
    {
        var client = Node.CallByRadio("NOCALL");
        Assert.AreEqual("Sorry NOCALL is an invalid callsign", client.Text());
        Assert.IsTrue(client.Connection.IsClosed);
    }

    [TestMethod]
    public void ALoginTimesOutAndASessionDoesNot()
    {
        var (silent, user) = (Node.Telnet(), User);
        World.Advance(59);
        Assert.IsFalse(silent.Connection.IsClosed);
        World.Advance(1);
        Assert.Contains("no callsign within 60 s", silent.Text());
        Assert.IsTrue(silent.Connection.IsClosed);
        World.Advance(600);
        Assert.AreEqual("G4AAA de GB7DUT 21-Dec-2026 0327Z dxnode >", user.Read().Single());
    }

    [TestMethod]
    public void ABadCallWithBlindCommandsLeavesNoTraceButASummaryInTheLog()
    {
        User.Run("set/logininfo");
        Node.Log.Clear();
        for (var attempt = 0; attempt < 50; attempt++)
        {
            var client = Node.Telnet("192.0.2.9");
            Assert.AreEqual("Sorry WALLDISPLAY-56 is an invalid callsign", client.Run("WALLDISPLAY-56\r\nsh/dx 25\r\nset/dx"));
            Assert.IsTrue(client.Connection.IsClosed);
        }

        World.Advance(120);
        Assert.HasCount(2, Node.Log);
        Assert.EndsWith("192.0.2.9 gave an invalid callsign (49 more in the last minute)", Node.Log[1]);
        Assert.IsEmpty(User.Read());
        Assert.EndsWith("Users listed: 1", Node.Sysop.Run("sh/station all"));
    }

    [TestMethod]
    public void ASecondLoginDisplacesTheFirstWhichIsToldWhy()
    {
        var first = User;
        var second = Node.LogIn("G4AAA", "192.0.2.138");
        Assert.AreEqual("Reconnected as G4AAA at 192.0.2.138, this instance is disconnected", first.Text());
        Assert.IsTrue(first.Connection.IsClosed);
        Assert.AreEqual("Callsigns connected to GB7DUT\nG4AAA", second.Run("sh/u"));
    }

    [TestMethod]
    public void TwoProgramsUnderOneCallAreDampedAndTheNetworkSeesOneArrival()
    {
        var movements = 0;
        var bystander = Node.LogIn("G9AAA-2");
        Node.Cluster.Roster.Arrived += _ => movements++;
        Node.Cluster.Roster.Left += _ => movements++;
        Client[] programs = [Node.LogIn("G9AAA"), Node.LogIn("G9AAA")];
        var (logins, heard) = (2, "");
        for (var tenth = 0; tenth < 600; tenth++)
        {
            for (var n = 0; n < 2; n++)
            {
                heard += programs[n].Text();
                if (programs[n].Connection.IsClosed)
                {
                    programs[n] = Node.Telnet();
                    programs[n].Send("G9AAA\r\n");
                    logins++;
                }
            }

            World.Advance(0.1);
        }

        Assert.IsInRange(4, 8, logins);
        Assert.AreEqual(1, movements);
        Assert.Contains("Reconnected as G9AAA", heard);
        Assert.Contains("Give each its own SSID", heard);
        Assert.IsEmpty(bystander.Read());
        Assert.IsFalse(bystander.Connection.IsClosed);
    }

    [TestMethod]
    public void TheConsoleAndTheSysopsTelnetLoginLeaveEachOtherAloneAndOnlyTheConsoleHasPrivilege()
    {
        var console = Node.Connect(new Peer(Medium.Console, "console") { Call = "G0SYS" });
        var telnet = Node.LogIn("G0SYS");
        Assert.AreEqual("Not Allowed", telnet.Run("set/baddx FR0G"));
        Assert.AreEqual("FR0G is now barred", console.Run("set/baddx FR0G"));
        console.Run("unset/privilege");
        Assert.AreEqual("Not Allowed", console.Run("unset/baddx FR0G"));
    }

    [TestMethod]
    public void ArrivalsAreReportedToThoseWhoAsk()
    {
        User.Run("set/login");
        Node.LogIn("G4BBB").Run("q");
        Assert.AreEqual("G4BBB has logged in at 0316Z\nG4BBB has logged out at 0316Z", User.Text());
    }
}
