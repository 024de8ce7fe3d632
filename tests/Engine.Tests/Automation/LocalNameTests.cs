using System.Runtime.Versioning;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Automation;

/// <summary>Aliases, and local commands, which run as real processes.</summary>
[TestClass]
[SupportedOSPlatform("linux")]
[DoNotParallelize]
public sealed class LocalNameTests : NodeTest
{
    [TestMethod]
    [DataRow("show/twenty 5", "show/dx on 20m 5")]
    [DataRow("SH/TWE/5", "show/dx on 20m 5")]
    [DataRow("sh/tnc", "show/users")]
    [DataRow("last/40", "show/dx on 40m")]
    [DataRow("sh/d", "show/dx")]
    [DataRow("delete/user", "delete/user")]
    [DataRow("delta", "who")]
    public void AnAliasAddsToAndBeatsTheStockOnesButNoFullName(string typed, string meaning)
    {
        Node.Files.Write("aliases", """
            show/twenty = show/dx on 20m
            Show/TNC=sh/u
            show/daily = who
            ^last/(\d+)$ = sh/dx on $1m
            ^del = who
            """);
        Assert.AreEqual("Aliases: 5 of your own", Node.Sysop.Run("load/alias"));
        var words = typed.Split(' ');
        var (command, arguments) = Node.Cluster.Commands.Resolve(words[0])!.Value;
        Assert.AreEqual(meaning, string.Join(' ', [command.Name, arguments, .. words[1..]]).Trim());
    }

    [TestMethod]
    [DataRow("just words", "write a name, =")]
    [DataRow("x = nonsense", "there is no command 'nonsense'")]
    [DataRow("who = show/users", "who is a command")]
    [DataRow("^(a = who", "faulty")]
    [DataRow("HI = who", "already defined on line 1")]
    public void AFaultyAliasNamesItsLineAndChangesNothing(string line, string problem)
    {
        Node.Restart(() => Node.Files.Write("aliases", "hi = echo good"));
        Node.Files.Write("aliases", $"hi = echo bad\n{line}");
        var answer = Node.Sysop.Run("load/aliases");
        Assert.Contains("aliases:2: ", answer);
        Assert.Contains(problem, answer);
        Assert.AreEqual("good", User.Run("hi"));
    }

    [TestMethod]
    public void AProgramIsPickedUpAtOnceAndGetsWordsThatNoShellHasSeen()
    {
        Assert.StartsWith("Unknown command", User.Run("show/tide"));
        Install("show/tide", "printf '[%s]' \"$DXNODE_CALL\" \"$@\"; printf '\\r\\nH&ouml;he \\033[2Jx\\n'");
        Assert.AreEqual("[G4AAA][$(id)][;][*]\nHöhe x", Run("sh/tid $(id) ; *"));
        Assert.Contains("Local:\n  show/tide", User.Run("help all"));
        File.Delete(Node.Files.File("local_cmd/show/tide"));
        Assert.StartsWith("Unknown command", User.Run("show/tide"));
    }

    [TestMethod]
    public void AFileThatIsNotExecutableIsNamedAndAChmodIsNoticed()
    {
        var path = Node.Files.Write("local_cmd/show/dx", "#!/bin/sh\necho mine");
        Assert.AreEqual(
            $"{path} is not executable; chmod +x makes it the command show/dx\nLocal commands: 0",
            Node.Sysop.Run("load/cmd_cache"));
        File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        Assert.AreEqual("mine", Run("sh/dx"));
        Directory.Delete(Node.Files.File("local_cmd"), recursive: true);
        Assert.AreEqual("hi", Run("echo hi"));
        Install("echo", "echo again");
        Assert.AreEqual("again", Run("echo hi"));
    }

