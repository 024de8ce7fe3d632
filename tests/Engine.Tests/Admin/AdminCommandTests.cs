using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Admin;

[TestClass]
public sealed class AdminCommandTests : LinkTest
{
    [TestMethod]
    public void SpoofChangesAUserWhoIsOffAndDemonstrateShowsOneWhoIsOn()
    {
        Assert.AreEqual("Your name is now 'Alex'", Node.Sysop.Run("spoof G4OFF set/name Alex"));
        Assert.StartsWith("Hello Alex", Node.Telnet().Run("G4OFF"));
        Assert.AreEqual("G4XYZ is not connected here", Node.Sysop.Run("demo G4XYZ who"));

        User.Read();
        Assert.AreEqual("Here unset on G4AAA", Node.Sysop.Run("demo G4AAA unset/here"));
        Assert.AreEqual("unset/here\nHere unset on G4AAA", User.Text());
        Assert.Contains("(G4AAA)", Node.Sysop.Run("show/users"));
        Assert.EndsWith("needs someone at the keyboard", Node.Sysop.Run("spoof G4AAA set/startup"));
        Assert.AreEqual("still here", User.Run("echo still here"));
    }

    [TestMethod]
    public void SaveWritesAppendsAndStampsButLeavesTheFileIfACommandFails()
    {
        Node.Sysop.Run("save packclus/a \"echo one\",\"echo two\"");
        Node.Sysop.Run("save -a packclus/a echo three");
        Assert.StartsWith("Unknown command", Node.Sysop.Run("save packclus/a nonsense"));
        Assert.AreEqual("one\ntwo\nthree\n", File.ReadAllText(Node.Files.File("packclus/a")));
        Node.Sysop.Run("save -d -t b echo x");
        Assert.AreEqual("x\n", File.ReadAllText(Node.Files.File("b_21-Dec-2026_0316Z")));
        Assert.EndsWith("is a name that the node keeps for itself", Node.Sysop.Run("save dxnode.db echo x"));
    }

    [TestMethod]
    public void AScriptThatLeavesATextUnfinishedIsToldSo()
    {
        Node.Sysop.Run("set/motd\r\nhalf of it");
        Node.Sysop.Connection.EndInput("hung up");
        World.Settle();
        Assert.StartsWith("That command asks for more", Node.Sysop.Text());
        Assert.IsFalse(File.Exists(Node.Files.File("motd")));
    }

    [TestMethod]
    public void ExportKeepsFiveOlderCopies()
    {
        for (var round = 0; round < 8; round++)
        {
            User.Run($"set/name =Al{round}");
            Node.Sysop.Run("export_users");
        }

        Assert.HasCount(6, Directory.GetFiles(Node.Files.Path, "*user_asc*"));
        Assert.StartsWith("G4AAA\t'=Al7\t", File.ReadAllLines(Node.Files.File("user_asc"))[1]);
        Assert.Contains("Al2", File.ReadAllText(Node.Files.File("user_asc.ooooo")));
    }

    [TestMethod]
    public void ADeletedUserLeavesNothingForTheNextHolderOfTheCall()
    {
        User.Run("set/name Al\r\nacc/spots on 2m\r\njoin FOC\r\nset/startup\r\necho old\r\n/ex");
        Node.Sysop.Run(@"set/privilege 5 G4AAA\nset/password G4AAA long-enough");
        var owner = Node.LogIn("G4AAA");
        owner.Run("long-enough\r\nset/startup\r\necho old\r\n/ex");
        Assert.Contains("disconnect them first", Node.Sysop.Run("delete/user G4AAA"));
        owner.Run("bye");
        Assert.AreEqual("G4AAA has been deleted\nG4XYZ is not known here", Node.Sysop.Run("delete/user G4AAA G4XYZ"));

        Node.Restart();
        var next = Node.Telnet();
        Assert.EndsWith("main commands.", next.Run("G4AAA"));
        var record = next.Run(@"stat/user\nshow/filter");
        Assert.Contains("Privilege    : 0", record);
        Assert.DoesNotContain("FOC", record);
        Assert.DoesNotContain("2m", record);
    }

    [TestMethod]
    public void TheNodesPlaceIsSetByCommandAndLasts()
    {
        Assert.EndsWith("(JO02LI)", Node.Sysop.Run("set/sys_location 52 22 N 0 57 E"));
        Node.Sysop.Run("set/sys_qra jn58td");
        Node.Restart();
        Assert.StartsWith("Hello G4BBB, this is GB7DUT in JN58TD", Node.Telnet().Run("G4BBB"));
        Assert.EndsWith("(IO91WM)", Node.Sysop.Run("unset/sys_qra"));
    }

    [TestMethod]
    public void TheLogOutlivesARestartAndIsSearchedByWholeWords()
    {
        Node.LogIn("G4AB");
        Node.LogIn("G4ABC-2");
        Node.Sysop.Run("set/baddx FR0G");
        User.Run("set/baddx K1ABC");
        Node.Restart();
        Assert.AreEqual(
            "21-Dec-2026 0316Z G4ABC-2 connected from 192.0.2.1", Node.Sysop.Run("show/log g4abc").Split('\n')[0]);
        Assert.DoesNotContain("G4ABC", Node.Sysop.Run("show/log G4AB"));
        var all = Node.Sysop.Run("show/log");
        Assert.Contains("G0SYS from console, privilege 9: set/baddx FR0G", all);
        Assert.Contains("warning: G4AAA from 192.0.2.1 is not allowed set/baddx at privilege 0", all);
    }

    [TestMethod]
    public void DebugClassesTraceUntilTheyAreUnset()
    {
        var partner = LinkPc9x("GB7FED");
        Assert.AreEqual("Debug classes: chan, state", Node.Sysop.Run("set/debug chan STATE"));
        partner.Spot("K1ABC");
        User.Run("bye");
        Node.Sysop.Run("unset/debug chan");
        partner.Spot("K2ABC");
        Assert.ContainsSingle(Node.Log.Where(line => line.StartsWith("chan: <- GB7FED PC61", StringComparison.Ordinal)));
        Assert.Contains("state: Telnet 192.0.2.1 is closed: said bye", Node.Log);
        Assert.StartsWith("The classes are chan, state, msg, cron, connect", Node.Sysop.Run("set/debug x"));
    }

    [TestMethod]
    public void ConnectionsAndTheProgramCanBeInspected()
    {
        LinkPc9x("GB7FED");
        User.Run("set/startup");
        Assert.Contains("State        : TextEntry", Node.Sysop.Run("stat/channel g4aaa"));
        Assert.Contains("From         : 192.0.2.1", Node.Sysop.Run("stat/channel GB7FED"));
        Assert.Contains(" dxnode.db\n", Node.Sysop.Run("show/program"));
        Node.Sysop.Run("debug");
        Assert.Contains("Snapshot: Storage: sound", Node.Log);
    }
}
