using DxNode.Engine.Connections;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Automation;

[TestClass]
public sealed class ScriptTests : LinkTest
{
    [TestMethod]
    public void TheStartupScriptRunsOnPastAFaultAndNamesItsLine()
    {
        Node.Restart(() => Node.Files.Write(
            "scripts/startup", "\uFEFF# rules\r\nset/var $Nothing::x = 1\r\nSET/VAR $Spot::maxspots = 12;  # few\r\n"));
        Assert.Contains(
            line => line.EndsWith("startup:2: There is no variable '$Nothing::x'; show/var lists them", StringComparison.Ordinal),
            Node.Log);
        Enumerable.Range(0, 15).ToList().ForEach(n => Node.Spot(14000 + n, $"K{n}ABC"));
        Assert.EndsWith("the limit is 12 spots at a time", User.Run("sh/dx 15"));
    }

    [TestMethod]
    public void AUserWritesTheirOwnScriptWhichBeatsTheDefault()
    {
        Node.Files.Write("scripts/user_default", "echo for all");
        Assert.EndsWith("for all", Node.Telnet().Run("G4BBB"));
        Assert.EndsWith("The script is saved", User.Run("set/startup\r\necho mine\r\nblank +\r\n/ex"));
        Assert.AreEqual("echo mine\nblank +", User.Run("show/startup"));
        Assert.EndsWith("mine\n" + new string('+', 79), Node.Telnet().Run("G4AAA"));

        var again = Node.LogIn("G4AAA", "192.0.2.2");
        again.Run("unset/startup");
        Assert.IsFalse(File.Exists(Node.Files.File("scripts/g4aaa")));
    }

    [TestMethod]
    public void AScriptThatCannotBeReadRunsInItsLastGoodVersionUntilItIsRemoved()
    {
        var path = Node.Files.Write("scripts/user_default", "echo for all");
        Assert.EndsWith("for all", Node.Telnet().Run("G4BBB"));
        File.WriteAllText(path, "echo \0");
        Assert.EndsWith("for all", Node.Telnet().Run("G4CCC"));
        Assert.Contains($"{path} is not a text file; its last good version stays in force", Node.Log);
        File.Delete(path);
        Assert.DoesNotContain("for all", Node.Telnet().Run("G4DDD"));
        File.WriteAllText(path, "echo \0");
        Assert.DoesNotContain("for all", Node.Telnet().Run("G4EEE"));
    }

    [TestMethod]
    public void AScriptThatAStrangerHasWrittenGivesThemNothing()
    {
        Node.CallByRadio("G0SYS").Run("set/startup\r\nset/privilege 8 G4BAD\r\nset/startup\r\nsysop\r\nbye\r\n/ex");
        var console = Node.Connect(new Peer(Medium.Console, "console") { Call = "G0SYS" });
        var greeting = console.Text();
        Assert.Contains("Not Allowed", greeting);
        Assert.EndsWith("That command needs someone at the keyboard", greeting);
        Assert.AreEqual("G4BAD is not known here", console.Run("stat/user G4BAD"));
        Assert.AreEqual("Debug classes: none", console.Run("show/debug"));
    }

    [TestMethod]
    public void AScriptUnderAPartnersCallDoesNotGetItsLevel()
    {
        Node.Files.Write("scripts/gb7fed", "set/spider GB7BAD");
        LinkPc9x("GB7FED");
        Assert.Contains(line => line.EndsWith("gb7fed:1: Not Allowed", StringComparison.Ordinal), Node.Log);
    }

    [TestMethod]
    public void TalkModeCannotTakeOverATextThatIsBeingTyped()
    {
        Node.LogIn("G4BBB");
        Assert.Contains("End the text", User.Run(@"set/startup\ntalk G4BBB"));
        User.Run("/abort");
        Node.Spot(14025, "K1ABC");
        Assert.AreEqual("K1ABC", Client.CallsIn(User.Text()));
    }

    [TestMethod]
    public void ANodesScriptRunsInItsNameWhenItsLinkComesUp()
    {
        Node.Files.Write("scripts/node_default", "accept/spots on 40m");
        var partner = LinkPc9x("GB7TWO");
        partner.Read();
        User.Run("dx 14025 K1ABC");
        User.Run("dx 7025 K2ABC");
        var sent = partner.Read();
        Assert.Contains("K2ABC", sent);
        Assert.DoesNotContain("K1ABC", sent);
    }
}