    // What a link leads to is not watched, so only a listing could show the change.
    [TestMethod]
    public void AFolderThatHasNotChangedIsNotListedAgain()
    {
        var target = Node.Files.Write("elsewhere", "#!/bin/sh\necho turning");
        File.CreateSymbolicLink(Directory.CreateDirectory(Node.Files.File("local_cmd")).FullName + "/rotor", target);
        Assert.StartsWith("Unknown command", Run("rotor"));
        File.SetUnixFileMode(target, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        Assert.StartsWith("Unknown command", Run("rotor"));
        Node.Sysop.Run("load/cmd_cache");
        Assert.AreEqual("turning", Run("rotor"));
    }

    [TestMethod]
    public void AnOverfullFolderIsPassedOverWholeAndTheOthersCount()
    {
        Install("data/rotor", "echo turning");
        Install("show/tide", "echo high");
        Enumerable.Range(0, 1000).ToList().ForEach(n => Node.Files.Write($"local_cmd/data/{n}.txt", ""));
        Assert.MatchesRegex(
            "^show/tide .*\n.*/data is passed over: it has over 1000 entries\nLocal commands: 1$",
            Node.Sysop.Run("load/cmd_cache"));
    }

    [TestMethod]
    public void AProgramReplacesABuiltInCommandAndKeepsItsLevel()
    {
        Install("show/dx.sh", "echo mine \"$@\"");
        Install("show/log", "echo secret");
        Assert.AreEqual("mine real 5", Run("sh/fdx 5"));
        Assert.AreEqual("Not Allowed", Run("show/log"));
    }

    [TestMethod]
    public void AHelpFileGivesTheLevelAndASlipInItOpensNothing()
    {
        Install("rotor", "echo turning");
        Node.Files.Write("local_cmd/rotor.help", "Privilege five\r\nTurns the mast.");
        Assert.AreEqual("Not Allowed", Run("rotor"));
        Assert.Contains(line => line.Contains("rotor.help:1: "), Node.Log);
        Node.Files.Write("local_cmd/rotor.help", "Privilege 5\r\nTurns the mast.");
        Assert.AreEqual("rotor [<argument> ...]\n  Turns the mast.\n  Needs privilege 5.", Run("help rotor"));
        Node.Files.Write("local_cmd/rotor.help", "Turns the mast.\nPrivate use only, please.\nprivilege = 6  # sysops");
        Assert.EndsWith("\n  Private use only, please.\n  Needs privilege 6.", Run("help rotor"));
        Node.Files.Write("local_cmd/rotor.help", "Turns the mast.\nprivilege level 5");
        Assert.AreEqual("Not Allowed", Run("rotor"));
        Assert.Contains(line => line.Contains("rotor.help:2: "), Node.Log);
    }

    [TestMethod]
    [DataRow("Rotor.HELP")]
    [DataRow("rotor.help.txt")]
    [DataRow("rotor.sh.help")]
    public void AHelpFileCountsHoweverItWasSaved(string name)
    {
        Install("rotor.sh", "echo turning");
        Node.Files.Write($"local_cmd/{name}", "privilege 5");
        Assert.AreEqual("Not Allowed", Run("rotor"));
    }

    [TestMethod]
    public void AProgramIsStoppedAtItsLimits()
    {
        Install("flood", "exec yes");
        Assert.EndsWith("y\nIt was stopped at its limit of 64 KiB of output\nSorry, flood did not finish properly", Run("flood"));

        Install("hang", "echo $$ > pid.new; mv pid.new pid; exec sleep 60");
        User.Send("hang\r\n");
        Until(() => File.Exists(Node.Files.File("pid")));
        Assert.AreEqual("hi", Node.LogIn("G4BBB").Run("echo hi"));
        Assert.StartsWith("It was stopped at its limit of 10 s", Answer(() => World.Advance(1)));
        Until(() => !Directory.Exists($"/proc/{File.ReadAllText(Node.Files.File("pid")).Trim()}"));
    }

    [TestMethod]
    public void AFailureGoesToTheLogAndNotToTheUser()
    {
        Install("fail", "echo /secret/path >&2; exit 3");
        Assert.AreEqual("Sorry, fail did not finish properly", Run("fail"));
        Assert.Contains("The local command fail ended with status 3: /secret/path", Node.Log);
    }

    private void Install(string name, string script) => File.SetUnixFileMode(
        Node.Files.Write($"local_cmd/{name}", $"#!/bin/sh\n{script}\n"), UnixFileMode.UserRead | UnixFileMode.UserExecute);

    private string Run(string line)
    {
        User.Read();
        User.Send(line + "\r\n");
        return Answer(() => { });
    }

    private string Answer(Action meanwhile)
    {
        var lines = new List<string>();
        Until(() =>
        {
            meanwhile();
            lines.AddRange(User.Read());
            return lines is [.., [.., '>']];
        });
        return string.Join('\n', lines[..^1]);
    }

    private void Until(Func<bool> isDone)
    {
        for (var tries = 0; !isDone(); tries++)
        {
            Assert.IsLessThan(6000, tries);
            Thread.Sleep(5);
            World.Settle();
        }
    }
}
